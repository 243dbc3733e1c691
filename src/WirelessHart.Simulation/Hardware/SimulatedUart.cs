using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Radio;
using WirelessHart.Simulation.Core;

namespace WirelessHart.Simulation.Hardware;

/// <summary>Takes bytes that have arrived. The buffer is reused once it returns.</summary>
internal delegate void ByteSink(byte[] buffer, int offset, int count);

/// <summary>One direction of a serial line, 8N1. Each write arrives in one piece, when its last byte has.</summary>
internal sealed class SimulatedUart : Timed, IUart
{
    private readonly EventQueue _queue;
    private readonly SeededRandom _random;
    private readonly int _baudRate;
    private readonly Alarm _arrival;
    private readonly Queue<(long At, int Count)> _writes = new();
    private byte[] _waiting = new byte[256];
    private byte[] _arrived = new byte[256];
    private int _waitingCount;
    private long _idleAt;
    private long _heldUntil;
    private long _carried;

    public SimulatedUart(EventQueue queue, int baudRate, SeededRandom random)
    {
        _queue = queue;
        _baudRate = baudRate;
        _random = random;
        _arrival = queue.NewAlarm(this);
    }

    public ByteSink? Receiver { get; set; }

    /// <summary>The chance that a byte vanishes.</summary>
    public double DropChance { get; set; }

    /// <summary>The chance that one bit of a byte flips.</summary>
    public double DamageChance { get; set; }

    /// <summary>How many bytes have been dropped or damaged.</summary>
    public long Faults { get; private set; }

    /// <summary>How many of the bytes written have left the line. Any thread may ask.</summary>
    public long Carried => Volatile.Read(ref _carried);

    public void Write(byte[] buffer, int offset, int count)
    {
        if (_waitingCount + count > _waiting.Length)
        {
            Array.Resize(ref _waiting, 2 * (_waitingCount + count));
        }

        buffer.AsSpan(offset, count).CopyTo(_waiting.AsSpan(_waitingCount));
        _waitingCount += count;
        _idleAt = Math.Max(_idleAt, _queue.Now) + (count * RadioLink.BitsPerByte * Time.Second / _baudRate);
        _writes.Enqueue((_idleAt, count));
        ScheduleArrival();
    }

    /// <summary>Keeps what arrives in the receiver's buffer until a true time, as when its processor is busy.</summary>
    public void HoldUntil(long time)
    {
        _heldUntil = time;
        ScheduleArrival();
    }

    /// <summary>Forgets what has not yet arrived, as when the sender loses power.</summary>
    public void Discard()
    {
        _writes.Clear();
        _carried += _waitingCount;
        _waitingCount = 0;
        _idleAt = 0;
        ScheduleArrival();
    }

    public override void OnAlarm() => Deliver();

    private void ScheduleArrival() =>
        _arrival.Set(_writes.TryPeek(out (long At, int Count) first) ? Math.Max(first.At, _heldUntil) : Time.Never);

    private void Deliver()
    {
        int count = 0;
        while (_writes.TryPeek(out (long At, int Count) write) && write.At <= _queue.Now)
        {
            count += _writes.Dequeue().Count;
        }

        // The buffers change places, so that the receiver may write to this line while it reads.
        (_arrived, _waiting) = (_waiting, _arrived.Length < _waiting.Length ? new byte[_waiting.Length] : _arrived);
        _waitingCount -= count;
        _carried += count;
        _arrived.AsSpan(count, _waitingCount).CopyTo(_waiting);
        ScheduleArrival();
        count = DropChance > 0 || DamageChance > 0 ? Corrupt(count) : count;
        if (count > 0)
        {
            Receiver?.Invoke(_arrived, 0, count);
        }
    }

    private int Corrupt(int count)
    {
        int kept = 0;
        foreach (byte value in _arrived.AsSpan(0, count))
        {
            bool dropped = _random.Chance(DropChance), damaged = _random.Chance(DamageChance);
            Faults += dropped || damaged ? 1 : 0;
            if (!dropped)
            {
                _arrived[kept++] = (byte)(damaged ? value ^ (1 << _random.Below(8)) : value);
            }
        }

        return kept;
    }
}
