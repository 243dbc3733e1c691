using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation.Hardware;

namespace WirelessHart.Simulation.Bench;

/// <summary>A mote and the sensor beside it, which share a battery.</summary>
internal sealed class SensorNode
{
    private readonly Processor _processor;

    public SensorNode(string name, SimulatedMote mote, Sensor sensor, Processor processor)
    {
        (Name, Mote, Sensor, _processor) = (name, mote, sensor, processor);
        processor.Attach(mote.ToSensor, sensor.OnBytes);
    }

    public string Name { get; }

    public SimulatedMote Mote { get; }

    public Sensor Sensor { get; }

    public bool IsOperational => Mote.State == MoteState.Operational;

    public void PowerOn()
    {
        if (!Mote.HasPower)
        {
            Mote.PowerOn();
            Sensor.Restart();
            _processor.Start(Sensor.Poll);
        }
    }

    public void PowerOff()
    {
        Mote.PowerOff();
        Mote.FromSensor.Discard();
        _processor.Stop();
    }
}
