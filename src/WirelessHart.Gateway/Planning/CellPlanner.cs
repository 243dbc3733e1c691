using System.Numerics;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Planning;

/// <summary>
/// Gives each edge the cells for its traffic and its latency. Where a device has too few slots for all that its edges
/// want, each gets what it needs, and the same part of the rest.
/// </summary>
internal sealed class CellPlanner(Scheduler clock, Topology topology)
{
    private const double CycleSeconds = (double)CellTable.CycleTime / Time.Second;
    private const int MostTurns = CellTable.Cycle / CellTable.ShortestPeriod;

    // Cells for so many times the traffic, so that queues stay short and the loss of a parent is survived.
    private const double WantedReserve = 2.5;
    private const double NeededReserve = 1.2;

    // The part of the cells that are wanted downstream that is needed.
    private const double NeededDown = 0.3;

    // Enough attempts for two health reports to show whether a path works.
    private const int TrialTurns = 4;

    // The slots of a cycle that are planned for edges, and the number in use at which cells are given back at once.
    private const int Budget = CellTable.Cycle * 13 / 16;
    private const int Cramped = CellTable.Cycle * 7 / 8;

    // An edge is widened below this part of its target, and narrowed above that multiple, but not soon after widening.
    private const double Tolerance = 0.85;
    private const double Surplus = 1.4;
    private const double CrampedSurplus = 1.1;
    private const long Patience = 150 * Time.Second;

    // The cost that an edge tends to while it cannot get its cells, which moves its traffic to other parents.
    private const double MostShortage = 8;
    private const double Smoothing = 0.03;

    /// <summary>The requests a second that the way down to any one device must be able to carry.</summary>
    public double RequestRate { get; set; }

    /// <summary>The turns with which an edge starts: enough for a trial, or for all that its child sends.</summary>
    public static int FirstTurns(DeviceRecord child, bool carriesAll) => !carriesAll
        ? TrialTurns
        : CellFor(Math.Max(TrialTurns, WantedReserve * child.Load * CycleSeconds));

    /// <summary>The turns with which a joining device's first edge starts, each way.</summary>
    public static int JoinTurns(DeviceRecord parent) => CellFor(Loads.SetUpUrgency(parent.Hops + 1) * CycleSeconds);

    public void Provision(List<DeviceRecord> devices)
    {
        foreach (DeviceRecord device in devices)
        {
            (double needed, double wanted) = (0, 0);
            foreach (Edge edge in device.Uplinks.Concat(device.Downlinks))
            {
                (Demand up, Demand down) = (Up(edge), Down(edge));
                (needed, wanted) = (needed + up.Needed + down.Needed, wanted + up.Wanted + down.Wanted);
            }

            device.SlotAllowance = wanted <= Budget ? 1 : Math.Max(0, (Budget - needed) / (wanted - needed));
        }

        foreach (DeviceRecord device in devices.Where(device => device.IsMember))
        {
            foreach (Edge edge in device.Uplinks.FindAll(edge => !edge.IsRetired))
            {
                double allowance = Math.Min(device.SlotAllowance, edge.Parent.SlotAllowance);
                bool isShort = !Fit(edge, upward: true, Up(edge).At(allowance), allowance < 1);
                edge.Shortage += ((isShort ? MostShortage : 0) - edge.Shortage) * Smoothing;
                Fit(edge, upward: false, Down(edge).At(allowance), allowance < 1);
            }
        }
    }

    private static Demand Up(Edge edge)
    {
        if (edge.IsRetired || (!edge.IsSound && (edge.Child.IsSuspect || edge.Share < 0.1)))
        {
            return default;
        }

        double turns = edge.Share * CycleSeconds;
        double attempts = turns * edge.Child.Load / Math.Max(PathRecord.Useless, edge.Path.Quality);
        double wanted = Math.Max((turns * edge.Child.Urgency) + attempts, WantedReserve * attempts);
        return edge.IsEstablished || edge.Child.State == DeviceState.Joining
            ? new(Math.Max(1, NeededReserve * attempts), Math.Max(1, wanted))
            : new(1, Math.Min(MostTurns, wanted));
    }

    private Demand Down(Edge edge)
    {
        if (edge is not { LeadsDown: true, IsEstablished: true, IsRetired: false, Child.IsSuspect: false })
        {
            return default;
        }

        DeviceRecord child = edge.Child;
        double attempts = Math.Max(RequestRate, child.DownLoad) / Math.Max(PathRecord.Weak, edge.Path.Quality);
        double wanted = Math.Max(0, (CycleSeconds * Math.Max(child.DownUrgency + attempts, WantedReserve * attempts)
            * edge.DownShare) - Edge.SharedTurns);
        return new(NeededDown * wanted, wanted);
    }

    private static int CellFor(double turns) =>
        Math.Min(MostTurns, (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(1, turns)));

    // Growth comes in large steps and shrinking is slow, since every change costs both ends a command. Returns false
    // if the edge is left with too few cells.
    private bool Fit(Edge edge, bool upward, double target, bool isTight)
    {
        List<Cell> cells = upward ? edge.Up : edge.Down;
        int turns = Edge.Turns(cells);
        bool cramped = Math.Max(edge.Parent.BusySlots.Count, edge.Child.BusySlots.Count) > Cramped;
        double surplus = cramped ? CrampedSurplus : Surplus;
        if (turns > (surplus * target) + 0.5 && MayNarrow(edge, cramped))
        {
            Narrow(edge, upward, (int)Math.Max(upward ? 1 : 0, Math.Round(target + 0.25)));
        }

        while (turns + 0.5 < Tolerance * target)
        {
            double lack = target - turns;
            if (!topology.Widen(edge, upward, CellFor(isTight ? (lack / 2) + 1 : Math.Max(lack, turns / 3.0))))
            {
                return false;
            }

            turns = Edge.Turns(cells);
        }

        return true;
    }

    // The edges that are to take over the traffic must work first.
    private bool MayNarrow(Edge edge, bool cramped) => edge.IsSound
        ? (cramped || clock.Now > edge.WidenedAt + Patience) && edge.Child.Uplinks.TrueForAll(
            other => !other.IsSound || other.Up.TrueForAll(cell => cell.Works || cell.IsRetired))
        : cramped;

    // If every cell is too large to spare, a smaller one is added now, so that one can go next time.
    private void Narrow(Edge edge, bool upward, int keep)
    {
        List<Cell> cells = (upward ? edge.Up : edge.Down).FindAll(cell => !cell.IsRetired);
        int spare = Edge.Turns(cells) - keep, smallest = cells.Min(cell => cell.Turns);
        if (edge.IsSound && !cells.TrueForAll(cell => cell.Works))
        {
            return;
        }

        if (smallest <= spare)
        {
            foreach (Cell cell in cells.OrderByDescending(cell => cell.Turns).Where(cell => cell.Turns <= spare))
            {
                spare -= cell.Turns;
                topology.Retire(cell);
            }
        }
        else if (2 * spare >= smallest && edge.IsSound)
        {
            long widenedAt = edge.WidenedAt;
            topology.Widen(edge, upward, CellFor(smallest - spare));
            edge.WidenedAt = widenedAt;
        }
    }

    // In turns.
    private readonly record struct Demand(double Needed, double Wanted)
    {
        public double At(double allowance) => double.Lerp(Needed, Math.Max(Needed, Wanted), allowance);
    }
}
