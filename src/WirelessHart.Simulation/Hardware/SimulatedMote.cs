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
internal sealed class SimulatedMote : IBoard
{
    public const int SensorBaudRate = 115_200;

    /// <summary>From power or a reset to the firmware's first instruction.</summary>
    public const long BootTime = 200 * Time.Millisecond;

    private readonly EventQueue _queue;
    private readonly Alarm _boot;
    private Firmware? _firmware;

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
        IUart host = Processor.Connect(FromSensor, ToSensor, RunTimes.HostByte, OnHostBytes);
        IUart radio = Processor.Connect(
            Module.ToHost, Module.FromHost, RunTimes.RadioByte,
            (buffer, offset, count, now) => _firmware!.OnRadioBytes(buffer, offset, count, now));
        Ports = new MotePorts(
            host, radio, Processor.Timed(Flash), Processor.Timed(ProcessorAes.Fastest), SlicedCrc32.Instance,
            forFirmware, this);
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
        Processor.Rest(0);
        _boot.Cancel();
        Module.PowerOff();
        Module.FromHost.Discard();
        ToSensor.Discard();
    }

    /// <summary>What the firmware asks for, and what the reset pin does.</summary>
    public void Reset()
    {
        Processor.Rest(HasPower ? Currents.ProcessorRunning : 0);
        _boot.Set(HasPower ? Math.Max(_queue.Now, Processor.BusyUntil) + BootTime : Time.Never);
    }

    void IBoard.Sleep() => Processor.Rest(Currents.ProcessorDeepSleep);

    long IBoard.TakeTimeStrobe() => Time.Never;

    private void OnHostBytes(byte[] buffer, int offset, int count, long now)
    {
        Processor.Spend(_firmware!.HostInputTime);
        _firmware.OnHostBytes(buffer, offset, count, now);
    }

    private void Boot()
    {
        Boots++;
        _firmware = Load(Ports);
        Processor.Start(_firmware.Poll);
    }
}
