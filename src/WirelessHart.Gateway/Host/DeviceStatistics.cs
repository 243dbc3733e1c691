using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Gateway.Host;

/// <summary>What the gateway has measured of one device, and the sums of what the device has reported.</summary>
internal sealed class DeviceStatistics
{
    private long _failedRequests;
    private long _answeredRequests;

    // The three counts of command 86.
    public int Requests { get; set; }

    public int Responses { get; private set; }

    public int Bursts { get; set; }

    /// <summary>Publications that came within their period, and those that did not.</summary>
    public long Timely { get; set; }

    public long Missed { get; set; }

    /// <summary>The packets that its nonce counters show to be missing.</summary>
    public long Lost { get; private set; }

    public Moments Latency { get; } = new();

    /// <summary>
    /// Command 779: generated, terminated, link MIC, session MIC, CRC, nonces missed, unknown session.
    /// </summary>
    public RollingCounters Health { get; } = new((1, 2), (3, 2), (5, 1), (6, 1), (8, 1), (9, 1), (31, 1));

    public Dictionary<int, NeighborStatistics> Neighbors { get; } = [];

    public float DownstreamAvailability => Percent(_answeredRequests, _answeredRequests + _failedRequests);

    /// <summary>Not a number if there is nothing to go by.</summary>
    public static float Percent(long part, long whole) => whole == 0 ? float.NaN : 100f * part / whole;

    public void Count(Arrival arrival)
    {
        Latency.Add(arrival.Latency);
        Lost = Math.Max(0, Lost + arrival.Skipped);
    }

    public void Count(bool answered)
    {
        Responses += answered ? 1 : 0;
        _answeredRequests += answered ? 1 : 0;
        _failedRequests += answered ? 0 : 1;
    }

    public void ResetAvailability() => Timely = Missed = _answeredRequests = _failedRequests = 0;

    /// <summary>A device clears its counters before it joins.</summary>
    public void OnJoin()
    {
        Health.Restart();
        foreach (NeighborStatistics neighbor in Neighbors.Values)
        {
            neighbor.Packets.Restart();
        }
    }

    public void Read(DeviceRecord device, CommandReader report)
    {
        bool resetting = device.Capabilities is { SaturatingCounters: true };
        if (report.Number == CommandNumber.ReportDeviceHealth)
        {
            Health.Read(report, 0, resetting);
        }
        else if (report.Number == CommandNumber.ReportNeighborHealth)
        {
            foreach (int at in NeighborEntries.In(report, NeighborReports.HealthLength))
            {
                Neighbors.TryAdd(report.UInt16(at), new NeighborStatistics());
                NeighborStatistics neighbor = Neighbors[report.UInt16(at)];
                neighbor.Level = (sbyte)report.Byte(at + 3);
                neighbor.Packets.Read(report, at, resetting);
            }
        }
    }
}

/// <summary>A device's reports of one neighbour, by command 780.</summary>
internal sealed class NeighborStatistics
{
    public int Level { get; set; }

    /// <summary>Transmitted, failed and received.</summary>
    public RollingCounters Packets { get; } = new((4, 2), (6, 2), (8, 2));
}

/// <summary>Sums the short counters of a report, which roll over, or in early devices start again after each.</summary>
internal sealed class RollingCounters(params (int At, int Size)[] fields)
{
    private readonly long[] _last = new long[fields.Length];

    public long[] Totals { get; } = new long[fields.Length];

    public void Restart() => Array.Clear(_last);

    public void Read(CommandReader report, int offset, bool resetting)
    {
        foreach ((int index, (int at, int size)) in fields.Index())
        {
            if (offset + at + size <= report.Length)
            {
                long value = report.Integer(offset + at, size);
                long step = resetting ? value : (value - _last[index]) & ((1L << (8 * size)) - 1);

                // A counter that seems to have leapt was cleared, or came in a report that was overtaken.
                Totals[index] += resetting || step <= short.MaxValue ? step : 0;
                _last[index] = value;
            }
        }
    }
}

/// <summary>The mean and the standard deviation of some times.</summary>
internal sealed class Moments
{
    private double _sum;
    private double _squares;

    public long Count { get; private set; }

    public long Mean => Count == 0 ? 0 : (long)(_sum / Count);

    public long Deviation =>
        Count == 0 ? 0 : (long)Math.Sqrt(Math.Max(0, (_squares / Count) - Math.Pow(_sum / Count, 2)));

    public void Add(long time)
    {
        Count++;
        _sum += time;
        _squares += (double)time * time;
    }
}
