namespace WirelessHart.Device.Values;

/// <summary>
/// What each unit of Common Table 2 measures, and how large it is. The table is code, which stays in flash. An
/// expansion code (170-219) is entered as the code plus the constant of its class.
/// </summary>
internal static class UnitTable
{
    private const Unit Pressure = (Unit)(65 << 8);
    private const Unit VolumeFlow = (Unit)(66 << 8);
    private const Unit Volume = (Unit)(68 << 8);
    private const Unit Length = (Unit)(69 << 8);
    private const Unit Duration = (Unit)(70 << 8);
    private const Unit Density = (Unit)(73 << 8);
    private const Unit Viscosity = (Unit)(74 << 8);
    private const Unit Force = (Unit)(78 << 8);
    private const Unit Power = (Unit)(79 << 8);
    private const Unit Current = (Unit)(84 << 8);
    private const Unit Resistance = (Unit)(85 << 8);
    private const Unit Concentration = (Unit)(90 << 8);
    private const Unit Acceleration = (Unit)(96 << 8);
    private const Unit Turbidity = (Unit)(97 << 8);
    private const Unit ThermalExpansion = (Unit)(107 << 8);

    // The codes below 170 that the public type has no name for.
    private const Unit Brix = (Unit)101;
    private const Unit HeavyBaume = (Unit)102;
    private const Unit LightBaume = (Unit)103;
    private const Unit Api = (Unit)104;
    private const Unit SolidsByWeight = (Unit)105;
    private const Unit Balling = (Unit)107;
    private const Unit ProofByVolume = (Unit)108;
    private const Unit ProofByMass = (Unit)109;
    private const Unit Plato = (Unit)160;
    private const Unit StandardCubicFoot = (Unit)168;

    // The classes of liquid flow per second, minute, hour and day.
    private const int FirstLiquidFlow = 103;
    private const int LastLiquidFlow = 106;

    // In metres, litres, kilograms, seconds, joules and pascals.
    private const double Inch = 0.0254;
    private const double Foot = 12 * Inch;
    private const double CubicFoot = 1e3 * Foot * Foot * Foot;
    private const double Gallon = 3.785411784;
    private const double ImperialGallon = 4.54609;
    private const double Pound = 0.45359237;
    private const double Minute = 60;
    private const double Hour = 3600;
    private const double Day = 86400;
    private const double Gravity = 9.80665;
    private const double Btu = 1055.05585262;
    private const double Megacalorie = 4.184e6;
    private const double Psi = Pound * Gravity / (Inch * Inch);

    // The normal litres (0 °C) in a standard litre (20 °C) of an ideal gas. The standard cubic foot is at 32 °F.
    private const double StandardLitre = 273.15 / 293.15;

    // Water at 60 °F in kg/m³, to which the hydrometer scales refer.
    private const double WaterDensity = 999.016;

    // The pressure under a metre of each liquid.
    private const double WaterAt4C = 9806.38;
    private const double WaterAt60F = 248.84 / Inch;
    private const double WaterAt68F = 248.641 / Inch;
    private const double Mercury = 133322.387;

    /// <summary>The entry for a code in a class (Common Table 21).</summary>
    public static Unit Find(int code, int classification)
    {
        // The flows with a time base share the codes of plain volume flow, except those of liquids from 174 on.
        bool flow = classification >= 99 && (classification < FirstLiquidFlow
            || (classification <= LastLiquidFlow && code < 174));
        return code is < 170 or > 219 ? (Unit)code : flow ? VolumeFlow + code : (Unit)((classification << 8) + code);
    }

    /// <summary>One unit that stands for all those into which this one converts.</summary>
    public static Unit Dimension(Unit unit) => unit switch
    {
        (>= Unit.InchOfWater and <= Unit.Atmosphere) or Unit.InchOfWaterAt60F
            or (>= Unit.Megapascal and <= Unit.MillimetreOfWaterAt4C) or (>= Pressure + 170 and <= Pressure + 180)
            => Unit.Pascal,
        (>= Unit.Celsius and <= Unit.Kelvin) => Unit.Celsius,
        (>= Unit.CubicFootPerMinute and <= Unit.CubicMetrePerHour)
            or (>= Unit.GallonPerSecond and <= Unit.ImperialGallonPerDay)
            or (>= Unit.CubicFootPerHour and <= Unit.LitrePerHour) or Unit.GallonPerDay
            or (>= VolumeFlow + 170 and <= VolumeFlow + 173) => Unit.LitrePerSecond,
        (>= Unit.NormalCubicMetrePerHour and <= Unit.StandardCubicFootPerMinute)
            or (>= VolumeFlow + 174 and <= VolumeFlow + 190) => Unit.NormalLitrePerHour,
        Unit.FootPerSecond or Unit.MetrePerSecond or (>= Unit.InchPerSecond and <= Unit.FootPerMinute)
            or Unit.MetrePerHour => Unit.MetrePerSecond,
        (>= Unit.Gallon and <= Unit.CubicMetre) or Unit.Barrel or (>= Unit.Bushel and <= Unit.CubicInch)
            or Unit.LiquidBarrel or Unit.Hectolitre or Volume + 170 => Unit.Litre,
        (>= Unit.NormalCubicMetre and <= StandardCubicFoot) or Volume + 171 or Volume + 172 => Unit.NormalLitre,
        Unit.Foot or Unit.Metre or (>= Unit.Inch and <= Unit.Millimetre) or Length + 170 or Length + 171 => Unit.Metre,
        (>= Unit.Minute and <= Unit.Day) or (>= Duration + 170 and <= Duration + 172) => Unit.Second,
        (>= Unit.Gram and <= Unit.LongTon) or Unit.Ounce => Unit.Kilogram,
        (>= Unit.GramPerSecond and <= Unit.LongTonPerDay) => Unit.KilogramPerSecond,
        (>= Unit.SpecificGravity and <= Unit.DegreeTwaddell) or (>= HeavyBaume and <= Api) or Unit.MicrogramPerLitre
            or Unit.MicrogramPerCubicMetre or Density + 170 or Density + 171 => Unit.KilogramPerCubicMetre,
        Unit.Centipoise or Viscosity + 170 => Unit.Centipoise,
        (>= Unit.DegreePerSecond and <= Unit.RevolutionPerMinute) => Unit.RevolutionPerSecond,
        Unit.Joule or Unit.Dekatherm or Unit.FootPound or Unit.KilowattHour or Unit.Megacalorie or Unit.Megajoule
            or Unit.Btu => Unit.Joule,
        Unit.Newton or Force + 170 => Unit.Newton,
        Unit.Kilowatt or Unit.Horsepower or (>= Unit.MegacaloriePerHour and <= Unit.BtuPerHour)
            or (>= Power + 170 and <= Power + 174) => Unit.Kilowatt,
        Unit.Millivolt or Unit.Volt => Unit.Volt,
        Unit.Milliampere or Current + 170 or Current + 171 => Unit.Milliampere,
        Unit.Ohm or Unit.Kilohm or Resistance + 170 or Resistance + 174 => Unit.Ohm,
        (>= Resistance + 171 and <= Resistance + 173) => Resistance + 171,
        Unit.Degree or Unit.Radian => Unit.Radian,
        Unit.MillisiemensPerCentimetre or Unit.MicrosiemensPerCentimetre => Unit.MicrosiemensPerCentimetre,
        Unit.VolumePercent or Unit.MillilitrePerLitre or Unit.MicrolitrePerLitre or ProofByVolume
            => Unit.MillilitrePerLitre,
        Unit.PartsPerMillion or Unit.PartsPerBillion or Concentration + 170 or Brix or SolidsByWeight or Balling
            or ProofByMass or Plato => Unit.PartsPerMillion,
        (>= Turbidity + 170 and <= Turbidity + 172) => Turbidity + 170,
        (>= Acceleration + 170 and <= Acceleration + 172) => Acceleration + 172,
        ThermalExpansion + 170 or ThermalExpansion + 171 => ThermalExpansion + 170,
        _ => LiquidVolume(unit) > 0 ? Unit.LitrePerSecond : unit,
    };

    /// <summary>The size of a unit, on a scale that all of its dimension share.</summary>
    public static double Size(Unit unit) => unit switch
    {
        Unit.InchOfWater => Inch * WaterAt68F,
        Unit.InchOfMercury => Inch * Mercury,
        Unit.FootOfWater => Foot * WaterAt68F,
        Unit.MillimetreOfWater => 1e-3 * WaterAt68F,
        Unit.MillimetreOfMercury => 1e-3 * Mercury,
        Unit.Psi => Psi,
        Unit.Bar => 1e5,
        Unit.Millibar => 1e2,
        Unit.GramPerSquareCentimetre => 10 * Gravity,
        Unit.KilogramPerSquareCentimetre => 1e4 * Gravity,
        Unit.Kilopascal => 1e3,
        Unit.Torr => 101325.0 / 760,
        Unit.Atmosphere => 101325,
        Unit.InchOfWaterAt60F => Inch * WaterAt60F,
        Unit.Megapascal => 1e6,
        Unit.InchOfWaterAt4C => Inch * WaterAt4C,
        Unit.MillimetreOfWaterAt4C => 1e-3 * WaterAt4C,
        Pressure + 170 => 1e-2 * WaterAt4C, // cmH₂O at 4 °C
        Pressure + 171 => WaterAt4C, // mH₂O at 4 °C
        Pressure + 172 => 1e-2 * Mercury, // cmHg
        Pressure + 173 => Psi / 144, // lbf/ft²
        Pressure + 174 => 1e2, // hPa
        Pressure + 175 => Psi, // psi absolute
        Pressure + 176 => Gravity, // kgf/m²
        Pressure + 177 => Foot * WaterAt4C, // ftH₂O at 4 °C
        Pressure + 178 => Foot * WaterAt60F, // ftH₂O at 60 °F
        Pressure + 179 => Mercury, // mHg
        Pressure + 180 => 1e6 * Psi, // million psi
        Unit.Fahrenheit => 5.0 / 9,
        Unit.Rankine => 5.0 / 9,
        Unit.LitrePerMinute => 1.0 / Minute,
        Unit.LitrePerHour => 1.0 / Hour,
        Unit.CubicMetrePerSecond => 1e3,
        Unit.CubicMetrePerMinute => 1e3 / Minute,
        Unit.CubicMetrePerHour => 1e3 / Hour,
        Unit.CubicMetrePerDay => 1e3 / Day,
        Unit.MegalitrePerDay => 1e6 / Day,
        Unit.GallonPerSecond => Gallon,
        Unit.GallonPerMinute => Gallon / Minute,
        Unit.GallonPerHour => Gallon / Hour,
        Unit.GallonPerDay => Gallon / Day,
        Unit.MillionGallonsPerDay => 1e6 * Gallon / Day,
        Unit.ImperialGallonPerSecond => ImperialGallon,
        Unit.ImperialGallonPerMinute => ImperialGallon / Minute,
        Unit.ImperialGallonPerHour => ImperialGallon / Hour,
        Unit.ImperialGallonPerDay => ImperialGallon / Day,
        Unit.CubicFootPerSecond => CubicFoot,
        Unit.CubicFootPerMinute => CubicFoot / Minute,
        Unit.CubicFootPerHour => CubicFoot / Hour,
        Unit.CubicFootPerDay => CubicFoot / Day,
        Unit.BarrelPerSecond => 42 * Gallon,
        Unit.BarrelPerMinute => 42 * Gallon / Minute,
        Unit.BarrelPerHour => 42 * Gallon / Hour,
        Unit.BarrelPerDay => 42 * Gallon / Day,
        VolumeFlow + 170 => 31 * Gallon, // beer barrels/s
        VolumeFlow + 171 => 31 * Gallon / Minute, // beer barrels/min
        VolumeFlow + 172 => 31 * Gallon / Hour, // beer barrels/h
        VolumeFlow + 173 => 31 * Gallon / Day, // beer barrels/d
        VolumeFlow + 175 => 1.0 / Minute, // Normal l/min
        Unit.NormalLitrePerHour => 1.0 / Hour,
        VolumeFlow + 174 => 1.0 / Day, // Normal l/d
        VolumeFlow + 183 => 1e3, // Normal m³/s
        VolumeFlow + 182 => 1e3 / Minute, // Normal m³/min
        Unit.NormalCubicMetrePerHour => 1e3 / Hour,
        VolumeFlow + 181 => 1e3 / Day, // Normal m³/d
        (>= VolumeFlow + 177 and <= VolumeFlow + 180) => StandardLitre / TimeBase(unit),
        (>= VolumeFlow + 187 and <= VolumeFlow + 190) => 1e3 * StandardLitre / TimeBase(unit),
        Unit.StandardCubicFootPerMinute or (>= VolumeFlow + 184 and <= VolumeFlow + 186) => CubicFoot / TimeBase(unit),
        Unit.FootPerSecond => Foot,
        Unit.InchPerSecond => Inch,
        Unit.InchPerMinute => Inch / Minute,
        Unit.FootPerMinute => Foot / Minute,
        Unit.MetrePerHour => 1 / Hour,
        Unit.Gallon => Gallon,
        Unit.ImperialGallon => ImperialGallon,
        Unit.CubicMetre => 1e3,
        Unit.Barrel => 42 * Gallon,
        Unit.Bushel => 35.23907016688,
        Unit.CubicYard => 27 * CubicFoot,
        Unit.CubicFoot => CubicFoot,
        Unit.CubicInch => CubicFoot / 1728,
        Unit.LiquidBarrel => 31.5 * Gallon,
        Unit.Hectolitre => 1e2,
        Volume + 170 => 31 * Gallon, // beer barrels
        Unit.NormalCubicMetre => 1e3,
        StandardCubicFoot => CubicFoot,
        Volume + 171 => StandardLitre,
        Volume + 172 => 1e3 * StandardLitre,
        Unit.Foot => Foot,
        Unit.Inch => Inch,
        Unit.Centimetre => 1e-2,
        Unit.Millimetre => 1e-3,
        Length + 170 => 1e-6, // µm
        Length + 171 => 1e-6 * Inch, // µin
        Unit.Minute => Minute,
        Unit.Hour => Hour,
        Unit.Day => Day,
        Duration + 170 => 1e-3, // ms
        Duration + 171 => 1e-6, // µs
        Duration + 172 => 1e-9, // ns
        Unit.Gram => 1e-3,
        Unit.Tonne => 1e3,
        Unit.Pound => Pound,
        Unit.ShortTon => 2000 * Pound,
        Unit.LongTon => 2240 * Pound,
        Unit.Ounce => Pound / 16,
        Unit.GramPerSecond => 1e-3,
        Unit.GramPerMinute => 1e-3 / Minute,
        Unit.GramPerHour => 1e-3 / Hour,
        Unit.KilogramPerMinute => 1.0 / Minute,
        Unit.KilogramPerHour => 1.0 / Hour,
        Unit.KilogramPerDay => 1.0 / Day,
        Unit.TonnePerMinute => 1e3 / Minute,
        Unit.TonnePerHour => 1e3 / Hour,
        Unit.TonnePerDay => 1e3 / Day,
        Unit.PoundPerSecond => Pound,
        Unit.PoundPerMinute => Pound / Minute,
        Unit.PoundPerHour => Pound / Hour,
        Unit.PoundPerDay => Pound / Day,
        Unit.ShortTonPerMinute => 2000 * Pound / Minute,
        Unit.ShortTonPerHour => 2000 * Pound / Hour,
        Unit.ShortTonPerDay => 2000 * Pound / Day,
        Unit.LongTonPerHour => 2240 * Pound / Hour,
        Unit.LongTonPerDay => 2240 * Pound / Day,
        Unit.GramPerCubicCentimetre => 1e3,
        Unit.PoundPerGallon => 1e3 * Pound / Gallon,
        Unit.PoundPerCubicFoot => 1e3 * Pound / CubicFoot,
        Unit.GramPerMillilitre => 1e3,
        Unit.KilogramPerLitre => 1e3,
        Unit.PoundPerCubicInch => 1728e3 * Pound / CubicFoot,
        Unit.ShortTonPerCubicYard => 2000e3 * Pound / (27 * CubicFoot),
        Unit.MicrogramPerLitre => 1e-6,
        Unit.MicrogramPerCubicMetre => 1e-9,
        Density + 170 => 1e-3, // mg/l
        Density + 171 => 1e-6, // mg/m³
        Unit.SpecificGravity => WaterDensity,
        Unit.DegreeTwaddell => WaterDensity / 200,
        HeavyBaume => -145 * WaterDensity,
        LightBaume => 140 * WaterDensity,
        Api => 141.5 * WaterDensity,
        Viscosity + 170 => 1e3, // Pa·s
        Unit.DegreePerSecond => 1.0 / 360,
        Unit.RevolutionPerMinute => 1 / Minute,
        Unit.Dekatherm => 1e6 * Btu,
        Unit.FootPound => Foot * Pound * Gravity,
        Unit.KilowattHour => 1e3 * Hour,
        Unit.Megacalorie => Megacalorie,
        Unit.Megajoule => 1e6,
        Unit.Btu => Btu,
        Force + 170 => 1e3, // kN
        Unit.Kilowatt => 1e3,
        Unit.Horsepower => 550 * Foot * Pound * Gravity,
        Unit.MegacaloriePerHour => Megacalorie / Hour,
        Unit.MegajoulePerHour => 1e6 / Hour,
        Unit.BtuPerHour => Btu / Hour,
        Power + 170 => 1e6, // MW
        Power + 171 => 1e6 / Day, // MJ/d
        Power + 172 => 1e6 * Btu, // million Btu/s
        Power + 173 => 1e6 * Btu / Hour, // million Btu/h
        Power + 174 => 1e6 * Btu / Day, // million Btu/d
        Unit.Millivolt => 1e-3,
        Current + 170 => 1e-6, // nA
        Current + 171 => 1e-3, // µA
        Unit.Kilohm => 1e3,
        Resistance + 170 => 1e6, // MΩ
        Resistance + 174 => 1e-3, // mΩ
        Resistance + 172 => 1e3, // kΩ·cm
        Resistance + 173 => 1e6, // MΩ·cm
        Unit.Degree => 3.141592653589793 / 180,
        Unit.MillisiemensPerCentimetre => 1e3,
        Unit.VolumePercent => 10,
        Unit.MicrolitrePerLitre => 1e-3,
        ProofByVolume => 5,
        Unit.PartsPerBillion => 1e-3,
        Brix or SolidsByWeight or Balling or Plato => 1e4,
        ProofByMass => 5e3,
        Concentration + 170 => 1e3, // parts per thousand
        Acceleration + 170 => Gravity, // standard gravities
        Acceleration + 171 => Foot, // ft/s²
        ThermalExpansion + 171 => 1.8, // per °F
        _ => LiquidVolume(unit) > 0 ? LiquidVolume(unit) / TimeBase(unit) : 1,
    };

    /// <summary>What a scale reads where that of its dimension reads zero.</summary>
    public static double Zero(Unit unit) => unit switch
    {
        Unit.Fahrenheit => 32,
        Unit.Rankine => 491.67,
        Unit.Kelvin => 273.15,
        Unit.DegreeTwaddell => -200,
        HeavyBaume => 145,
        LightBaume => -130,
        Api => -131.5,
        _ => 0,
    };

    /// <summary>Whether a scale reads its size divided by the quantity, as a hydrometer's does.</summary>
    public static bool IsReciprocal(Unit unit) => unit is >= HeavyBaume and <= Api;

    /// <summary>The seconds of the first to fourth time base.</summary>
    public static double NthTimeBase(int index) => index switch { 0 => 1, 1 => Minute, 2 => Hour, _ => Day };

    /// <summary>The litres in a code from 174 on of a class of liquid flow; 0 for any other unit.</summary>
    public static double LiquidVolume(Unit unit) => (int)unit >> 8 is < FirstLiquidFlow or > LastLiquidFlow ? 0
        : ((int)unit & 0xFF) switch
        {
            174 => ImperialGallon / 160, // imperial fluid ounces
            175 => Gallon / 128, // US fluid ounces
            176 => 1e-3, // ml
            178 => 1e2, // hl
            180 when (int)unit >> 8 != LastLiquidFlow => 1e6, // Ml
            182 => 1e3 * Gallon,
            183 when (int)unit >> 8 != LastLiquidFlow => 1e6 * Gallon,
            185 => 1e6 * ImperialGallon,
            187 => 43560 * CubicFoot, // acre-feet
            188 => 55 * Gallon, // drums
            189 => 31.5 * Gallon, // liquid barrels
            192 => 36 * ImperialGallon, // imperial beer barrels
            _ => 0,
        };

    /// <summary>The seconds over which a volume flow is counted; 0 for any other unit.</summary>
    public static double TimeBase(Unit unit) => unit switch
    {
        Unit.GallonPerSecond or Unit.LitrePerSecond or Unit.CubicFootPerSecond or Unit.CubicMetrePerSecond
            or Unit.BarrelPerSecond or Unit.ImperialGallonPerSecond or VolumeFlow + 170 or VolumeFlow + 176
            or VolumeFlow + 180 or VolumeFlow + 183 or VolumeFlow + 186 or VolumeFlow + 190 => 1,
        (>= Unit.CubicFootPerMinute and <= Unit.ImperialGallonPerMinute) or Unit.StandardCubicFootPerMinute
            or Unit.CubicMetrePerMinute or Unit.BarrelPerMinute or VolumeFlow + 171 or VolumeFlow + 175
            or VolumeFlow + 179 or VolumeFlow + 182 or VolumeFlow + 189 => Minute,
        Unit.CubicMetrePerHour or Unit.ImperialGallonPerHour or Unit.NormalCubicMetrePerHour or Unit.NormalLitrePerHour
            or Unit.CubicFootPerHour or Unit.BarrelPerHour or Unit.GallonPerHour or Unit.LitrePerHour
            or VolumeFlow + 172 or VolumeFlow + 178 or VolumeFlow + 185 or VolumeFlow + 188 => Hour,
        Unit.MillionGallonsPerDay or Unit.MegalitrePerDay or Unit.CubicFootPerDay or Unit.CubicMetrePerDay
            or Unit.ImperialGallonPerDay or Unit.BarrelPerDay or Unit.GallonPerDay or VolumeFlow + 173
            or VolumeFlow + 174 or VolumeFlow + 177 or VolumeFlow + 181 or VolumeFlow + 184 or VolumeFlow + 187 => Day,
        _ => LiquidVolume(unit) > 0 ? NthTimeBase(((int)unit >> 8) - FirstLiquidFlow) : 0,
    };

    /// <summary>Whether a unit belongs to the SI, is accepted for use with it, or is a plain ratio.</summary>
    public static bool IsSi(Unit unit) =>
        unit is Unit.Bar or Unit.Millibar or Unit.Pascal or Unit.Kilopascal or Unit.LitrePerMinute
            or Unit.CubicMetrePerHour or Unit.MetrePerSecond or Unit.LitrePerSecond or Unit.MegalitrePerDay
            or Unit.CubicMetrePerSecond or Unit.CubicMetrePerDay or Unit.Celsius
            or (>= Unit.Kelvin and <= Unit.Milliampere) or Unit.Litre or Unit.CubicMetre or Unit.Metre
            or (>= Unit.Centimetre and <= Unit.Day) or (>= Unit.Microsiemens and <= Unit.Tonne)
            or (>= Unit.MillisiemensPerCentimetre and <= Unit.TonnePerDay) or Unit.GramPerCubicCentimetre
            or Unit.KilogramPerCubicMetre or (>= Unit.GramPerMillilitre and <= Unit.GramPerLitre)
            or (>= Unit.DegreePerSecond and <= Unit.NormalLitrePerHour) or Unit.Kilowatt or Unit.KilowattHour
            or Unit.CubicMetrePerMinute or Unit.LitrePerHour or Unit.PartsPerMillion or Unit.MegajoulePerHour
            or Unit.Degree or Unit.Radian or Unit.MicrogramPerLitre or Unit.MicrogramPerCubicMetre or Unit.VolumePercent
            or (>= Unit.Picofarad and <= Unit.MicrolitrePerLitre) or Unit.Kilohm or Unit.Megajoule
            or Unit.NormalCubicMetre or Unit.NormalLitre or Unit.PartsPerBillion or Unit.Hectolitre or Unit.Megapascal
            or Unit.None or Pressure + 174 or (>= VolumeFlow + 174 and <= VolumeFlow + 183)
            or (>= VolumeFlow + 187 and <= VolumeFlow + 190) or Volume + 171 or Volume + 172 or Length + 170
            or (>= Duration + 170 and <= Duration + 172) or Density + 170 or Density + 171 or Viscosity + 170
            or Force + 170 or Power + 170 or Power + 171 or Current + 170 or Current + 171
            or (>= Resistance + 170 and <= Resistance + 174) or Concentration + 170 or Acceleration + 172
            or ThermalExpansion + 170
        || (LiquidVolume(unit) > 0 && ((int)unit & 0xFF) is >= 176 and <= 180);
}
