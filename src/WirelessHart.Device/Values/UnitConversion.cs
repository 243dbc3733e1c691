namespace WirelessHart.Device.Values;

/// <summary>Converts between the units of one dimension. Codes are read in a class of Common Table 21.</summary>
internal static class UnitConversion
{
    // Gas flows and then liquid flows, each per second, minute, hour and day.
    private const int FirstTimedFlow = 99;
    private const int LastTimedFlow = 106;

    public static bool Converts(int from, int to, int classification) =>
        from == to || Dimension(from, classification) == Dimension(to, classification);

    public static bool IsSi(int units, int classification) => UnitTable.IsSi(UnitTable.Find(units, classification));

    public static bool IsVolumeFlow(int classification) =>
        classification is (int)Quantity.VolumeFlow or (>= FirstTimedFlow and <= LastTimedFlow);

    /// <summary>Converts a value or, without the offsets of temperature scales, a difference.</summary>
    public static float Convert(float value, int from, int to, int classification, bool difference)
    {
        if (from == to)
        {
            return value;
        }

        Unit source = UnitTable.Find(from, classification), target = UnitTable.Find(to, classification);
        double inBase = (value - (difference ? 0 : UnitTable.Zero(source))) * UnitTable.Size(source);
        return (float)((inBase / UnitTable.Size(target)) + (difference ? 0 : UnitTable.Zero(target)));
    }

    /// <summary>Whether units have the time base that a class demands, if it demands one.</summary>
    public static bool FitsTimeBase(int units, int classification) =>
        classification is < FirstTimedFlow or > LastTimedFlow
        || UnitTable.TimeBase(UnitTable.Find(units, classification))
            == ((classification - FirstTimedFlow) % 4) switch { 0 => 1, 1 => 60, 2 => 3600, _ => 86400 };

    /// <summary>
    /// The units that a volume flow takes in another class: the same volume over the new time base, or the nearest
    /// volume for which there is a code. Returns −1 if the class does not suit the flow.
    /// </summary>
    public static int Reclassify(int units, int from, int to)
    {
        // A class for liquids has no codes for normal or standard volumes of gas.
        Unit dimension = Dimension(units, from);
        double volume = Volume(units, from), nearest = double.MaxValue;
        if (volume == 0 || (to > FirstTimedFlow + 3 && dimension != Unit.LitrePerSecond))
        {
            return -1;
        }

        int best = -1;
        for (int code = 1; code < VariableCode.NotUsed; code++)
        {
            if (Dimension(code, to) == dimension && FitsTimeBase(code, to))
            {
                // Any unit that stays within the SI, or outside it, comes before one that does not.
                double ratio = Volume(code, to) / volume;
                double distance = (ratio + (1 / ratio)) * (IsSi(code, to) == IsSi(units, from) ? 1 : 1e9);
                best = distance < nearest ? code : best;
                nearest = distance < nearest ? distance : nearest;
            }
        }

        return FitsTimeBase(units, to) ? units : best;
    }

    private static Unit Dimension(int units, int classification) =>
        UnitTable.Dimension(UnitTable.Find(units, classification));

    private static double Volume(int units, int classification)
    {
        Unit unit = UnitTable.Find(units, classification);
        return UnitTable.Size(unit) * UnitTable.TimeBase(unit);
    }
}
