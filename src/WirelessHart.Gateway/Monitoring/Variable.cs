using System.Globalization;
using WirelessHart.Device;
using WirelessHart.Device.Values;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Monitoring;

/// <summary>A published value. It is null where the device sent no number; only command 9 gives a quality.</summary>
internal sealed record Variable(string Name, double? Value, string Units, string? Quality = null)
{
    private const int UnitAndValue = 5;

    // Common Table 34.

    private static readonly string[] StandardNames = ["Percent of range", "Loop current", "PV", "SV", "TV", "QV"];
    private static readonly string[] Qualities = ["bad", "poor", "fixed", "good"];

    /// <summary>The values in a response to command 1, 2, 3, 9, 33 or 110, as far as they are whole.</summary>
    public static List<Variable> In(CommandReader response)
    {
        List<Variable> found = [];
        void Add(int code, int unit, int valueAt, string? quality = null)
        {
            if (code < VariableCode.NotUsed && unit != VariableCode.NotUsed
                && valueAt + sizeof(float) <= response.Length)
            {
                string name = code >= VariableCode.PercentOfRange
                    ? StandardNames[code - VariableCode.PercentOfRange]
                    : $"Variable {code}";
                found.Add(new Variable(name, Number(response, valueAt), Symbol(unit), quality));
            }
        }

        IEnumerable<int> Slots(int first, int size, int most) => Enumerable.Range(0, most)
            .Select(slot => first + (slot * size)).Where(at => at + size <= response.Length);

        void AddDynamic(int first, int most)
        {
            foreach ((int index, int at) in Slots(first, UnitAndValue, most).Index())
            {
                Add(VariableCode.Primary + index, response.Byte(at), at + 1);
            }
        }

        switch (response.Length > 0 && HartCode.IsSuccessOrWarning(response.Byte(0)) ? response.Number : 0)
        {
            case 1:
                AddDynamic(first: 1, most: 1);
                break;
            case 2:
                Add(VariableCode.PercentOfRange, (int)Unit.Percent, 5);
                Add(VariableCode.LoopCurrent, (int)Unit.Milliampere, 1);
                break;
            case 3:
                AddDynamic(first: 5, most: 4);
                Add(VariableCode.LoopCurrent, (int)Unit.Milliampere, 1);
                break;
            case 9:
                foreach (int at in Slots(first: 2, size: 8, most: 8))
                {
                    Add(response.Byte(at), response.Byte(at + 2), at + 3, Qualities[response.Byte(at + 7) >> 6]);
                }

                break;
            case 33:
                foreach (int at in Slots(first: 1, size: 1 + UnitAndValue, most: 4))
                {
                    Add(response.Byte(at), response.Byte(at + 1), at + 2);
                }

                break;
            case 110:
                AddDynamic(first: 1, most: 4);
                break;
            default:
                break;
        }

        return found;
    }

    // By way of its shortest text, so that 21.3 is not widened to 21.299999237.
    private static double? Number(CommandReader response, int at) =>
        BitConverter.Int32BitsToSingle((int)response.Integer(at, sizeof(float))) is var value && float.IsFinite(value)
            ? double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            : null;

    private static string Symbol(int unit) => (Unit)unit switch
    {
        Unit.InchOfWater => "inH₂O",
        Unit.Psi => "psi",
        Unit.Bar => "bar",
        Unit.Millibar => "mbar",
        Unit.Pascal => "Pa",
        Unit.Kilopascal => "kPa",
        Unit.Atmosphere => "atm",
        Unit.Megapascal => "MPa",
        Unit.Celsius => "°C",
        Unit.Fahrenheit => "°F",
        Unit.Rankine => "°R",
        Unit.Kelvin => "K",
        Unit.GallonPerMinute => "gal/min",
        Unit.LitrePerMinute => "l/min",
        Unit.CubicMetrePerHour => "m³/h",
        Unit.LitrePerSecond => "l/s",
        Unit.FootPerSecond => "ft/s",
        Unit.MetrePerSecond => "m/s",
        Unit.Gallon => "gal",
        Unit.Litre => "l",
        Unit.CubicMetre => "m³",
        Unit.Foot => "ft",
        Unit.Metre => "m",
        Unit.Inch => "in",
        Unit.Centimetre => "cm",
        Unit.Millimetre => "mm",
        Unit.Minute => "min",
        Unit.Second => "s",
        Unit.Hour => "h",
        Unit.Day => "d",
        Unit.Gram => "g",
        Unit.Kilogram => "kg",
        Unit.Pound => "lb",
        Unit.Millivolt => "mV",
        Unit.Volt => "V",
        Unit.Ohm => "Ω",
        Unit.Hertz => "Hz",
        Unit.Milliampere => "mA",
        Unit.Percent => "%",
        Unit.PH => "pH",
        Unit.None => "",
        _ => $"(unit {unit})",
    };
}
