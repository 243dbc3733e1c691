using WirelessHart.Protocol;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Network;

/// <summary>The figures of command 779 (SPEC-155 7.12), which start afresh with each join.</summary>
internal sealed class DeviceHealth(WirelessNode node)
{
    public const int Length = 31;

    private const int SlotsPerSecond = (int)(Time.Second / Time.Slot);

    // The node's counters never restart, so the report counts from these.
    private readonly int[] _marks = new int[7];

    private int _queued;
    private int _mostQueued;
    private long _queueChangedAt;
    private long _queueTime;
    private long _periodStart;

    private long _latencies;
    private long _latencySum;
    private long _latencySquares;

    /// <summary>A count as a field of this limit holds it, once its low bytes are taken.</summary>
    public int Limit(int count, int limit) =>
        node.Settings.CountersSaturate && (count < 0 || count > limit) ? limit : count;

    public void OnQueueChanging(int change)
    {
        _queueTime += _queued * (node.Now - _queueChangedAt);
        _queueChangedAt = node.Now;
        _queued += change;
        _mostQueued = _queued > _mostQueued ? _queued : _mostQueued;
    }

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
        _queueTime = 0;
        _periodStart = _queueChangedAt = node.Now;
        _mostQueued = _queued;
        for (int index = 0; restartCounters && index < _marks.Length; index++)
        {
            _marks[index] = Total(index);
        }
    }

    public ByteWriter Emit(ByteWriter output)
    {
        OnQueueChanging(0);
        long period = node.Now - _periodStart, count = _latencies > 0 ? _latencies : 1;
        double mean = (double)_latencySum / count, variance = ((double)_latencySquares / count) - (mean * mean);
        int powerStatus = node.Settings.Values[NodeSettings.OffsetOf(Setting.BatteryLife) + 2];

        // The node subscribes to no setpoints, so none of them is timely or late.
        return output.UInt16(Count(0, ushort.MaxValue)).UInt16(Count(1, ushort.MaxValue))
            .Byte(Count(2, byte.MaxValue)).Byte(Count(3, byte.MaxValue)).Byte(powerStatus)
            .Byte(Count(4, byte.MaxValue)).Byte(Count(5, byte.MaxValue))
            .Byte(_mostQueued).Float(period > 0 ? (float)_queueTime / period : _queued)
            .Duration(_latencySum * Time.Slot / count)
            .Duration(variance > 0 ? (long)(variance * Time.Slot / SlotsPerSecond) : 0)
            .Integer(0, 8).Byte(Count(6, byte.MaxValue));
    }

    private int Count(int index, int limit) => Limit(Total(index) - _marks[index], limit);

    private int Total(int index) => index switch
    {
        0 => node.Counters.Generated,
        1 => node.Counters.Terminated,
        2 => node.Counters.LinkMicFailures,
        3 => node.Counters.SessionMicFailures,
        4 => node.Counters.CrcErrors,
        5 => node.Counters.MissedPackets,
        _ => node.Counters.UnknownSessions,
    };
}
