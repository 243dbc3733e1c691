using WirelessHart.Gateway.AccessPoints;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Host;

/// <summary>The figures of command 846, since the gateway started.</summary>
internal sealed class NetworkStatistics
{
    private readonly Scheduler _clock;
    private readonly GatewayCounters _counters;
    private readonly Backbone _backbone;
    private readonly SubDevices _devices;
    private readonly HashSet<DeviceRecord> _joining = [];

    public NetworkStatistics(
        Scheduler clock, GatewayCounters counters, NetworkEvents events, Backbone backbone, SubDevices devices)
    {
        _clock = clock;
        _counters = counters;
        _backbone = backbone;
        _devices = devices;
        events.Arrived += (_, arrival) => Latency.Add(arrival.Latency);
        events.StateChanged += device =>
        {
            UnsuccessfulJoins += _joining.Remove(device) && device.State == DeviceState.Lost ? 1 : 0;
            if (device.State == DeviceState.Joining)
            {
                _joining.Add(device);
            }
        };
        events.JoinRefused += (_, _, _) => UnsuccessfulJoins++;
    }

    public Moments Latency { get; } = new();

    public long UnsuccessfulJoins { get; private set; }

    /// <summary>
    /// The packets a second that reach the manager and the gateway, and the requests that leave them.
    /// </summary>
    public float Throughput =>
        (float)(Latency.Count + _counters.RequestsSent + _counters.RequestsRepeated)
        * Time.Second / Math.Max(Time.Second, _clock.Now);

    /// <summary>
    /// The percentage of the access points' slots that are scheduled. They are what limits a network.
    /// </summary>
    public float Utilization => DeviceStatistics.Percent(
        _backbone.AccessPoints.Sum(accessPoint => Edge.Turns(accessPoint.Record.Cells)),
        _backbone.AccessPoints.Count * CellTable.Cycle);

    /// <summary>The percentage of unicast transmissions that were not acknowledged.</summary>
    public float PacketErrorRate => DeviceStatistics.Percent(Transmissions(1), Transmissions(0));

    public long Dropped => _devices.All.Sum(device => device.Statistics.Lost + device.Statistics.Health.Totals[5]);

    /// <summary>The percentage of the publications due that came within their period.</summary>
    public static float Availability(IEnumerable<SubDevice> devices)
    {
        long timely = 0, missed = 0;
        foreach (SubDevice device in devices)
        {
            device.Cache.Settle();
            timely += device.Statistics.Timely;
            missed += device.Statistics.Missed;
        }

        return DeviceStatistics.Percent(timely, timely + missed);
    }

    private long Transmissions(int counter) => _devices.All
        .SelectMany(device => device.Statistics.Neighbors.Values).Sum(neighbor => neighbor.Packets.Totals[counter]);
}
