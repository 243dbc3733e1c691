using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Host;

/// <summary>One response that a device publishes again and again, and how punctually it does.</summary>
internal sealed class BurstStream(int number, byte[] request)
{
    private long _madeAt;
    private long _shortestGap;
    private long _nextDue = Time.Never;
    private long _staleBefore;

    public int Number => number;

    /// <summary>The request that it answers.</summary>
    public byte[] Request => request;

    /// <summary>Null after a flush.</summary>
    public Reply? Latest { get; set; }

    public long ArrivedAt { get; private set; }

    public int Packets { get; private set; }

    /// <summary>The longest that the device says it waits between two, or 0 if it has not said.</summary>
    public long DeclaredPeriod { get; set; }

    public bool WasAskedAbout { get; set; }

    /// <summary>What the device declared, or else the shortest interval seen.</summary>
    public long OwnPeriod => DeclaredPeriod > 0 ? DeclaredPeriod : _shortestGap;

    /// <summary>How often the stale data timer has run out since the last one came (SPEC-155 6.9.4).</summary>
    public long Expiries(long now, long period, long grace) => Math.Max(0, now - ArrivedAt - grace - 1) / period;

    public long StaleCount(long now, long period, long grace) => _staleBefore + Expiries(now, period, grace);

    /// <summary>Returns how many more were due before a time and have not come.</summary>
    public long Missed(long before, long period)
    {
        long missed = before > _nextDue ? 1 + ((before - _nextDue - 1) / period) : 0;
        _nextDue += missed * period;
        return missed;
    }

    /// <summary>
    /// Takes a response, and returns how many before it were skipped. One that was overtaken is dropped.
    /// </summary>
    public long Take(Reply reply, long now, long latency, long period, long grace)
    {
        long madeAt = now - latency, gap = madeAt - _madeAt;
        if (Packets++ > 0 && gap < 0)
        {
            return 0;
        }

        _staleBefore = OwnPeriod > 0 && Expiries(now, period, grace) > 0 ? StaleCount(now, period, grace) : 0;
        _shortestGap = Packets == 1 ? 0 : _shortestGap == 0 ? gap : Math.Min(_shortestGap, gap);
        (Latest, ArrivedAt, _madeAt) = (reply, now, madeAt);

        // A late one counts as missed, like one that never came.
        long missed = Missed(madeAt + ((latency <= period ? -period : period) / 2), period);
        _nextDue = OwnPeriod > 0 ? madeAt + Math.Max(period, OwnPeriod) : Time.Never;
        return missed;
    }
}
