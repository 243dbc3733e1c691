using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Mesh;

/// <summary>What two devices have reported about the radio path between them.</summary>
internal sealed class PathRecord(DeviceRecord first, DeviceRecord second, QualityForecast forecast)
{
    /// <summary>Below this quality, a path counts as failed.</summary>
    public const double Useless = 0.2;

    /// <summary>Below this quality, a path is worth some trouble to avoid.</summary>
    public const double Weak = 0.45;

    /// <summary>The qualities of a device's paths to its parents should add up to this.</summary>
    public const double GoodConnection = 0.7;

    private const double LeastQuality = 0.02;

    // In attempts: what the forecast counts for, how many are remembered, and what a failure alarm counts for.
    private const double GuessWeight = 4;
    private const double Memory = 100;
    private const int AttemptsOfFailure = 24;

    // The attempts after which half of what a path can teach the forecast has been learnt.
    private const double HalfLearnt = 8;

    private const long FirstRest = 5 * 60 * Time.Second;
    private const int MostDoublings = 5;

    private double _attempts;
    private double _successes;
    private double _firstGuess;
    private bool _firstHears;
    private bool _secondHears;
    private int _kind;
    private int _kindWhenTaken;
    private int _timesGivenUp;

    /// <summary>The signal level in dBm.</summary>
    public double Level { get; private set; } = double.NaN;

    /// <summary>The share of attempts expected to be acknowledged.</summary>
    public double Quality { get; private set; }

    /// <summary>
    /// The attempts that a packet needs, squared: a weak path also takes more cells, and fails sooner.
    /// </summary>
    public double Cost => 1 / (Quality * Quality);

    /// <summary>A path that was given up is taken again before then only by a device that has no other.</summary>
    public long RestsUntil { get; private set; }

    private long Rest => FirstRest << Math.Min(_timesGivenUp, MostDoublings);

    public DeviceRecord Other(DeviceRecord one) => one == first ? second : first;

    public void Hear(DeviceRecord reporter, int level)
    {
        Level = double.IsNaN(Level) ? level : (Level + level) / 2;
        (reporter == first ? ref _firstHears : ref _secondHears) = true;
        _firstGuess = QualityForecast.FirstGuess(Level);
        _kind = QualityForecast.KindOf(Level, _firstHears && _secondHears);
        Estimate();
    }

    /// <summary>Call when it gets links. From then on both ends hear each other, so its kind is noted now.</summary>
    public void Take() => _kindWhenTaken = _kind;

    public void Count(int attempts, int failures)
    {
        if (attempts > 0)
        {
            double learnt = (attempts + _attempts) / (attempts + _attempts + HalfLearnt)
                - (_attempts / (_attempts + HalfLearnt));
            forecast.Learn(_kindWhenTaken, learnt, _firstGuess, 1 - ((double)failures / attempts));
            double kept = Math.Exp(-attempts / Memory);
            (_attempts, _successes) = ((_attempts * kept) + attempts, (_successes * kept) + attempts - failures);
            Estimate();
        }
    }

    /// <summary>Notes that nothing gets through any more, whatever did before.</summary>
    public void Fail()
    {
        (_attempts, _successes) = (AttemptsOfFailure, 0);
        Estimate();
    }

    /// <summary>Lets the path rest, each time for twice as long.</summary>
    public void GiveUp(long now)
    {
        RestsUntil = now + Rest;
        _timesGivenUp++;
    }

    /// <summary>Has the attempts on a path that is not in use count for less, since a site changes.</summary>
    public void Age(long now, long elapsed)
    {
        double kept = now < RestsUntil ? 1 : Math.Exp(-(double)elapsed / Rest);
        (_attempts, _successes) = (_attempts * kept, _successes * kept);
        Estimate();
    }

    /// <summary>Forgets the attempts, which say nothing of the path if one end was dead.</summary>
    public void Forget()
    {
        (_attempts, _successes, _timesGivenUp, RestsUntil) = (0, 0, 0, 0);
        Estimate();
    }

    // A path that has not been tried may work however badly its kind does, so it never counts as failed.
    private void Estimate()
    {
        double guess = forecast.Guess(_kind, _firstGuess);
        guess = Math.Max(guess, Useless + (guess / 4));
        Quality = Math.Max(LeastQuality, (_successes + (GuessWeight * guess)) / (_attempts + GuessWeight));
    }
}
