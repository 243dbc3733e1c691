using WirelessHart.Protocol.Air;

namespace WirelessHart.Simulation.Medium;

/// <summary>What a survey of a path would find while nothing else is on the air.</summary>
/// <param name="Stability">The share of attempts that are acknowledged, over the channels in use.</param>
/// <param name="Level">The mean level in dBm of the frames that arrive, or of all if hardly any do.</param>
internal readonly record struct PathSurvey(double Stability, double Level)
{
    private const int ChannelsInUse = Propagation.Channels - 1;
    private const int ReadingLength = 64;
    private const int AckLength = 19;

    // Three equally likely fades with the spread of a frame's.
    private static readonly double[] Fades = [-1.22 * Propagation.FrameFading, 0, 1.22 * Propagation.FrameFading];

    public static PathSurvey Of(RadioPath path)
    {
        double stability = 0, levels = 0, weights = 0;
        for (int channel = 0; channel < ChannelsInUse; channel++)
        {
            double arrives = Delivery(path, channel, ReadingLength), weight = arrives + 1e-6;
            stability += arrives * Delivery(path.Back, channel, AckLength) / ChannelsInUse;
            levels += weight * (Propagation.MaxPower + path.Gains[channel]);
            weights += weight;
        }

        return new PathSurvey(path.Blocked ? 0 : stability, levels / weights);
    }

    private static double Delivery(RadioPath path, int channel, int length)
    {
        double ratio = Propagation.MaxPower + path.Gains[channel] - path.FloorOn(channel), survivals = 0;
        foreach (double fade in Fades)
        {
            survivals += Propagation.Survival(ratio + fade, length + Dlpdu.CrcLength);
        }

        return survivals / Fades.Length * (1 - path.LossOn(channel));
    }
}
