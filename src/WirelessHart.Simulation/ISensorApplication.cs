using WirelessHart.Protocol;

namespace WirelessHart.Simulation;

/// <summary>
/// The program of a sensor processor, as the simulator runs it. Times are microseconds on its own clock.
/// </summary>
public interface ISensorApplication
{
    /// <summary>Takes bytes from the mote. <see cref="Poll"/> follows.</summary>
    void OnBytes(byte[] buffer, int offset, int count, long now);

    /// <summary>Does what is due, and returns when to be called again, or <see cref="Time.Never"/>.</summary>
    long Poll(long now);
}
