using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Radio;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Engine;
using WirelessHart.Simulation.Medium;

namespace WirelessHart.Simulation.Hardware;

/// <summary>Makes the firmware of a module each time that it starts.</summary>
internal delegate ISlotEngine EngineFactory(ITransceiver radio, IUart uart);

/// <summary>
/// A radio module: a slot engine, its crystal, its radio on the air, and the serial line to its host.
/// </summary>
internal sealed class SimulatedModule : Timed, IRadioListener
{
    private readonly EventQueue _queue;
    private readonly EngineFactory _makeEngine;
    private readonly Crystal _clock;
    private readonly Alarm _deadline;
    private ISlotEngine? _engine;
    private long _poweredTime;
    private long _poweredAt;

    /// <summary>The module is off until <see cref="PowerOn"/>.</summary>
    public SimulatedModule(Air air, double partsPerMillion, SeededRandom random, EngineFactory? makeEngine = null)
    {
        _queue = air.Queue;
        _makeEngine = makeEngine ?? Model;
        _clock = new Crystal(air.Queue, partsPerMillion);
        _deadline = air.Queue.NewAlarm(this);
        Radio = new SimulatedRadio(air, _clock, this);
        FromHost = new SimulatedUart(air.Queue, RadioLink.DefaultBaudRate, random.Fork()) { Receiver = OnLinkBytes };
        ToHost = new SimulatedUart(air.Queue, RadioLink.DefaultBaudRate, random.Fork());
    }

    public SimulatedRadio Radio { get; }

    /// <summary>The line on which the host writes.</summary>
    public SimulatedUart FromHost { get; }

    /// <summary>The line on which the host sets its receiver.</summary>
    public SimulatedUart ToHost { get; }

    public bool HasPower => _engine != null;

    /// <summary>For how many microseconds it has had power.</summary>
    public long PoweredTime => _poweredTime + (_engine != null ? _queue.Now - _poweredAt : 0);

    public static ISlotEngine Model(ITransceiver radio, IUart uart) =>
        new SlotEngine(radio, uart, ProcessorAes.Fastest, SlicedCrc32.Instance);

    /// <summary>Starts the firmware afresh, so this also resets a module that is on.</summary>
    public void PowerOn()
    {
        PowerOff();
        _clock.Restart();
        _poweredAt = _queue.Now;
        _engine = _makeEngine(Radio, ToHost);
        Poll(_clock.Now);
    }

    public void PowerOff()
    {
        _poweredTime = PoweredTime;
        _engine = null;
        _deadline.Cancel();
        Radio.Off();
        ToHost.Discard();
    }

    public override void OnAlarm() => Poll(_clock.Now);

    void IRadioListener.OnTransmitted(bool channelBusy, long now)
    {
        _engine!.OnTransmitted(channelBusy, now);
        Poll(now);
    }

    void IRadioListener.OnReceived(byte[] frame, int length, bool crcOk, long start, int rsl, long now)
    {
        _engine!.OnReceived(frame, length, crcOk, start, rsl, now);
        Poll(now);
    }

    void IRadioListener.OnSilence(long now)
    {
        _engine!.OnSilence(now);
        Poll(now);
    }

    private void OnLinkBytes(byte[] buffer, int offset, int count)
    {
        if (_engine != null)
        {
            long now = _clock.Now;
            _engine.OnLinkBytes(buffer, offset, count, now);
            Poll(now);
        }
    }

    private void Poll(long now) => _deadline.Set(_clock.ToTrue(_engine!.Poll(now)));
}
