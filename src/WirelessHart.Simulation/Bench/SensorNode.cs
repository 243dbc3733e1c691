using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation.Hardware;

namespace WirelessHart.Simulation.Bench;

/// <summary>A mote and its sensor, which share a battery.</summary>
internal sealed class SensorNode
{
    private readonly Processor? _processor;
    private readonly IStorage? _flash;
    private Processor.Input? _onBytes;

    /// <summary>A standalone mote, with the sensor inside it.</summary>
    public SensorNode(string name, SimulatedMote mote, Sensor sensor)
    {
        (Name, Mote, Sensor) = (name, mote, sensor);
        mote.Load = sensor.StartInMote;
    }

    /// <summary>A serial-mode mote, with the sensor on a processor and flash of its own.</summary>
    public SensorNode(string name, SimulatedMote mote, Sensor sensor, Processor processor, IStorage flash)
    {
        (Name, Mote, Sensor, _processor, _flash) = (name, mote, sensor, processor, flash);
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
            (_onBytes, Func<long, long> poll) = Sensor.StartBesideMote(Mote.FromSensor, _flash!);
            _processor.Start(poll);
        }
    }

    public void PowerOff()
    {
        Mote.PowerOff();
        Mote.FromSensor.Discard();
        _processor?.Stop();
    }
}
