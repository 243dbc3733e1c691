namespace WirelessHart.Device;

/// <summary>
/// Engineering units (Common Table 2). Any other code may be cast to this type, but does not convert.
/// </summary>
public enum Unit
{
    /// <summary>inH₂O at 68 °F.</summary>
    InchOfWater = 1,

    /// <summary>lbf/in².</summary>
    Psi = 6,

    /// <summary>bar.</summary>
    Bar = 7,

    /// <summary>mbar.</summary>
    Millibar = 8,

    /// <summary>Pa.</summary>
    Pascal = 11,

    /// <summary>kPa.</summary>
    Kilopascal = 12,

    /// <summary>atm.</summary>
    Atmosphere = 14,

    /// <summary>MPa.</summary>
    Megapascal = 237,

    /// <summary>°C.</summary>
    Celsius = 32,

    /// <summary>°F.</summary>
    Fahrenheit = 33,

    /// <summary>°R.</summary>
    Rankine = 34,

    /// <summary>K.</summary>
    Kelvin = 35,

    /// <summary>US gal/min.</summary>
    GallonPerMinute = 16,

    /// <summary>l/min.</summary>
    LitrePerMinute = 17,

    /// <summary>m³/h.</summary>
    CubicMetrePerHour = 19,

    /// <summary>l/s.</summary>
    LitrePerSecond = 24,

    /// <summary>ft/s.</summary>
    FootPerSecond = 20,

    /// <summary>m/s.</summary>
    MetrePerSecond = 21,

    /// <summary>US gal.</summary>
    Gallon = 40,

    /// <summary>l.</summary>
    Litre = 41,

    /// <summary>m³.</summary>
    CubicMetre = 43,

    /// <summary>ft.</summary>
    Foot = 44,

    /// <summary>m.</summary>
    Metre = 45,

    /// <summary>in.</summary>
    Inch = 47,

    /// <summary>cm.</summary>
    Centimetre = 48,

    /// <summary>mm.</summary>
    Millimetre = 49,

    /// <summary>min.</summary>
    Minute = 50,

    /// <summary>s.</summary>
    Second = 51,

    /// <summary>h.</summary>
    Hour = 52,

    /// <summary>d.</summary>
    Day = 53,

    /// <summary>g.</summary>
    Gram = 60,

    /// <summary>kg.</summary>
    Kilogram = 61,

    /// <summary>lb.</summary>
    Pound = 63,

    /// <summary>mV.</summary>
    Millivolt = 36,

    /// <summary>V.</summary>
    Volt = 58,

    /// <summary>Ω.</summary>
    Ohm = 37,

    /// <summary>Hz.</summary>
    Hertz = 38,

    /// <summary>mA.</summary>
    Milliampere = 39,

    /// <summary>%.</summary>
    Percent = 57,

    /// <summary>pH.</summary>
    PH = 59,

    /// <summary>A plain number.</summary>
    None = 251,
}
