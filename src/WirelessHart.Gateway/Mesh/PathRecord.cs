namespace WirelessHart.Gateway.Mesh;

/// <summary>What two devices have reported about the radio path between them.</summary>
internal sealed class PathRecord(DeviceRecord first, DeviceRecord second, AirQuality air)
{
    /// <summary>Below this quality, a path is worth some trouble to avoid.</summary>
    public const double Weak = 0.45;

    /// <summary>The qualities of a device's paths to its parents should add up to this.</summary>
    public const double GoodConnection = 0.7;

    // Before any traffic, quality is guessed from the level: a Rayleigh-faded path above a receiver's threshold, in a
    // plant that spoils some frames at any level.
    private const double Threshold = -92;
    private const double BestGuess = 0.85;

    // In dB. The fewer frames arrive, the higher a path reads, and one that only one end goes on reporting has few.
    private const double HeardByBoth = 0.75;
    private const double HeardByOne = 3;

    // The guess counts as this many attempts, and old attempts fade so that about this many are remembered.
    private const double GuessWeight = 12;
    private const double Memory = 200;

    private double _attempts;
    private double _successes;
    private double _guess;
    private long _reportsOfFirst;
    private long _reportsOfSecond;

    /// <summary>The signal level in dBm.</summary>
    public double Level { get; private set; } = double.NaN;

    /// <summary>The share of attempts expected to be acknowledged.</summary>
    public double Quality =>
        Math.Max(0.02, (_successes + (GuessWeight * _guess * air.Factor)) / (_attempts + GuessWeight));

    /// <summary>
    /// The attempts that a packet needs, squared: a weak path also takes more cells, and fails sooner.
    /// </summary>
    public double Cost => 1 / (Quality * Quality);

    /// <summary>After a failure, the path is not chosen again until then.</summary>
    public long AvoidedUntil { get; set; }

    public static double QualityAt(double level) => BestGuess * Math.Exp(-Math.Pow(10, (Threshold - level) / 10));

    public DeviceRecord Other(DeviceRecord one) => one == first ? second : first;

    public void Hear(DeviceRecord reporter, int level)
    {
        Level = double.IsNaN(Level) ? level : (Level + level) / 2;
        (reporter == first ? ref _reportsOfFirst : ref _reportsOfSecond)++;
        _guess = QualityAt(Level - (_reportsOfFirst > 0 && _reportsOfSecond > 0
            ? HeardByBoth
            : Math.Min(HeardByOne, _reportsOfFirst + _reportsOfSecond)));
    }

    public void Count(int attempts, int failures)
    {
        air.Count(attempts * _guess, attempts - failures);
        double kept = Math.Exp(-attempts / Memory);
        _attempts = (_attempts * kept) + attempts;
        _successes = (_successes * kept) + Math.Max(0, attempts - failures);
    }
}
