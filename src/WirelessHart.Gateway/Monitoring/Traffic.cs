using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Monitoring;

/// <summary>A value at a time, in seconds since the gateway started.</summary>
internal readonly record struct Sample(double At, double? Value);

/// <summary>Packets counted, and the latency in seconds of the last of them.</summary>
internal sealed record TrafficSummary(long Received, long Missing, double? Median, double? P95);

/// <summary>Counts packets in sessions with the gateway, and remembers how long the last so many took.</summary>
internal sealed class Traffic(int remembered)
{
    private readonly Recent<Sample> _latencies = new(remembered);
    private long _received;
    private long _missing;

    public Sample[] Latencies => [.. _latencies.Items];

    public void Add(long now, Arrival arrival)
    {
        _received++;
        _missing += arrival.Skipped;
        _latencies.Add(new Sample(Time.ToSeconds(now), Time.ToSeconds(arrival.Latency)));
    }

    public TrafficSummary Summarize()
    {
        double[] sorted = [.. _latencies.Items.Select(sample => sample.Value ?? 0)];
        Array.Sort(sorted);
        double? Within(double share) =>
            sorted.Length == 0 ? null : sorted[(int)Math.Ceiling(share * sorted.Length) - 1];

        return new TrafficSummary(_received, _missing, Within(0.5), Within(0.95));
    }
}
