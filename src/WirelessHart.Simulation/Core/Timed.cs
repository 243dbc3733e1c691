namespace WirelessHart.Simulation.Core;

/// <summary>
/// What an <see cref="Alarm"/> wakes. The parts that every mote has derive from this: in a large plant, a delegate
/// would be one more read from main memory for each event.
/// </summary>
internal abstract class Timed
{
    public abstract void OnAlarm();
}
