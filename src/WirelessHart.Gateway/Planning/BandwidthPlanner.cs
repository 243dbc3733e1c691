using System.Numerics;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Planning;

/// <summary>Works out the traffic on each edge, and gives it the cells for that traffic and its latency.</summary>
internal sealed class BandwidthPlanner(Scheduler clock, Topology topology)
{
    /// <summary>
    /// The packets a second that one access point takes in, leaving slots for retries and the way down.
    /// </summary>
    public const double AccessPointCapacity = 25;

    /// <summary>The packets a second that one device may send of its own.</summary>
    public const double DeviceCapacity = 4;

    private const double CycleSeconds = (double)CellTable.Cycle * Time.Slot / Time.Second;
    private const int MostTurns = CellTable.Cycle / CellTable.ShortestPeriod;

    // Health reports and answers, in packets a second for each device.
    private const double ManagementLoad = 0.015;
    private const double NewManagementLoad = 0.06;

    // Cells for so many times the traffic, so that queues stay short and the loss of a parent is survived.
    private const double Reserve = 2.5;

    // A parent that runs out of slots gives its children less, a step with each review, down to this reserve.
    private const double LeastReserve = 1.4;
    private const int Cramped = CellTable.Cycle * 7 / 8;
    private const int Roomy = CellTable.Cycle * 13 / 16;
    private const double AllowanceStep = 0.01;

    // A relay's mean load follows its load slowly, or its children would all leave it at once.
    private const double Smoothing = 0.03;

    // The cost that an edge tends to while it cannot get its cells, which moves its traffic to other parents.
    private const double MostShortage = 8;

    // In cells a second.
    private const double LeastUrgency = 0.5;
    private const double NewUrgency = 1.2;
    private const double MostUrgency = 6;

    // From the best parent to a device with no children. The other parents add a turn or two.
    private const int LeafDownTurns = 2;

    // A parent that carries less of a child's traffic than this need not match its hurry.
    private const double MinorShare = 0.15;

    // Cells are given back only from this many times the need, and not soon after they were added.
    private const double Surplus = 1.4;
    private const long Patience = 600 * Time.Second;

    /// <summary>The factor on the cells that latency asks for. More than 1 spends battery on speed.</summary>
    public double LatencyFactor { get; set; } = 1;

    /// <summary>The requests a second that the way down to any one device must be able to carry.</summary>
    public double RequestRate { get; set; }

    /// <summary>
    /// The further packets a second that a device could pass on. Each costs a relay a reception and a transmission.
    /// </summary>
    public static double Headroom(DeviceRecord device) =>
        (device.IsAccessPoint ? AccessPointCapacity : RelayCapacity(device)) - device.Load + device.PassingLoad;

    /// <summary>
    /// The packets a second that a device could add to its own, along its best way to an access point.
    /// </summary>
    public static double Available(DeviceRecord device)
    {
        double least = Math.Min(DeviceCapacity - device.OwnLoad, 2 * Headroom(device));
        for (Edge? edge = BestUplink(device); edge != null; edge = BestUplink(edge.Parent))
        {
            least = Math.Min(least, Headroom(edge.Parent));
        }

        return least;
    }

    /// <summary>Counts a change in a device's own traffic at once, so that the next request sees it.</summary>
    public void AddLoad(DeviceRecord device, double packetsPerSecond)
    {
        for (DeviceRecord? hop = device; hop != null; hop = BestUplink(hop)?.Parent)
        {
            hop.Load += packetsPerSecond;
        }

        topology.Invalidate();
    }

    /// <summary>Sums the traffic up the mesh. The devices come with parents before their children.</summary>
    public void Measure(List<DeviceRecord> devices)
    {
        foreach (DeviceRecord device in devices)
        {
            bool isNew = clock.Now < device.NewUntil;
            device.PassingLoad = isNew ? NewManagementLoad - ManagementLoad : 0;
            device.Load = device.OwnLoad + ManagementLoad + device.PassingLoad + device.RequestRate;
            device.DownLoad = device.RequestRate;
            device.Urgency = Math.Max(LatencyFactor * OwnUrgency(device), isNew ? NewUrgency : 0);
            int busy = device.BusySlots.Count;
            double step = busy > Cramped ? -AllowanceStep : busy < Roomy ? AllowanceStep : 0;
            device.SlotAllowance = Math.Clamp(device.SlotAllowance + step, 0, 1);
            device.Descendants = 0;
        }

        for (int index = devices.Count - 1; index >= 0; index--)
        {
            DeviceRecord device = devices[index];
            device.MeanLoad += (device.Load - device.MeanLoad) * Smoothing;
            double capacity = device.Uplinks.Sum(edge => edge.Capacity);
            foreach (Edge edge in device.Uplinks)
            {
                // A packet takes the first cell that comes, so traffic follows the cells until they follow the plan.
                double share = capacity > 0 ? (edge.Share + (edge.Capacity / capacity)) / 2 : edge.Share;
                edge.Parent.Load += device.Load * share;
                edge.Parent.PassingLoad += device.PassingLoad * share;
                edge.Parent.Urgency = Math.Max(edge.Parent.Urgency, edge.Share >= MinorShare ? device.Urgency : 0);
            }

            BestUplink(device)?.Parent.Descendants += 1 + device.Descendants;
            BestUplink(device)?.Parent.DownLoad += device.DownLoad;
        }
    }

    public void Provision(List<DeviceRecord> devices)
    {
        foreach (DeviceRecord device in devices.Where(device => device.IsMember))
        {
            Edge? best = BestUplink(device);
            foreach (Edge edge in device.Uplinks)
            {
                if (!edge.IsSound || edge.Share == 0)
                {
                    continue;
                }

                double attempts = device.Load / edge.Path.Quality;
                Fit(edge, upward: true, edge.Share * CycleSeconds * double.Lerp(
                    Math.Max((device.Urgency / 2) + attempts, LeastReserve * attempts),
                    Math.Max(device.Urgency + attempts, Reserve * attempts),
                    edge.Parent.SlotAllowance));
                double asked = Reserve * Math.Max(RequestRate, device.DownLoad) * CycleSeconds;
                Fit(edge, upward: false, (edge == best ? 1 : edge.Share) * Math.Max(DownTurns(device, edge), asked));
            }
        }
    }

    private static Edge? BestUplink(DeviceRecord device)
    {
        Edge? best = null;
        foreach (Edge edge in device.Uplinks)
        {
            best = !edge.IsRetired && edge.Share > (best?.Share ?? 0) ? edge : best;
        }

        return best;
    }

    private static double RelayCapacity(DeviceRecord device)
    {
        double powered = (device.Capabilities ?? Capabilities.Assumed).PacketsPerSecond;
        return Math.Min(AccessPointCapacity / 2, (powered + device.OwnLoad) / 2);
    }

    // Each hop waits about 0.8 of the time between cells, retries included. The second term covers 95 % of the spread.
    private static double OwnUrgency(DeviceRecord device) => device.Timetables.Count == 0
        ? LeastUrgency
        : Math.Clamp(
            0.8 * (device.Hops + (1.5 * Math.Sqrt(device.Hops))) / device.Timetables.Values.Min(grant => grant.Latency),
            LeastUrgency, MostUrgency);

    // Enough to reach all its descendants in about half a minute, as a repair may have to.
    private static double DownTurns(DeviceRecord device, Edge edge) =>
        (LeafDownTurns + (0.5 * device.Descendants / Math.Max(0.4, edge.Path.Quality)))
        * (1 + edge.Parent.SlotAllowance) / 2;

    // Growth comes in large steps and shrinking is slow, since every change costs both ends a command.
    private void Fit(Edge edge, bool upward, double wanted)
    {
        const double Tolerance = 0.85;
        List<Cell> cells = upward ? edge.Up : edge.Down;
        int turns = Edge.Turns(cells);
        if (turns > (Surplus * wanted) + 1
            && (clock.Now > edge.WidenedAt + Patience || edge.Parent.BusySlots.Count > Cramped)
            && edge.Child.Uplinks.TrueForAll(IsSettled))
        {
            Narrow(edge, upward, (int)Math.Ceiling(Math.Max(1, wanted * (1 + Surplus) / 2)));
        }

        while (turns + 0.25 < Tolerance * wanted
            && topology.Widen(edge, upward, CellFor(Math.Max(wanted - turns, turns / 3.0))))
        {
            edge.WidenedAt = clock.Now;
            turns = Edge.Turns(cells);
        }

        if (upward)
        {
            edge.Shortage += ((turns + 0.25 < Tolerance * wanted ? MostShortage : 0) - edge.Shortage) * Smoothing;
        }
    }

    private static int CellFor(double turns) =>
        Math.Min(MostTurns, (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(1, turns)));

    // If every cell is too large to spare, a smaller one is added now, so that one can go next time.
    private void Narrow(Edge edge, bool upward, int keep)
    {
        List<Cell> cells = upward ? edge.Up : edge.Down;
        int spare = Edge.Turns(cells) - keep, smallest = cells.Min(cell => cell.Turns);
        if (smallest <= spare)
        {
            topology.Retire(cells.Where(cell => cell.Turns <= spare).MaxBy(cell => cell.Turns)!);
        }
        else if (2 * spare >= smallest)
        {
            topology.Widen(edge, upward, smallest / 2);
        }
    }

    private static bool IsSettled(Edge edge) =>
        edge.IsSound && edge.Up.TrueForAll(cell => cell.Works && !cell.IsRetired)
            && edge.Down.TrueForAll(cell => cell.Works && !cell.IsRetired);
}
