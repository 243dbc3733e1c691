using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Monitoring;

/// <summary>Publications received, of those that the update rate asks for.</summary>
internal sealed record DeliverySummary(long Received, long Expected);

/// <summary>Counts one mote's publications against its update rate, which goes on while the mote is away.</summary>
internal sealed class Delivery
{
    /// <summary>A publication is not missed until it is this late.</summary>
    public const long Margin = 15 * Time.Second;

    private long _received;
    private long _since;
    private long _last;
    private long? _period;

    // What was expected before the period last changed, and the first publication.
    private long _earlier;

    /// <summary>Notes a publication, and the period at which the next are expected.</summary>
    public void Add(long now, long? period)
    {
        if (_received++ == 0 || _period == null)
        {
            (_earlier, _since, _period) = (_received, now, period);
        }
        else if (period != null && period != _period)
        {
            // The wait for this publication may have been under either period.
            long missed = (now - _last) / Math.Max(period.Value, _period.Value);
            (_earlier, _since, _period) = (Due(_last) + Math.Max(1, missed), now, period);
        }

        _last = now;
    }

    /// <param name="now">The gateway's time.</param>
    /// <param name="listedPeriod">A mote that has never published is held to this, from the gateway's start.</param>
    /// <param name="gaps">Packets that its counters show to be missing, which the margin must not hide.</param>
    public DeliverySummary Summarize(long now, long? listedPeriod, long gaps = 0) => new(
        _received,
        _received == 0
            ? Math.Max(0, now - Margin) / listedPeriod ?? 0
            : Math.Max(_received + Math.Max(0, gaps), Due(now - Margin)));

    private long Due(long until) => _earlier + (Math.Max(0, until - _since) / _period ?? 0);
}
