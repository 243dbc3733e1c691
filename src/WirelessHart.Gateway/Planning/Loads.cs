using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Planning;

/// <summary>Works out the traffic through each device, and how much more it could take.</summary>
internal sealed class Loads(Scheduler clock, Topology topology)
{
    /// <summary>The packets a second that one device may send of its own.</summary>
    public const double DeviceCapacity = 4;

    // Of a device's 100 slots a second, those that upstream attempts may fill. The rest are for the way down and for
    // joins, and keep the queues short.
    private const double MostAttempts = 64;

    // What a packet is taken to need at a device that has little traffic to go by.
    private const double UsualAttempts = 1.3;

    // Health reports and answers, and the manager's requests, in packets a second for each device.
    private const double ManagementLoad = 0.015;
    private const double NewManagementLoad = 0.06;
    private const double RequestLoad = 0.03;

    // A relay's mean load follows its load slowly, or its children would all leave it at once.
    private const double Smoothing = 0.03;

    // In seconds: the latency of a device that is being set up, each way. In cells a second: the limits of any hurry.
    private const double SetUpLatency = 3;
    private const double LeastUrgency = 0.5;
    private const double MostUrgency = 6;

    // With cells for less than so many times its traffic, a device's queue grows long.
    private const double LeastReserve = 1.5;

    /// <summary>The factor on the cells that latency asks for. More than 1 spends battery on speed.</summary>
    public double LatencyFactor { get; set; } = 1;

    /// <summary>The further packets a second that a device has the slots and the power to pass on.</summary>
    public static double Headroom(DeviceRecord device)
    {
        double perPacket = (device.Attempts + ((device.IsAccessPoint ? 1 : 2) * UsualAttempts)) / (device.Load + 1);
        double capacity = MostAttempts / perPacket;

        // Each packet costs a relay a reception and a transmission (command 777).
        double powered = ((device.Capabilities ?? Capabilities.Assumed).PacketsPerSecond + device.OwnLoad) / 2;
        return (device.IsAccessPoint ? capacity : Math.Min(capacity, powered)) - device.Load + device.PassingLoad;
    }

    /// <summary>The packets a second that a device could add to its own, along its main way.</summary>
    public static double Available(DeviceRecord device)
    {
        double least = Math.Min(DeviceCapacity - device.OwnLoad, 2 * Headroom(device));
        for (Edge? edge = device.MainEdge; edge != null; edge = edge.Parent.MainEdge)
        {
            least = Math.Min(least, Headroom(edge.Parent));
        }

        return least;
    }

    /// <summary>The cells a second with which a device is set up quickly.</summary>
    public static double SetUpUrgency(int hops) => Urgency(hops, SetUpLatency);

    /// <summary>Counts a change in a device's own traffic at once, so that the next request sees it.</summary>
    public void AddLoad(DeviceRecord device, double packetsPerSecond)
    {
        for (DeviceRecord? hop = device; hop != null; hop = hop.MainEdge?.Parent)
        {
            hop.Attempts += packetsPerSecond * (hop.Attempts + UsualAttempts) / (hop.Load + 1);
            hop.Load += packetsPerSecond;
        }

        topology.Invalidate();
    }

    /// <summary>Sums the traffic up the mesh. The devices come with parents before their children.</summary>
    public void Measure(List<DeviceRecord> devices)
    {
        foreach (DeviceRecord device in devices)
        {
            bool isNew = clock.Now < device.NewUntil || (!device.IsAccessPoint && device.IsCutOff);
            device.PassingLoad = isNew ? NewManagementLoad - ManagementLoad : 0;
            device.Load = device.OwnLoad + ManagementLoad + device.PassingLoad + device.RequestRate;
            device.DownLoad = RequestLoad + device.PassingLoad + device.RequestRate;
            device.DownUrgency = isNew ? SetUpUrgency(device.Hops) : 0;
            device.Urgency = Math.Max(LatencyFactor * OwnUrgency(device), device.DownUrgency);
            device.Attempts = 0;
        }

        for (int index = devices.Count - 1; index >= 0; index--)
        {
            PassUp(devices[index]);
        }
    }

    private static void PassUp(DeviceRecord device)
    {
        device.MeanLoad += (device.Load - device.MeanLoad) * Smoothing;
        double capacity = device.Uplinks.Sum(edge => edge.Capacity);
        device.LacksCapacity = capacity < LeastReserve * device.Load * CellTable.CycleTime / Time.Second;
        foreach (Edge edge in device.Uplinks)
        {
            // A packet takes the first cell that comes, so traffic follows the cells until they follow the plan.
            double share = capacity > 0 ? (edge.Share + (edge.Capacity / capacity)) / 2 : edge.Share;
            double attempts = device.Load * share / Math.Max(PathRecord.Useless, edge.Path.Quality);
            device.Attempts += attempts;
            edge.Parent.Attempts += attempts;
            edge.Parent.Load += device.Load * share;
            edge.Parent.PassingLoad += device.PassingLoad * share;
            edge.Parent.Urgency = Math.Max(edge.Parent.Urgency, edge.Share >= Edge.MinorShare ? device.Urgency : 0);
        }

        foreach (Edge edge in device.Uplinks)
        {
            edge.Parent.DownLoad += edge.DownShare * device.DownLoad;
        }

        device.MainEdge?.Parent.DownUrgency = Math.Max(device.MainEdge.Parent.DownUrgency, device.DownUrgency);
    }

    private static double OwnUrgency(DeviceRecord device) => device.Timetables.Count == 0
        ? LeastUrgency
        : Urgency(device.Hops, device.Timetables.Values.Min(grant => grant.Latency));

    // Each hop waits about 0.8 of the time between cells, retries included. The second term covers 95 % of the spread.
    private static double Urgency(int hops, double latency) =>
        Math.Clamp(0.8 * (hops + (1.5 * Math.Sqrt(hops))) / latency, LeastUrgency, MostUrgency);
}
