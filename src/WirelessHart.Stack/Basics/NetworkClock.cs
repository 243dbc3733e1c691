using WirelessHart.Protocol;

namespace WirelessHart.Stack.Basics;

/// <summary>The host's estimate of the slot clock, which the radio module keeps, and the time of day.</summary>
internal sealed class NetworkClock(Scheduler scheduler)
{
    /// <summary>The HART date and time of ASN 0, from command 793.</summary>
    public readonly byte[] Epoch = new byte[7];

    public bool HasEpoch;
    public bool IsSet;

    /// <summary>When the node found the network's time.</summary>
    public long SetAt;

    // The host's time at the start of slot 0.
    private long _origin;

    /// <summary>The number of the present slot, or 0 while the node has no network time.</summary>
    public long Asn => IsSet ? (scheduler.Now - _origin) / Time.Slot : 0;

    public long AsnAt(long now) => IsSet ? (now - _origin) / Time.Slot : 0;

    public long StartOf(long asn) => _origin + (asn * Time.Slot);

    public void Set(long asn, long slotStart)
    {
        SetAt = IsSet ? SetAt : slotStart;
        IsSet = true;
        _origin = slotStart - (asn * Time.Slot);
    }
}
