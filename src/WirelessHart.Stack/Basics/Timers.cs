using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Stack.Basics;

/// <summary>The intervals of command 795 (SPEC-085 Table 5), given in microseconds.</summary>
internal sealed class Timers
{
    public const int Count = 8;

    /// <summary>The interval that switches discovery or advertising off.</summary>
    public const long Off = 0xFFFFFFFF * Time.Millisecond;

    public const long DefaultPacketAge = 300 * Time.Second;

    private readonly long[] _intervals = new long[Count];

    public Timers() => Reset();

    public long this[TimerType type]
    {
        get => _intervals[(int)type];
        set => _intervals[(int)type] = value;
    }

    public void Reset()
    {
        this[TimerType.Discovery] = 60 * Time.Second;
        this[TimerType.Advertise] = 1 * Time.Second;
        this[TimerType.KeepAlive] = 30 * Time.Second;
        this[TimerType.PathFailure] = 120 * Time.Second;
        this[TimerType.HealthReport] = 900 * Time.Second;
        this[TimerType.BroadcastReply] = 60 * Time.Second;
        this[TimerType.MaxPacketAge] = DefaultPacketAge;
        this[TimerType.MaxReply] = 30 * Time.Second;
    }
}
