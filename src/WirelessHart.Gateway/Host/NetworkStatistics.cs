using WirelessHart.Gateway.Management;
using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Host;

/// <summary>The figures of command 846, since the gateway started.</summary>
internal sealed class NetworkStatistics
{
    private readonly HostInterface _host;
    private readonly HashSet<DeviceRecord> _joining = [];

    public NetworkStatistics(HostInterface host)
    {
        _host = host;
        host.Gateway.Arrived += (_, arrival) => Latency.Add(arrival.Latency);
        host.Gateway.StateChanged += device =>
        {
            UnsuccessfulJoins += _joining.Remove(device) && device.State == DeviceState.Lost ? 1 : 0;
            if (device.State == DeviceState.Joining)
            {
                _joining.Add(device);
            }
        };
        host.Gateway.JoinRefused += (_, _, _) => UnsuccessfulJoins++;
    }

    public Moments Latency { get; } = new();

    public long UnsuccessfulJoins { get; private set; }

    /// <summary>
    /// The packets a second that reach the manager and the gateway, and the requests that leave them.
    /// </summary>
    public float Throughput =>
        (float)(Latency.Count + _host.Gateway.Counters.RequestsSent + _host.Gateway.Counters.RequestsRepeated)
        * Time.Second / Math.Max(Time.Second, _host.Gateway.Now);

    /// <summary>
    /// The percentage of the access points' slots that are scheduled. They are what limits a network.
    /// </summary>
    public float Utilization => DeviceStatistics.Percent(
        _host.Gateway.AccessPoints.Sum(accessPoint => Edge.Turns(accessPoint.Record.Cells)),
        _host.Gateway.AccessPoints.Count * CellTable.Cycle);

    /// <summary>The percentage of unicast transmissions that were not acknowledged.</summary>
    public float PacketErrorRate => DeviceStatistics.Percent(Transmissions(1), Transmissions(0));

    public long Dropped => _host.Devices.All.Sum(device => device.Statistics.Lost + device.Statistics.Health.Totals[5]);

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

    private long Transmissions(int counter) => _host.Devices.All
        .SelectMany(device => device.Statistics.Neighbors.Values).Sum(neighbor => neighbor.Packets.Totals[counter]);
}
