using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Radio;
using WirelessHart.Simulation.Core;

namespace WirelessHart.Simulation.Hardware;

/// <summary>Takes bytes that have arrived. The buffer is reused once it returns.</summary>
internal delegate void ByteSink(byte[] buffer, int offset, int count);

/// <summary>
/// One direction of a serial line. Each write arrives in one piece when its last byte has, unless the receiver's driver
/// <see cref="DeliversLate"/>.
/// </summary>
internal sealed class SimulatedUart : Timed, IUart
{
    // ESP-IDF's driver hands bytes over when this many have come, or after this many characters of silence.
    private const int DriverThreshold = 120;
    private const int DriverSilence = 10;

    private readonly EventQueue _queue;
    private readonly SeededRandom _random;
    private readonly Alarm _arrival;
    private readonly Queue<(long At, int Count)> _writes = new();
    private byte[] _waiting = new byte[256];
    private byte[] _arrived = new byte[256];
    private int _waitingCount;

    // The last bytes written, which a late driver keeps back until the line has been silent.
    private int _keptCount;
    private long _keptUntil = Time.Never;
    private long _heldUntil;
    private long _carried;

    public SimulatedUart(EventQueue queue, int baudRate, SeededRandom random)
    {
        _queue = queue;
        BaudRate = baudRate;
        _random = random;
        _arrival = queue.NewAlarm(this);
    }

    public ByteSink? Receiver { get; set; }

    public int BaudRate { get; set; }

    /// <summary>With start, parity and stop bits.</summary>
    public int BitsPerByte { get; set; } = RadioLink.BitsPerByte;

    /// <summary>Whether the receiver gets the bytes as an ESP32's program does.</summary>
    public bool DeliversLate { get; set; }

    /// <summary>The true time at which the last bit written leaves.</summary>
    public long IdleAt { get; private set; }

    /// <summary>How many writes there have been.</summary>
    public long Writes { get; private set; }

    /// <summary>The chance that a byte vanishes.</summary>
    public double DropChance { get; set; }

    /// <summary>The chance that one bit of a byte flips.</summary>
    public double DamageChance { get; set; }

    /// <summary>How many bytes have been dropped or damaged.</summary>
    public long Faults { get; private set; }

    /// <summary>How many of the bytes written have left the line. Any thread may ask.</summary>
    public long Carried => Volatile.Read(ref _carried);

    public long TimeOf(int bytes) => bytes * BitsPerByte * Time.Second / BaudRate;

    /// <summary>From the first bit of so many bytes until the receiver has them.</summary>
    public long TransferTime(int bytes) => DeliversLate ? TimeOf(bytes + DriverSilence) : 0;

    public void Write(byte[] buffer, int offset, int count) => Write(buffer, offset, count, _queue.Now);

    /// <summary>Writes at a true time that may lie ahead, for a program that is still at work.</summary>
    public void Write(byte[] buffer, int offset, int count, long at)
    {
        if (_waitingCount + count > _waiting.Length)
        {
            Array.Resize(ref _waiting, 2 * (_waitingCount + count));
        }

        buffer.AsSpan(offset, count).CopyTo(_waiting.AsSpan(_waitingCount));
        _waitingCount += count;
        long start = Math.Max(IdleAt, at);
        IdleAt = start + TimeOf(count);
        Writes++;
        if (DeliversLate)
        {
            KeepBack(start, count);
        }
        else
        {
            _writes.Enqueue((IdleAt, count));
        }

        ScheduleArrival();
    }

    /// <summary>Keeps what arrives in the receiver's buffer until a true time, as when its processor is busy.</summary>
    public void HoldUntil(long time)
    {
        _heldUntil = time;
        if (_waitingCount > 0)
        {
            ScheduleArrival();
        }
    }

    /// <summary>Forgets what has not yet arrived, as when the sender loses power.</summary>
    public void Discard()
    {
        _writes.Clear();
        _carried += _waitingCount;
        IdleAt = _waitingCount = _keptCount = 0;
        _keptUntil = Time.Never;
        ScheduleArrival();
    }

    public override void OnAlarm() => Deliver();

    private void KeepBack(long start, int count)
    {
        if (start >= _keptUntil)
        {
            _writes.Enqueue((_keptUntil, _keptCount));
            _keptCount = 0;
        }

        for (_keptCount += count; _keptCount >= DriverThreshold;)
        {
            _keptCount -= DriverThreshold;
            _writes.Enqueue((IdleAt - TimeOf(_keptCount), DriverThreshold));
        }

        _keptUntil = _keptCount > 0 ? IdleAt + TimeOf(DriverSilence) : Time.Never;
    }

    private void ScheduleArrival() =>
        _arrival.Set(Math.Max(_heldUntil, _writes.TryPeek(out (long At, int Count) first) ? first.At : _keptUntil));

    private void Deliver()
    {
        int count = 0;
        while (_writes.TryPeek(out (long At, int Count) write) && write.At <= _queue.Now)
        {
            count += _writes.Dequeue().Count;
        }

        if (_keptUntil <= _queue.Now)
        {
            count += _keptCount;
            (_keptCount, _keptUntil) = (0, Time.Never);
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
