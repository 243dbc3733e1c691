namespace WirelessHart.Simulation.Medium;

/// <summary>The way between two radios. It is the same in both directions.</summary>
/// <param name="gains">In dB, for each channel.</param>
/// <param name="loss">The chance that a frame is spoilt however strong it is.</param>
internal sealed class RadioPath(float[] gains, double loss)
{
    public float[] Gains { get; } = gains;

    public double Loss { get; set; } = loss;

    /// <summary>Nothing at all gets through a blocked path.</summary>
    public bool Blocked { get; set; }

    /// <summary>A path that is the same on every channel.</summary>
    /// <param name="level">The level in dBm at which a frame sent at full power arrives.</param>
    /// <param name="loss">The chance that a frame is spoilt.</param>
    public static RadioPath Flat(double level = -60, double loss = 0) =>
        new([.. Enumerable.Repeat((float)(level - Propagation.MaxPower), Propagation.Channels)], loss);
}
