using System.Globalization;
using WirelessHart.Protocol.Air;
using WirelessHart.Simulation.Medium;

namespace WirelessHart.Simulation.Sites;

/// <summary>The values in a K7 file, however they are spelt. A wrong one is a <see cref="FormatException"/>.</summary>
internal static class K7Cell
{
    private const int LowestLevel = -130;
    private const int HighestLevel = 20;
    private const int LongestQuote = 40;
    private const int LastChannel = Hopping.FirstChannel + Propagation.Channels - 1;

    private static readonly HashSet<string> Nothing =
        new(["", "nan", "none", "null", "na", "n/a", "#n/a", "-"], StringComparer.OrdinalIgnoreCase);

    // In these alone is the order of day and month certain.
    private static readonly string[] Dates =
    [
        .. from day in new[] { "yyyy-M-d", "yyyy/M/d", "d.M.yyyy", "d MMM yyyy", "d-MMM-yyyy" }
           from time in new[] { "'T'H:mm:ss.FFFFFFFK", " H:mm:ss.FFFFFFFK", "'T'H:mmK", " H:mmK", "_H.mm.ss", "" }
           select day + time,
    ];

    public static bool IsEmpty(string cell) => Nothing.Contains(cell);

    /// <summary>In microseconds. A time without a zone is taken as UTC.</summary>
    public static long Time(string column, string cell)
    {
        // Nanoseconds are more digits than the parser takes.
        const int MostDigits = 7;
        string text = cell.Replace(',', '.');
        int fraction = text.LastIndexOf('.') + 1;
        int digits = fraction == 0 ? 0 : text.Skip(fraction).TakeWhile(char.IsAsciiDigit).Count();
        text = digits > MostDigits ? text.Remove(fraction + MostDigits, digits - MostDigits) : text;
        return DateTimeOffset.TryParseExact(
            text, Dates, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal | DateTimeStyles.AllowWhiteSpaces,
            out DateTimeOffset time)
            ? time.UtcTicks / TimeSpan.TicksPerMicrosecond
            : throw Wrong(column, "a time with the year first, such as 2018-01-11 16:32:22", cell);
    }

    /// <summary>One channel, a list of them in brackets, or all if the cell is empty.</summary>
    public static ushort Channels(string cell) => cell switch
    {
        _ when IsEmpty(cell) => Sample.AllChannels,
        ['[', .. string list, ']'] =>
            (ushort)list.Split([';', ',']).Aggregate(0, (channels, each) => channels | Channel(each)),
        _ => (ushort)Channel(cell),
    };

    public static float Delivery(string cell) =>
        (cell is [.. string share, '%'] ? Number(share) / 100 : Number(cell)) is var delivery and >= 0 and <= 1
            ? (float)delivery
            : throw Wrong("pdr", "the share delivered, from 0 to 1", cell);

    /// <summary>NaN if it is not known. Where nothing arrived, files put any number.</summary>
    public static float Level(string cell, float delivery) => Number(cell) switch
    {
        var level and >= LowestLevel and <= HighestLevel => (float)level,
        var level when IsEmpty(cell) || (delivery == 0 && !double.IsNaN(level)) => float.NaN,
        _ => throw Wrong("mean_rssi", $"a level from {LowestLevel} to {HighestLevel} dBm, or nothing", cell),
    };

    /// <summary>NaN if it is none. No value here reaches a thousand, so a comma is a decimal one.</summary>
    public static double Number(string cell) => double.TryParse(
        cell.Replace(',', '.').Replace('\u2212', '-'), NumberStyles.Float, CultureInfo.InvariantCulture,
        out double number) ? number : double.NaN;

    public static FormatException Wrong(string column, string wanted, string cell) => new(
        $"{column} needs {wanted}, not '{(cell.Length > LongestQuote ? $"{cell[..LongestQuote]}…" : cell)}'.");

    private static int Channel(string cell) =>
        Number(cell) is var channel and >= Hopping.FirstChannel and <= LastChannel && double.IsInteger(channel)
            ? 1 << ((int)channel - Hopping.FirstChannel)
            : throw Wrong("channel", $"a number from {Hopping.FirstChannel} to {LastChannel}, or nothing", cell);
}
