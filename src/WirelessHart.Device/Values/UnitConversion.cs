namespace WirelessHart.Device.Values;

/// <summary>Converts between units of one dimension. The table is code, which stays in flash.</summary>
internal static class UnitConversion
{
    public static bool Converts(int from, int to) => BaseOf((Unit)from) == BaseOf((Unit)to);

    /// <summary>Whether the units belong to the SI or are accepted for use with it.</summary>
    public static bool IsSi(int units) =>
        (Unit)units is (>= Unit.Ohm and <= Unit.Milliampere) or Unit.Percent or Unit.PH
        or Unit.None or Unit.Bar or Unit.Millibar or Unit.Pascal or Unit.Kilopascal or Unit.Megapascal or Unit.Celsius
        or Unit.Kelvin or Unit.LitrePerMinute or Unit.CubicMetrePerHour or Unit.LitrePerSecond or Unit.MetrePerSecond
        or Unit.Litre or Unit.CubicMetre or Unit.Metre or (>= Unit.Centimetre and <= Unit.Day) or Unit.Gram
        or Unit.Kilogram or Unit.Millivolt or Unit.Volt;

    /// <summary>Converts a value or, without the offsets of temperature scales, a difference.</summary>
    public static float Convert(float value, int from, int to, bool difference)
    {
        if (from == to)
        {
            return value;
        }

        double inBase = (value - (difference ? 0 : Zero((Unit)from))) * Size((Unit)from);
        return (float)((inBase / Size((Unit)to)) + (difference ? 0 : Zero((Unit)to)));
    }

    private static Unit BaseOf(Unit units) => units switch
    {
        Unit.InchOfWater or Unit.Psi or Unit.Bar or Unit.Millibar or Unit.Kilopascal or Unit.Atmosphere
            or Unit.Megapascal => Unit.Pascal,
        Unit.Fahrenheit or Unit.Rankine or Unit.Kelvin => Unit.Celsius,
        Unit.GallonPerMinute or Unit.LitrePerMinute or Unit.CubicMetrePerHour => Unit.LitrePerSecond,
        Unit.FootPerSecond => Unit.MetrePerSecond,
        Unit.Gallon or Unit.CubicMetre => Unit.Litre,
        Unit.Foot or Unit.Inch or Unit.Centimetre or Unit.Millimetre => Unit.Metre,
        Unit.Minute or Unit.Hour or Unit.Day => Unit.Second,
        Unit.Gram or Unit.Pound => Unit.Kilogram,
        Unit.Millivolt => Unit.Volt,
        _ => units,
    };

    private static double Size(Unit units) => units switch
    {
        Unit.Millimetre or Unit.Gram or Unit.Millivolt => 1e-3,
        Unit.Centimetre => 1e-2,
        Unit.Millibar => 1e2,
        Unit.Kilopascal or Unit.CubicMetre => 1e3,
        Unit.Bar => 1e5,
        Unit.Megapascal => 1e6,
        Unit.InchOfWater => 248.641,
        Unit.Psi => 6894.757293168,
        Unit.Atmosphere => 101325,
        Unit.Fahrenheit or Unit.Rankine => 5.0 / 9,
        Unit.Gallon => 3.785411784,
        Unit.GallonPerMinute => 3.785411784 / 60,
        Unit.LitrePerMinute => 1.0 / 60,
        Unit.CubicMetrePerHour => 1 / 3.6,
        Unit.Foot or Unit.FootPerSecond => 0.3048,
        Unit.Inch => 0.0254,
        Unit.Minute => 60,
        Unit.Hour => 3600,
        Unit.Day => 86400,
        Unit.Pound => 0.45359237,
        _ => 1,
    };

    // What each temperature scale reads at 0 °C.
    private static double Zero(Unit units) => units switch
    {
        Unit.Fahrenheit => 32,
        Unit.Rankine => 491.67,
        Unit.Kelvin => 273.15,
        _ => 0,
    };
}
