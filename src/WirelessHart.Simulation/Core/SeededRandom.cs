using WirelessHart.Protocol.Ports;

namespace WirelessHart.Simulation.Core;

/// <summary>SplitMix64. Unlike <see cref="Random"/>, its sequence for a seed is the same in every .NET.</summary>
internal sealed class SeededRandom(long seed) : IRandom
{
    private ulong _state = (ulong)seed;

    /// <summary>A generator of its own for one part, so that what the part draws does not disturb the others.</summary>
    public SeededRandom Fork() => new((long)Next());

    public int Below(int limit) => (int)(((Next() >> 32) * (ulong)limit) >> 32);

    /// <summary>From 0 up to, but not including, 1.</summary>
    public double NextDouble() => (long)(Next() >> 11) * (1.0 / (1L << 53));

    public bool Chance(double probability) => probability > 0 && NextDouble() < probability;

    /// <summary>Close to a standard normal value: the sum of four uniform ones, so never beyond ±3.5.</summary>
    public double Normal()
    {
        ulong bits = Next();
        long sum = (long)((bits & 0xFFFF) + ((bits >> 16) & 0xFFFF) + ((bits >> 32) & 0xFFFF) + (bits >> 48));
        return (sum - (2 * 0xFFFF)) * (1.7320508075688772 / 0x10000);
    }

    private ulong Next()
    {
        ulong value = _state += 0x9E3779B97F4A7C15;
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }
}
