namespace WirelessHart.Simulation.Text;

/// <summary>The units in which people give one kind of quantity.</summary>
/// <param name="wanted">What an error message asks for.</param>
/// <param name="symbol">What follows a number in the unit that counts where none is named.</param>
/// <param name="sizes">Each unit's size in that one, and its spellings.</param>
internal sealed class Units(string wanted, string symbol, params (double Size, string Spellings)[] sizes)
{
    public static Units Length { get; } = new(
        "a length in m, cm, mm, km, ft or yd", " m",
        (1, "m metre metres meter meters"), (0.01, "cm"), (0.001, "mm"), (1000, "km"), (0.3048, "ft foot feet ' ′"),
        (0.9144, "yd yard yards"));

    public static Units Time { get; } = new(
        "a time in s, ms, min or h", " s",
        (1, "s sec secs second seconds"), (0.001, "ms"), (60, "min mins minute minutes"), (3600, "h hr hour hours"));

    public static Units Gain { get; } = new("a gain in dBi", " dBi", (1, "dbi db"));

    public static Units Level { get; } = new("a level in dBm", " dBm", (1, "dbm db"));

    public static Units Share { get; } = new("a share such as 0.9 or 90 %", "", (0.01, "% percent"));

    public string Wanted => wanted;

    public string Symbol => symbol;

    /// <summary>Null if there is no such unit.</summary>
    public double? SizeOf(string unit) => unit == "" ? 1 : sizes
        .Where(known => known.Spellings.Split(' ').Contains(unit.TrimEnd('.'), StringComparer.OrdinalIgnoreCase))
        .Select(known => (double?)known.Size).FirstOrDefault();
}
