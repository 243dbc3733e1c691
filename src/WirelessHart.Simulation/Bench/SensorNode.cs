using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation.Hardware;

namespace WirelessHart.Simulation.Bench;

/// <summary>A mote and its sensor, which share a battery.</summary>
internal sealed class SensorNode
{
    private readonly Processor? _processor;
    private readonly IStorage? _flash;
    private readonly (IHandshakePins? Sending, IHandshakePins Receiving) _pins;
    private Processor.Input? _onBytes;

    /// <summary>A standalone mote, with the sensor inside it.</summary>
    public SensorNode(string name, SimulatedMote mote, Sensor sensor)
    {
        (Name, Mote, Sensor) = (name, mote, sensor);
        mote.Load = sensor.StartInMote;
        mote.Processor.Sleeps = true;
    }

    /// <summary>A serial-mode mote, with the sensor on a processor and flash of its own. They use mode 2.</summary>
    public SensorNode(string name, SimulatedMote mote, Sensor sensor, Processor processor, IStorage flash)
    {
        (Name, Mote, Sensor, _processor, _flash) = (name, mote, sensor, processor, flash);
        mote.Pins.SerialMode = 2;
        mote.Processor.Sleeps = true;
        _pins = mote.Pins.ConnectHost(processor);
        processor.Attach(mote.ToSensor, (buffer, offset, count, now) => _onBytes!(buffer, offset, count, now));
    }

    public string Name { get; }

    public SimulatedMote Mote { get; }

    public Sensor Sensor { get; }

    public bool IsOperational => Mote.State == MoteState.Operational;

    public void PowerOn()
    {
        if (Mote.HasPower)
        {
            return;
        }

        Mote.PowerOn();
        if (_processor != null)
        {
            var line = new HandshakeLine(Mote.FromSensor, Mote.FromSensor.BaudRate, _pins.Sending, _pins.Receiving);
            (_onBytes, Func<long, long> poll) = Sensor.StartBesideMote(line, _flash!);
            _processor.Start(now => Math.Min(poll(now), line.Poll(now)));
        }
    }

    public void PowerOff()
    {
        Mote.PowerOff();
        Mote.FromSensor.Discard();
        Mote.Pins.RxRts.Set(false);
        Mote.Pins.TxCts.Set(false);
        _processor?.Stop();
    }
}
