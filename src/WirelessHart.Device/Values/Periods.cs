using WirelessHart.Protocol;

namespace WirelessHart.Device.Values;

/// <summary>Periods in HART's ticks of 1/32 ms, and those that SPEC-151 Table 1 allows.</summary>
internal static class Periods
{
    public const int Millisecond = Time.HartTicksPerMillisecond;
    public const int Second = 1000 * Millisecond;
    public const int Shortest = Second / 10;
    public const int Longest = 3600 * Second;

    public static long ToTicks(long microseconds) => microseconds * 4 / 125;

    /// <summary>Rounds up, so that a time converts back to the same tick.</summary>
    public static long ToMicroseconds(long ticks) => ((ticks * 125) + 3) / 4;

    /// <summary>
    /// The allowed period that is no shorter, so that a correction never adds traffic; at most an hour.
    /// </summary>
    public static int Allowed(long ticks)
    {
        if (ticks > 32 * Second)
        {
            return ticks > Longest ? Longest : ticks < 60 * Second ? 60 * Second : (int)ticks;
        }

        int period = Second / 4;
        while (period < ticks)
        {
            period *= 2;
        }

        return ticks <= Shortest ? Shortest : period;
    }

    /// <summary>
    /// Stores a period and the longer one that follows it, both corrected. Returns whether neither needed it.
    /// </summary>
    public static bool StorePair(byte[] request, int from, byte[] settings, int at)
    {
        long first = Bytes.Read(request, from, 4), second = Bytes.Read(request, from + 4, 4);
        int period = Allowed(first), longest = Allowed(second < period ? period : second);
        Bytes.WriteInt32(settings, at, period);
        Bytes.WriteInt32(settings, at + 4, longest);
        return period == first && longest == second;
    }

    /// <summary>The first multiple of a period after now. Work that shares this grid shares its wake-ups.</summary>
    public static long Next(long now, long period) => ((now / period) + 1) * period;
}
