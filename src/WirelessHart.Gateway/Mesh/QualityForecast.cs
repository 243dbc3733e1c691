namespace WirelessHart.Gateway.Mesh;

/// <summary>
/// Guesses the quality of a path that has not been tried, from how the site's other paths of its kind have done. A
/// signal level alone misleads: it is the mean of the frames that arrived, so a path can be loud and mostly fail.
/// </summary>
internal sealed class QualityForecast
{
    // The first guess is a Rayleigh-faded path above a receiver's threshold, in a plant that spoils some frames.
    private const double Threshold = -93;
    private const double BestGuess = 0.85;

    // A kind is a band of levels, heard by one end or by both.
    private const int WeakestBand = -100;
    private const int BandWidth = 6;
    private const int Bands = 9;

    // In paths: what the first guess counts for, and how many a kind and the whole site remember.
    private const double GuessWeight = 2;
    private const double KindMemory = 20;
    private const double SiteMemory = 100;

    private readonly Record[] _kinds = new Record[2 * Bands];
    private Record _site;

    public static double FirstGuess(double level) => BestGuess * Math.Exp(-Math.Pow(10, (Threshold - level) / 10));

    public static int KindOf(double level, bool heardByBoth) =>
        Math.Clamp((int)(level - WeakestBand) / BandWidth, 0, Bands - 1) + (heardByBoth ? Bands : 0);

    public double Guess(double level, bool heardByBoth) => Guess(KindOf(level, heardByBoth), FirstGuess(level));

    public double Guess(int kind, double firstGuess) =>
        Math.Min(BestGuess, firstGuess * _kinds[kind].Factor(Math.Min(1, _site.Factor(1))));

    /// <summary>Takes the outcome of a path, with a weight of up to 1.</summary>
    public void Learn(int kind, double weight, double firstGuess, double quality)
    {
        _kinds[kind] = _kinds[kind].With(weight * firstGuess, weight * quality, KindMemory);
        _site = _site.With(weight * firstGuess, weight * quality, SiteMemory);
    }

    private readonly record struct Record(double Promised, double Achieved)
    {
        public double Factor(double otherwise) => (Achieved + (GuessWeight * otherwise)) / (Promised + GuessWeight);

        public Record With(double promised, double achieved, double memory)
        {
            double kept = Math.Exp(-promised / memory);
            return new((Promised * kept) + promised, (Achieved * kept) + achieved);
        }
    }
}
