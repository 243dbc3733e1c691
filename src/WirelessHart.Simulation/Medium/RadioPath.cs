namespace WirelessHart.Simulation.Medium;

/// <summary>The way from one radio to another. It is its own way back, unless it has been given another.</summary>
internal sealed class RadioPath
{
    // Too weak to be read, or to disturb anything.
    private const float Silent = -200;

    // From this many dB above the noise, not even a faded frame has a wrong bit.
    private const double ClearRatio = 15;

    // For each channel of a measured path, the share of frames that arrive.
    private readonly float[]? _deliveries;
    private bool _blocked;

    /// <param name="gains">In dB, for each channel.</param>
    /// <param name="loss">The chance that a frame is spoilt however strong it is.</param>
    public RadioPath(float[] gains, double loss)
        : this(gains, loss, null)
    {
    }

    private RadioPath(float[] gains, double loss, float[]? deliveries) =>
        (Gains, Loss, _deliveries, Back) = (gains, loss, deliveries, this);

    public float[] Gains { get; }

    public double Loss { get; set; }

    public RadioPath Back { get; private set; }

    /// <summary>Nothing at all gets through a blocked path, in either direction.</summary>
    public bool Blocked
    {
        get => _blocked;
        set => _blocked = Back._blocked = value;
    }

    /// <summary>A path that is the same on every channel.</summary>
    /// <param name="level">The level in dBm at which a frame sent at full power arrives.</param>
    /// <param name="loss">The chance that a frame is spoilt.</param>
    public static RadioPath Flat(double level = -60, double loss = 0) =>
        new([.. Enumerable.Repeat((float)(level - Propagation.MaxPower), Propagation.Channels)], loss);

    /// <summary>A path that is silent on each channel until it is given a measurement.</summary>
    public static RadioPath Measured() =>
        new([.. Enumerable.Repeat(Silent, Propagation.Channels)], 0, new float[Propagation.Channels]);

    /// <summary>Makes this path and another each other's way back.</summary>
    public RadioPath WithBack(RadioPath back)
    {
        (Back, back.Back) = (back, this);
        return this;
    }

    /// <summary>A path that follows this one's measurements in both directions, but is blocked by itself.</summary>
    public RadioPath Twin() => Back == this ? OneWayTwin() : OneWayTwin().WithBack(Back.OneWayTwin());

    /// <summary>Sets a measured path's level at full power, and the share of frames that arrive.</summary>
    public void Measure(int channel, float level, float delivery) =>
        (Gains[channel], _deliveries![channel]) = (delivery > 0 ? level - Propagation.MaxPower : Silent, delivery);

    public double LossOn(int channel) => _deliveries == null ? Loss : 1 - ((1 - Loss) * _deliveries[channel]);

    /// <summary>
    /// The noise in dBm against which a frame is read while nobody else sends. A measured delivery already includes
    /// what a weak level costs, so there the noise is put low enough not to take that toll twice.
    /// </summary>
    public double FloorOn(int channel) => _deliveries?[channel] > 0
        ? Math.Min(Propagation.NoiseFloor, Propagation.MaxPower + Gains[channel] - ClearRatio)
        : Propagation.NoiseFloor;

    private RadioPath OneWayTwin() => new(Gains, Loss, _deliveries);
}
