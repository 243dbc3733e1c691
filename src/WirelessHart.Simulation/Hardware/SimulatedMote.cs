using WirelessHart.Mote;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Medium;

namespace WirelessHart.Simulation.Hardware;

/// <summary>
/// A mote's board, running the unchanged firmware: a processor, flash, a radio module and the sensor's port.
/// </summary>
internal sealed class SimulatedMote : ITimedBoard, IUart
{
    public const int SensorBaudRate = 115_200;

    /// <summary>From power or a reset to the firmware's first instruction.</summary>
    public const long BootTime = 200 * Time.Millisecond;

    // How long a reset or sleep waits for the host to take the last response.
    private const long LongestDrain = 500 * Time.Millisecond;

    private readonly EventQueue _queue;
    private readonly IUart _hostLine;
    private readonly Alarm _boot;
    private Firmware? _firmware;
    private HandshakeLine? _handshake;
    private (Action Act, long By)? _halt;
    private long _strobedAt = Time.Never;
    private (long Asleep, long Running) _timesAtBoot;

    /// <summary>
    /// The mote is off until <see cref="PowerOn"/>. Its flash is a new <see cref="MemoryFlash"/> by default.
    /// </summary>
    public SimulatedMote(
        Air air, long serialNumber, SeededRandom random, IStorage? flash = null, EngineFactory? makeEngine = null)
    {
        _queue = air.Queue;
        _boot = _queue.NewAlarm(Boot);
        SerialNumber = serialNumber;
        Module = new SimulatedModule(air, Crystal.RandomError(random), random, makeEngine);
        FromSensor = new SimulatedUart(_queue, SensorBaudRate, random.Fork());
        ToSensor = new SimulatedUart(_queue, SensorBaudRate, random.Fork());
        SeededRandom forFirmware = random.Fork();
        Flash = flash ?? new MemoryFlash();
        Processor = new SimulatedEsp32(_queue, Crystal.RandomError(random));
        Meter = new ChargeMeter(_queue, Processor, Module);
        _hostLine = Processor.Connect(FromSensor, ToSensor, RunTimes.HostByte, OnHostBytes);
        IUart radio = Processor.Connect(
            Module.ToHost, Module.FromHost, RunTimes.RadioByte,
            (buffer, offset, count, now) => _firmware!.OnRadioBytes(buffer, offset, count, now));
        Ports = new MotePorts(
            this, radio, Processor.Timed(Flash), Processor.Timed(ProcessorAes.Fastest), SlicedCrc32.Instance,
            forFirmware, this);
        Pins = new MotePins(_queue);
        Pins.Reset.Changed += Reset;
        Pins.Time.Changed += OnTimePinChanged;
        Pins.RxRts.Changed += Processor.Wake;
        Pins.TxCts.Changed += WakeUnlessAsleep;
        if (Flash is MemoryFlash memory)
        {
            // Once the firmware's call has returned, so that what it sends in the belief of success is discarded.
            memory.PowerCut += () => _queue.At(_queue.Now, PowerOff);
        }
    }

    public long SerialNumber { get; }

    public byte[]? FactoryJoinKey { get; init; }

    public MotePorts Ports { get; }

    /// <summary>Makes the firmware at each start.</summary>
    public Func<MotePorts, Firmware> Load { get; set; } = Firmware.Serial;

    public SimulatedEsp32 Processor { get; }

    public IStorage Flash { get; }

    public MotePins Pins { get; }

    public ChargeMeter Meter { get; }

    public SimulatedModule Module { get; }

    /// <summary>The line on which the sensor processor writes.</summary>
    public SimulatedUart FromSensor { get; }

    /// <summary>The line on which the sensor processor sets its receiver.</summary>
    public SimulatedUart ToSensor { get; }

    public bool HasPower { get; private set; }

    /// <summary><see cref="MoteState.Init"/> while the firmware is not running.</summary>
    public MoteState State => Processor.IsRunning ? _firmware!.State() : MoteState.Init;

    /// <summary>How often the firmware has started.</summary>
    public int Boots { get; private set; }

    bool IBoard.IsSupplyLow => false;

    float IBoard.Temperature => float.NaN;

    long ITimedBoard.TimeAsleep => Processor.TimeIn(ProcessorState.LightSleep) - _timesAtBoot.Asleep;

    long ITimedBoard.TimeRunning => Processor.TimeIn(ProcessorState.Running) - _timesAtBoot.Running;

    public void PowerOn()
    {
        if (!HasPower)
        {
            HasPower = true;
            (Flash as MemoryFlash)?.RestorePower();
            Module.PowerOn();
            Reset();
        }
    }

    public void PowerOff()
    {
        HasPower = false;
        Halt(ProcessorState.Off);
        _boot.Cancel();
        Module.PowerOff();
        Module.FromHost.Discard();
        ToSensor.Discard();
    }

    /// <summary>Restarts the firmware, once the reset pin lets it.</summary>
    public void Reset()
    {
        bool boots = HasPower && !Pins.Reset.IsAsserted;
        Halt(boots ? ProcessorState.Running : ProcessorState.Off);
        _boot.Set(boots ? Math.Max(_queue.Now, Processor.BusyUntil) + BootTime : Time.Never);
    }

    void IBoard.Reset() => _halt = (Reset, Processor.Now + LongestDrain);

    void IBoard.Sleep() => _halt = (() => Halt(ProcessorState.DeepSleep), Processor.Now + LongestDrain);

    long IBoard.TakeTimeStrobe()
    {
        long strobedAt = _strobedAt;
        _strobedAt = Time.Never;
        return strobedAt;
    }

    void IUart.Write(byte[] buffer, int offset, int count) => (_handshake ?? _hostLine).Write(buffer, offset, count);

    private void Halt(ProcessorState state)
    {
        Processor.Rest(state);
        Pins.RxCts.Set(false, Processor.BusyUntil);
        Pins.TxRts.Set(false, Processor.BusyUntil);
        (_halt, _strobedAt) = (null, Time.Never);
    }

    private void OnTimePinChanged()
    {
        _strobedAt = Pins.Time.IsAsserted || !Processor.IsRunning ? _strobedAt : Processor.Now;
        Processor.Wake();
    }

    private void WakeUnlessAsleep()
    {
        if (!Processor.Sleeps)
        {
            Processor.Wake();
        }
    }

    private void OnHostBytes(byte[] buffer, int offset, int count, long now)
    {
        // A UART hears nothing in light sleep. A standalone mote is woken by its modem's carrier, ahead of the bytes.
        if (_handshake == null || Processor.WokeAt <= _queue.Now - FromSensor.TransferTime(count))
        {
            Processor.Spend(_firmware!.HostInputTime);
            _firmware.OnHostBytes(buffer, offset, count, now);
        }
    }

    private void Boot()
    {
        Boots++;
        _timesAtBoot = (Processor.TimeIn(ProcessorState.LightSleep), Processor.TimeIn(ProcessorState.Running));
        _handshake = Pins.ForMote(Processor, _hostLine, ToSensor.BaudRate);
        _firmware = Load(Ports);
        Processor.Start(Poll);
    }

    private long Poll(long now)
    {
        long deadline = _firmware!.Poll(now);
        if (_handshake != null)
        {
            deadline = Time.Earlier(deadline, _handshake.Poll(Processor.Now));
            Processor.IsHeldAwake = _handshake.IsBusy || Pins.Time.IsAsserted;
        }

        if (_halt is var (act, by))
        {
            if (_handshake is { HasOutput: true } && now < by)
            {
                return Time.Earlier(deadline, by);
            }

            act();
        }

        return deadline;
    }
}
