namespace WirelessHart.Device.Values;

/// <summary>Converts between the units of one dimension. Codes are read in a class of Common Table 21.</summary>
internal static class UnitConversion
{
    // Gas flows and then liquid flows, each per second, minute, hour and day.
    private const int FirstTimedFlow = 99;
    private const int LastTimedFlow = 106;

    // A reciprocal scale has no value for zero, and nanoCLR throws on dividing by it.
    private const double LeastDivisor = 1e-6;

    public static bool Converts(Unit from, Unit to) => UnitTable.Dimension(from) == UnitTable.Dimension(to);

    public static bool IsSi(int units, int classification) => UnitTable.IsSi(UnitTable.Find(units, classification));

    public static bool IsVolumeFlow(int classification) =>
        classification is (int)Quantity.VolumeFlow or (>= FirstTimedFlow and <= LastTimedFlow);

    /// <summary>Converts a value or, without the offsets of temperature scales, a difference.</summary>
    public static float Convert(float value, Unit from, Unit to, bool difference)
    {
        if (from == to)
        {
            return value;
        }

        double read = value - (difference ? 0 : UnitTable.Zero(from)), size = UnitTable.Size(from);
        double inBase = !UnitTable.IsReciprocal(from) ? read * size
            : size > 0 ? Divide(size, read)
            : Divide(-size, -read);
        read = UnitTable.IsReciprocal(to) ? Divide(UnitTable.Size(to), inBase) : inBase / UnitTable.Size(to);
        return (float)(read + (difference ? 0 : UnitTable.Zero(to)));
    }

    /// <summary>Whether units have the time base that a class demands, if it demands one.</summary>
    public static bool FitsTimeBase(int units, int classification) =>
        classification is < FirstTimedFlow or > LastTimedFlow
        || UnitTable.TimeBase(UnitTable.Find(units, classification))
            == UnitTable.NthTimeBase((classification - FirstTimedFlow) % 4);

    /// <summary>
    /// The units that a volume flow takes in another class: the same volume over the new time base, or the nearest
    /// volume for which there is a code. Returns −1 if the class does not suit the flow.
    /// </summary>
    public static int Reclassify(int units, int from, int to)
    {
        // A class for liquids has no codes for normal or standard volumes of gas.
        Unit old = UnitTable.Find(units, from), dimension = UnitTable.Dimension(old);
        double volume = Volume(old), nearest = double.MaxValue;
        if (volume == 0 || (to > FirstTimedFlow + 3 && dimension != Unit.LitrePerSecond))
        {
            return -1;
        }

        int best = -1;
        for (int code = 1; code < VariableCode.NotUsed; code++)
        {
            Unit unit = UnitTable.Find(code, to);
            if (UnitTable.Dimension(unit) == dimension && FitsTimeBase(code, to))
            {
                // Any unit that stays within the SI, or outside it, comes before one that does not. So does one of the
                // same time base, and one that hosts know in every class unless the volume is the same.
                double ratio = Volume(unit) / volume, distance = ratio + (1 / ratio);
                distance *= (UnitTable.LiquidVolume(unit) > 0 && distance > 2.001 ? 1e9 : 1)
                    * (UnitTable.TimeBase(unit) == UnitTable.TimeBase(old) ? 1 : 1e9)
                    * (UnitTable.IsSi(unit) == UnitTable.IsSi(old) ? 1 : 1e9);
                best = distance < nearest ? code : best;
                nearest = distance < nearest ? distance : nearest;
            }
        }

        return best;
    }

    private static double Divide(double size, double by) => size / (by < LeastDivisor ? LeastDivisor : by);

    private static double Volume(Unit unit) => UnitTable.Size(unit) * UnitTable.TimeBase(unit);
}
