using WirelessHart.Simulation.Core;

namespace WirelessHart.Simulation.Medium;

/// <summary>How fast a signal weakens on a site: log-distance path loss with log-normal shadowing.</summary>
/// <param name="Name">As users write it.</param>
/// <param name="LossExponent">The loss for each tenfold distance, in tens of dB.</param>
internal sealed record Obstruction(string Name, double LossExponent)
{
    /// <summary>The mean level in dBm from which a path counts as usable.</summary>
    public const double UsableLevel = -86;

    /// <summary>The spread in dB between paths of one length.</summary>
    public const double Shadowing = 4;

    private const double LossAtOneMetre = 40;

    /// <summary>That of the generated plant, and of any site that names no class. Its range is 35 m.</summary>
    public static Obstruction Usual { get; } = new("usual", 3.5);

    /// <summary>Each is fitted to the range that Emerson's planning rules give for it.</summary>
    public static IReadOnlyList<Obstruction> Classes { get; } =
        [WithRange("heavy", 30), WithRange("medium", 76), WithRange("clear", 225)];

    /// <summary>The distance in metres at which the mean path is just usable.</summary>
    public double Range => DistanceAt(UsableLevel);

    /// <exception cref="FormatException">With a message that reads on from the name of a setting.</exception>
    public static Obstruction Parse(string name) =>
        Classes.FirstOrDefault(known => known.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw new FormatException($"is one of {string.Join(", ", Classes.Select(known => known.Name))}");

    /// <summary>Beyond this distance not even the luckiest path reaches the weakest level that is simulated.</summary>
    public double Horizon(double antennaGains) =>
        DistanceAt(Propagation.WeakestPath - (3.5 * Shadowing) - antennaGains);

    /// <summary>The mean over all paths of a length, as a negative gain in dB.</summary>
    public double GainAt(double metres) => -LossAtOneMetre - (10 * LossExponent * Math.Log10(Math.Max(1, metres)));

    /// <summary>The gain of one path of that length.</summary>
    public double DrawGain(double metres, SeededRandom random) => GainAt(metres) + (Shadowing * random.Normal());

    private static Obstruction WithRange(string name, double metres) =>
        new(name, (Propagation.MaxPower - UsableLevel - LossAtOneMetre) / (10 * Math.Log10(metres)));

    private double DistanceAt(double level) =>
        Math.Pow(10, (Propagation.MaxPower - level - LossAtOneMetre) / (10 * LossExponent));
}
