using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Monitoring;

/// <summary>The network in the interval that ends at a time.</summary>
internal sealed record TrendPoint(double At, int Operational, double PacketsPerSecond, double? Median, double? P95);

/// <summary>The network's last hour.</summary>
internal sealed class Trend
{
    public const long Interval = 16 * Time.Second;
    public const int Points = (int)(3600 * Time.Second / Interval);

    // An access point takes at most one packet a slot.
    private const int MostPackets = 4096;

    private readonly Recent<TrendPoint> _points = new(Points);
    private Traffic _traffic = new(MostPackets);
    private long _end = Interval;
    private int _operational;

    public void OnPacket(long now, Arrival arrival)
    {
        Advance(now);
        _traffic.Add(now, arrival);
    }

    public void OnOperational(long now, int motes)
    {
        Advance(now);
        _operational = motes;
    }

    public TrendPoint[] Until(long now)
    {
        Advance(now);
        return [.. _points.Items];
    }

    private void Advance(long now)
    {
        for (; _end <= now; _end += Interval)
        {
            TrafficSummary traffic = _traffic.Summarize();
            double rate = traffic.Received / Time.ToSeconds(Interval);
            _points.Add(new TrendPoint(Time.ToSeconds(_end), _operational, rate, traffic.Median, traffic.P95));
            _traffic = new Traffic(MostPackets);
        }
    }
}
