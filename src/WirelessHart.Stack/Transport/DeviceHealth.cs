using WirelessHart.Protocol;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Transport;

/// <summary>The figures of command 779 (SPEC-155 7.12), which start afresh with each join.</summary>
internal sealed class DeviceHealth(Scheduler scheduler, NodeCounters counters, NodeSettings settings, PacketQueue queue)
{
    public const int Length = 31;

    private const int SlotsPerSecond = (int)(Time.Second / Time.Slot);

    // The node's counters never restart, so the report counts from these.
    private readonly int[] _marks = new int[7];

    private long _periodStart;

    private long _latencies;
    private long _latencySum;
    private long _latencySquares;

    /// <summary>Notes how many slots a packet from the manager or the gateway was on its way.</summary>
    public void OnLatency(long slots)
    {
        _latencies++;
        _latencySum += slots;
        _latencySquares += slots * slots;
    }

    public void Reset()
    {
        _latencies = _latencySum = _latencySquares = 0;
        StartPeriod(restartCounters: true);
    }

    public void StartPeriod(bool restartCounters)
    {
        _periodStart = scheduler.Now;
        queue.RestartStatistics();
        for (int index = 0; restartCounters && index < _marks.Length; index++)
        {
            _marks[index] = Total(index);
        }
    }

    public ByteWriter Emit(ByteWriter output)
    {
        long period = scheduler.Now - _periodStart, count = _latencies > 0 ? _latencies : 1;
        double mean = (double)_latencySum / count, variance = ((double)_latencySquares / count) - (mean * mean);
        int powerStatus = settings.Values[NodeSettings.OffsetOf(Setting.BatteryLife) + 2];

        // The node subscribes to no setpoints, so none of them is timely or late.
        return output.UInt16(Count(0, ushort.MaxValue)).UInt16(Count(1, ushort.MaxValue))
            .Byte(Count(2, byte.MaxValue)).Byte(Count(3, byte.MaxValue)).Byte(powerStatus)
            .Byte(Count(4, byte.MaxValue)).Byte(Count(5, byte.MaxValue))
            .Byte(queue.MostQueued)
            .Float(period > 0 ? (float)queue.TimeWaited / period : queue.Forwarding + queue.Own)
            .Duration(_latencySum * Time.Slot / count)
            .Duration(variance > 0 ? (long)(variance * Time.Slot / SlotsPerSecond) : 0)
            .Integer(0, 8).Byte(Count(6, byte.MaxValue));
    }

    private int Count(int index, int limit) => settings.Limit(Total(index) - _marks[index], limit);

    private int Total(int index) => index switch
    {
        0 => counters.Generated,
        1 => counters.Terminated,
        2 => counters.LinkMicFailures,
        3 => counters.SessionMicFailures,
        4 => counters.CrcErrors,
        5 => counters.MissedPackets,
        _ => counters.UnknownSessions,
    };
}
