using WirelessHart.Protocol;

namespace WirelessHart.Simulation.Core;

/// <summary>A timer of an <see cref="EventQueue"/>. It fires once for each time that it is set.</summary>
internal readonly struct Alarm(EventQueue queue, int id)
{
    /// <summary>
    /// Replaces the earlier setting. A time in the past means now, and <see cref="Time.Never"/> cancels.
    /// </summary>
    public void Set(long time) => queue.Set(id, time);

    public void Cancel() => queue.Set(id, Time.Never);
}
