namespace WirelessHart.Protocol;

/// <summary>
/// Time as the firmware counts it: microseconds on any clock that never runs backwards. The firmware reads no clock
/// itself; it is told the time and answers with its next deadline.
/// </summary>
public static class Time
{
    /// <summary>One millisecond.</summary>
    public const long Millisecond = 1000;

    /// <summary>One second.</summary>
    public const long Second = 1000 * Millisecond;

    /// <summary>One WirelessHART slot.</summary>
    public const long Slot = 10 * Millisecond;

    /// <summary>The deadline of something that has nothing to wait for.</summary>
    public const long Never = long.MaxValue;

    /// <summary>HART's own time format counts 1/32 ms (SPEC-085 section 5).</summary>
    internal const int HartTicksPerMillisecond = 32;

    internal static long FromHart(long ticks) => ticks * Millisecond / HartTicksPerMillisecond;

    internal static long ToHart(long time) => time * HartTicksPerMillisecond / Millisecond;

    internal static double ToSeconds(long time) => (double)time / Second;

    /// <summary>The earlier of two deadlines, since nanoFramework has no <c>Math.Min</c>.</summary>
    public static long Earlier(long first, long second) => first < second ? first : second;
}
