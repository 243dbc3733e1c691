using WirelessHart.Protocol.Ports;
using WirelessHart.Simulation.Core;

namespace WirelessHart.Simulation.Hardware;

/// <summary>
/// A mote's processor, which takes the <see cref="RunTimes"/> and counts its time in each state. The firmware is
/// called at once, while its clock and its output move on by the time that the work would take, and input waits.
/// </summary>
internal sealed class SimulatedEsp32(EventQueue queue, double partsPerMillion) : Processor(queue, partsPerMillion)
{
    // The time in each state until _countedUntil.
    private readonly long[] _times = new long[(int)ProcessorState.Running + 1];
    private long _countedUntil;
    private ProcessorState _stopped;

    private long _linesBusyUntil;
    private long _sinceCollection;
    private bool _mayOpenPacket;

    /// <summary>Multiplies every run time. With 0 the firmware takes no time.</summary>
    public int Slowness { get; set; } = 1;

    /// <summary>Whether each line has the means to wake it, so that it may rest in light sleep.</summary>
    public bool Sleeps { get; set; }

    /// <summary>The microseconds for which the firmware has worked.</summary>
    public long RunTime { get; private set; }

    /// <summary>Whether a line of the host's keeps the loop turning. The program sets it as it is polled.</summary>
    public bool IsHeldAwake { get; set; }

    /// <summary>The true time at which it last left light sleep.</summary>
    public long WokeAt { get; private set; }

    private ProcessorState Resting => !IsRunning ? _stopped
        : !Sleeps ? ProcessorState.Waiting
        : IsHeldAwake ? ProcessorState.Running
        : ProcessorState.LightSleep;

    /// <summary>The microseconds spent in a state. Work that has begun counts whole.</summary>
    public long TimeIn(ProcessorState state) =>
        _times[(int)state] + (state == Resting ? Math.Max(0, Queue.Now - _countedUntil) : 0);

    /// <summary>Stops the program, and says in what state the chip is until the next starts.</summary>
    public void Rest(ProcessorState state)
    {
        Count(Queue.Now, Resting);
        Stop();
        _stopped = state;
    }

    public override void Start(Func<long, long> poll)
    {
        Count(Queue.Now, Resting);
        base.Start(poll);
    }

    /// <summary>Attaches a line through the ESP32's UART driver, and returns the port on which to write back.</summary>
    /// <param name="inward">What the firmware reads.</param>
    /// <param name="outward">What it writes.</param>
    /// <param name="timeForByte">The run time for each byte in either direction.</param>
    /// <param name="input">Takes the bytes.</param>
    public IUart Connect(SimulatedUart inward, SimulatedUart outward, long timeForByte, Input input)
    {
        inward.DeliversLate = true;
        Attach(inward, (buffer, offset, count, now) =>
        {
            Spend(RunTimes.Transfer + (count * timeForByte));
            _mayOpenPacket = timeForByte == RunTimes.RadioByte;
            input(buffer, offset, count, now);
            _mayOpenPacket = false;
        });
        return new TimedUart(this, outward, timeForByte);
    }

    public IAes Timed(IAes aes) => new TimedAes(this, aes);

    public IStorage Timed(IStorage flash) => new TimedFlash(this, flash);

    /// <summary>Lets the firmware work for so many microseconds.</summary>
    public void Spend(long time)
    {
        _sinceCollection += time;
        if (_sinceCollection >= RunTimes.BetweenCollections)
        {
            _sinceCollection = 0;
            time += RunTimes.Collection;
        }

        RunTime += time *= Slowness;
        if (BusyUntil < Queue.Now)
        {
            Count(BusyUntil = Queue.Now, Resting);
        }

        Count(BusyUntil += time, ProcessorState.Running);
    }

    protected override void BeginTurn(long transferTime)
    {
        long now = Queue.Now;
        if (now <= BusyUntil || Slowness == 0)
        {
            return;
        }

        if (!Sleeps)
        {
            Count(BusyUntil = now + RunTimes.Tick - (Now % RunTimes.Tick), Resting);
        }
        else if (IsHeldAwake || now - transferTime <= Math.Max(BusyUntil, _linesBusyUntil + RunTimes.FallingAsleep))
        {
            // The loop keeps turning while a line is busy, and so does not wait for a tick.
            Count(BusyUntil = now, ProcessorState.Running);
        }
        else
        {
            // A sender holds its bytes until the chip is awake, which then stays so while they cross.
            long asleepAt = Math.Max(BusyUntil, _linesBusyUntil) + (RunTimes.FallingAsleep * Slowness);
            Count(asleepAt, ProcessorState.Running);
            Count(now - transferTime, Resting);
            Count(BusyUntil = WokeAt = now + (RunTimes.WakingUp * Slowness), ProcessorState.Running);
        }
    }

    protected override void BeforePoll() => Spend(RunTimes.Turn);

    private void Count(long until, ProcessorState state)
    {
        if (until > _countedUntil)
        {
            _times[(int)state] += until - _countedUntil;
            _countedUntil = until;
        }
    }

    private sealed class TimedUart(SimulatedEsp32 chip, SimulatedUart line, long timeForByte) : IUart
    {
        // A write returns once its last byte is in the UART's buffer, which has this many.
        private const int Fifo = 128;

        public void Write(byte[] buffer, int offset, int count)
        {
            chip.Spend(RunTimes.Transfer + (count * timeForByte));
            line.Write(buffer, offset, count, chip.BusyUntil);
            chip._linesBusyUntil = Math.Max(chip._linesBusyUntil, line.IdleAt);
            chip.BusyUntil = Math.Max(chip.BusyUntil, line.IdleAt - line.TimeOf(Fifo));
        }
    }

    private sealed class TimedAes(SimulatedEsp32 chip, IAes aes) : IAes
    {
        public IAesCipher CreateCipher() => new TimedCipher(chip, aes.CreateCipher());
    }

    private sealed class TimedCipher(SimulatedEsp32 chip, IAesCipher cipher) : IAesCipher
    {
        private const int TagBlock = 16;

        public void SetKey(byte[] key, int offset) => cipher.SetKey(key, offset);

        // A packet that is deciphered as it comes from the radio module is for this mote.
        public void EncryptEcb(byte[] blocks, int length)
        {
            chip.Spend(RunTimes.Cipher + (chip._mayOpenPacket ? (length - TagBlock) * RunTimes.CommandByte : 0));
            chip._mayOpenPacket = false;
            cipher.EncryptEcb(blocks, length);
        }

        public void EncryptCbc(byte[] blocks, int length)
        {
            chip.Spend(RunTimes.Cipher);
            cipher.EncryptCbc(blocks, length);
        }
    }

    private sealed class TimedFlash(SimulatedEsp32 chip, IStorage flash) : IStorage
    {
        public byte[]? Read(string name) => flash.Read(name);

        public bool Write(string name, byte[] content)
        {
            chip.Spend(RunTimes.FlashWrite);
            return flash.Write(name, content);
        }

        public bool Delete(string name) => flash.Delete(name);
    }
}
