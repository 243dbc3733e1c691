namespace WirelessHart.Device;

/// <summary>
/// Engineering units (Common Table 2). Any other code may be cast to this type. Codes 170 to 219 have no names, since
/// their meaning depends on the variable's <see cref="Quantity"/>.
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

    /// <summary>inHg at 0 °C.</summary>
    InchOfMercury = 2,

    /// <summary>ftH₂O at 68 °F.</summary>
    FootOfWater = 3,

    /// <summary>mmH₂O at 68 °F.</summary>
    MillimetreOfWater = 4,

    /// <summary>mmHg at 0 °C.</summary>
    MillimetreOfMercury = 5,

    /// <summary>gf/cm².</summary>
    GramPerSquareCentimetre = 9,

    /// <summary>kgf/cm².</summary>
    KilogramPerSquareCentimetre = 10,

    /// <summary>Torr.</summary>
    Torr = 13,

    /// <summary>inH₂O at 60 °F.</summary>
    InchOfWaterAt60F = 145,

    /// <summary>inH₂O at 4 °C.</summary>
    InchOfWaterAt4C = 238,

    /// <summary>mmH₂O at 4 °C.</summary>
    MillimetreOfWaterAt4C = 239,

    /// <summary>l/h.</summary>
    LitrePerHour = 138,

    /// <summary>m³/s.</summary>
    CubicMetrePerSecond = 28,

    /// <summary>m³/min.</summary>
    CubicMetrePerMinute = 131,

    /// <summary>m³/d.</summary>
    CubicMetrePerDay = 29,

    /// <summary>Ml/d.</summary>
    MegalitrePerDay = 25,

    /// <summary>US gal/s.</summary>
    GallonPerSecond = 22,

    /// <summary>US gal/h.</summary>
    GallonPerHour = 136,

    /// <summary>US gal/d.</summary>
    GallonPerDay = 235,

    /// <summary>Million US gal/d.</summary>
    MillionGallonsPerDay = 23,

    /// <summary>Imperial gal/s.</summary>
    ImperialGallonPerSecond = 137,

    /// <summary>Imperial gal/min.</summary>
    ImperialGallonPerMinute = 18,

    /// <summary>Imperial gal/h.</summary>
    ImperialGallonPerHour = 30,

    /// <summary>Imperial gal/d.</summary>
    ImperialGallonPerDay = 31,

    /// <summary>ft³/s.</summary>
    CubicFootPerSecond = 26,

    /// <summary>ft³/min.</summary>
    CubicFootPerMinute = 15,

    /// <summary>ft³/h.</summary>
    CubicFootPerHour = 130,

    /// <summary>ft³/d.</summary>
    CubicFootPerDay = 27,

    /// <summary>Oil barrels/s.</summary>
    BarrelPerSecond = 132,

    /// <summary>Oil barrels/min.</summary>
    BarrelPerMinute = 133,

    /// <summary>Oil barrels/h.</summary>
    BarrelPerHour = 134,

    /// <summary>Oil barrels/d.</summary>
    BarrelPerDay = 135,

    /// <summary>Normal l/h.</summary>
    NormalLitrePerHour = 122,

    /// <summary>Normal m³/h.</summary>
    NormalCubicMetrePerHour = 121,

    /// <summary>Standard ft³/min.</summary>
    StandardCubicFootPerMinute = 123,

    /// <summary>in/s.</summary>
    InchPerSecond = 114,

    /// <summary>in/min.</summary>
    InchPerMinute = 115,

    /// <summary>ft/min.</summary>
    FootPerMinute = 116,

    /// <summary>m/h.</summary>
    MetrePerHour = 120,

    /// <summary>Imperial gal.</summary>
    ImperialGallon = 42,

    /// <summary>Oil barrels, of 42 US gal.</summary>
    Barrel = 46,

    /// <summary>US bushels.</summary>
    Bushel = 110,

    /// <summary>yd³.</summary>
    CubicYard = 111,

    /// <summary>ft³.</summary>
    CubicFoot = 112,

    /// <summary>in³.</summary>
    CubicInch = 113,

    /// <summary>US liquid barrels, of 31.5 US gal.</summary>
    LiquidBarrel = 124,

    /// <summary>hl.</summary>
    Hectolitre = 236,

    /// <summary>Normal m³.</summary>
    NormalCubicMetre = 166,

    /// <summary>Normal l.</summary>
    NormalLitre = 167,

    /// <summary>t.</summary>
    Tonne = 62,

    /// <summary>Short tons, of 2,000 lb.</summary>
    ShortTon = 64,

    /// <summary>Long tons, of 2,240 lb.</summary>
    LongTon = 65,

    /// <summary>oz.</summary>
    Ounce = 125,

    /// <summary>g/s.</summary>
    GramPerSecond = 70,

    /// <summary>g/min.</summary>
    GramPerMinute = 71,

    /// <summary>g/h.</summary>
    GramPerHour = 72,

    /// <summary>kg/s.</summary>
    KilogramPerSecond = 73,

    /// <summary>kg/min.</summary>
    KilogramPerMinute = 74,

    /// <summary>kg/h.</summary>
    KilogramPerHour = 75,

    /// <summary>kg/d.</summary>
    KilogramPerDay = 76,

    /// <summary>t/min.</summary>
    TonnePerMinute = 77,

    /// <summary>t/h.</summary>
    TonnePerHour = 78,

    /// <summary>t/d.</summary>
    TonnePerDay = 79,

    /// <summary>lb/s.</summary>
    PoundPerSecond = 80,

    /// <summary>lb/min.</summary>
    PoundPerMinute = 81,

    /// <summary>lb/h.</summary>
    PoundPerHour = 82,

    /// <summary>lb/d.</summary>
    PoundPerDay = 83,

    /// <summary>Short tons/min.</summary>
    ShortTonPerMinute = 84,

    /// <summary>Short tons/h.</summary>
    ShortTonPerHour = 85,

    /// <summary>Short tons/d.</summary>
    ShortTonPerDay = 86,

    /// <summary>Long tons/h.</summary>
    LongTonPerHour = 87,

    /// <summary>Long tons/d.</summary>
    LongTonPerDay = 88,

    /// <summary>g/cm³.</summary>
    GramPerCubicCentimetre = 91,

    /// <summary>kg/m³.</summary>
    KilogramPerCubicMetre = 92,

    /// <summary>lb/US gal.</summary>
    PoundPerGallon = 93,

    /// <summary>lb/ft³.</summary>
    PoundPerCubicFoot = 94,

    /// <summary>g/ml.</summary>
    GramPerMillilitre = 95,

    /// <summary>kg/l.</summary>
    KilogramPerLitre = 96,

    /// <summary>g/l.</summary>
    GramPerLitre = 97,

    /// <summary>lb/in³.</summary>
    PoundPerCubicInch = 98,

    /// <summary>Short tons/yd³.</summary>
    ShortTonPerCubicYard = 99,

    /// <summary>µg/l.</summary>
    MicrogramPerLitre = 146,

    /// <summary>µg/m³.</summary>
    MicrogramPerCubicMetre = 147,

    /// <summary>Density relative to water.</summary>
    SpecificGravity = 90,

    /// <summary>°Tw.</summary>
    DegreeTwaddell = 100,

    /// <summary>cP.</summary>
    Centipoise = 55,

    /// <summary>°/s.</summary>
    DegreePerSecond = 117,

    /// <summary>Revolutions/s.</summary>
    RevolutionPerSecond = 118,

    /// <summary>Revolutions/min.</summary>
    RevolutionPerMinute = 119,

    /// <summary>J.</summary>
    Joule = 69,

    /// <summary>Dekatherms, of a million Btu.</summary>
    Dekatherm = 89,

    /// <summary>ft·lbf.</summary>
    FootPound = 126,

    /// <summary>kW·h.</summary>
    KilowattHour = 128,

    /// <summary>Mcal, thermochemical.</summary>
    Megacalorie = 162,

    /// <summary>MJ.</summary>
    Megajoule = 164,

    /// <summary>Btu, International Table.</summary>
    Btu = 165,

    /// <summary>N.</summary>
    Newton = 68,

    /// <summary>kW.</summary>
    Kilowatt = 127,

    /// <summary>hp, of 550 ft·lbf/s.</summary>
    Horsepower = 129,

    /// <summary>Mcal/h.</summary>
    MegacaloriePerHour = 140,

    /// <summary>MJ/h.</summary>
    MegajoulePerHour = 141,

    /// <summary>Btu/h.</summary>
    BtuPerHour = 142,

    /// <summary>kΩ.</summary>
    Kilohm = 163,

    /// <summary>Degrees of angle.</summary>
    Degree = 143,

    /// <summary>rad.</summary>
    Radian = 144,

    /// <summary>mS/cm.</summary>
    MillisiemensPerCentimetre = 66,

    /// <summary>µS/cm.</summary>
    MicrosiemensPerCentimetre = 67,

    /// <summary>% by volume.</summary>
    VolumePercent = 149,

    /// <summary>ml/l.</summary>
    MillilitrePerLitre = 154,

    /// <summary>µl/l.</summary>
    MicrolitrePerLitre = 155,

    /// <summary>ppm.</summary>
    PartsPerMillion = 139,

    /// <summary>ppb.</summary>
    PartsPerBillion = 169,

    /// <summary>µS.</summary>
    Microsiemens = 56,

    /// <summary>pF.</summary>
    Picofarad = 153,

    /// <summary>A plain number.</summary>
    None = 251,
}
