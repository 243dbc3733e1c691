using WirelessHart.Protocol;

namespace WirelessHart.Simulation.Core;

/// <summary>A device's own clock: microseconds since it started, running a little fast or slow.</summary>
internal sealed class Crystal(EventQueue queue, double partsPerMillion = 0)
{
    public const double WorstPartsPerMillion = 20;

    private readonly double _error = partsPerMillion / 1e6;
    private readonly double _inverseError = partsPerMillion / (1e6 + partsPerMillion);
    private long _startedAt = queue.Now;

    public long Now => ToLocal(queue.Now);

    public static double RandomError(SeededRandom random) => ((2 * random.NextDouble()) - 1) * WorstPartsPerMillion;

    public void Restart() => _startedAt = queue.Now;

    public long ToLocal(long trueTime) => Reading(trueTime - _startedAt);

    /// <summary>The first true time at which this clock reads at least <paramref name="localTime"/>.</summary>
    public long ToTrue(long localTime)
    {
        if (localTime > Time.Never / 2)
        {
            return Time.Never;
        }

        long elapsed = localTime - double.ConvertToIntegerNative<long>(localTime * _inverseError) - 1;
        while (Reading(elapsed) < localTime)
        {
            elapsed++;
        }

        return _startedAt + elapsed;
    }

    private long Reading(long elapsed) => elapsed + double.ConvertToIntegerNative<long>(elapsed * _error);
}
