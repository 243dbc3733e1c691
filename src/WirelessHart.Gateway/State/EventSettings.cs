using WirelessHart.Device.Values;

namespace WirelessHart.Gateway.State;

/// <summary>One of the gateway's own event notifications (SPEC-151 6.10). Times are in 1/32 ms.</summary>
internal sealed class EventSettings
{
    /// <summary>The device status, and command 48 up to its extended status or to its end.</summary>
    public const int ShortestMask = 8;

    public const int LongestMask = 14;

    public int Control { get; set; }

    /// <summary>By default it watches a malfunction and all of command 48.</summary>
    public byte[] Mask { get; set; } = [0x80, .. Enumerable.Repeat(byte.MaxValue, LongestMask - 1)];

    public int Retry { get; set; } = 16 * Periods.Second;

    public int LongestPeriod { get; set; } = Periods.Longest;

    public int Debounce { get; set; }

    public bool IsSound() => Mask.Length is >= ShortestMask and <= LongestMask && Control is >= 0 and <= 0x0F
        && Retry >= Periods.Shortest && LongestPeriod >= Retry && Debounce >= 0;
}
