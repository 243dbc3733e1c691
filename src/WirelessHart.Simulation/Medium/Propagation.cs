using WirelessHart.Simulation.Core;

namespace WirelessHart.Simulation.Medium;

/// <summary>The physics of the bench: how a signal weakens, and when it can still be read. Levels are in dBm.</summary>
internal static class Propagation
{
    /// <summary>The 802.15.4 channels from 11 to 26. WirelessHART uses the first 15.</summary>
    public const int Channels = 16;

    /// <summary>The most that the module can send.</summary>
    public const int MaxPower = 8;

    /// <summary>With this noise, half of the longest frames are lost at about −94 dBm.</summary>
    public const double NoiseFloor = -96;

    /// <summary>From this level on, a clear-channel assessment finds the channel busy.</summary>
    public const double BusyLevel = -80;

    /// <summary>A path whose mean level at full power is below this is left out of the air.</summary>
    public const double WeakestPath = -104;

    /// <summary>The spread in dB of a path's level from one frame to the next.</summary>
    public const double FrameFading = 2;

    // What a real receiver needs beyond an ideal one, in dB.
    private const double ReceiverLoss = 3;

    private const double LowestRatio = -4;
    private const int StepsPerDecibel = 8;

    private static readonly double[] LogOfBitSurvival =
        [.. Enumerable.Range(0, 12 * StepsPerDecibel).Select(step => Math.Log(1 - BitErrorRate(step)))];

    public static double ToMilliwatts(double level) => Math.Exp(level * (Math.Log(10) / 10));

    public static double ToDecibels(double ratio) => 10 * Math.Log10(ratio);

    /// <summary>
    /// Among steel there is no line of sight, so each channel of a path has a Rayleigh fade of its own.
    /// </summary>
    public static float[] ChannelGains(double meanGain, SeededRandom random)
    {
        var gains = new float[Channels];
        for (int channel = 0; channel < Channels; channel++)
        {
            gains[channel] = (float)(meanGain + ToDecibels(1e-4 - Math.Log(1 - random.NextDouble())));
        }

        return gains;
    }

    /// <summary>The chance that a frame has no wrong bit, given its signal-to-noise ratio in dB.</summary>
    public static double Survival(double ratio, int bytes)
    {
        double step = (ratio - LowestRatio) * StepsPerDecibel;
        return step < 0 ? 0 : step >= LogOfBitSurvival.Length ? 1 : Math.Exp(8 * bytes * LogOfBitSurvival[(int)step]);
    }

    // Sixteen orthogonal symbols of 32 chips, detected non-coherently.
    private static double BitErrorRate(int step)
    {
        double ratio = ToMilliwatts(LowestRatio + ((double)step / StepsPerDecibel) - ReceiverLoss);
        double sum = 0, ways = 16;
        for (int k = 2; k <= 16; k++)
        {
            ways = ways * (17 - k) / k;
            sum += (k % 2 == 0 ? ways : -ways) * Math.Exp(20 * ratio * ((1.0 / k) - 1));
        }

        return sum / 30;
    }
}
