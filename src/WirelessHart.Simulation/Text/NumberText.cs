using System.Globalization;
using System.Text.RegularExpressions;

namespace WirelessHart.Simulation.Text;

/// <summary>Numbers as spreadsheets write them in any country.</summary>
internal static partial class NumberText
{
    /// <summary>Parts a cell such as <c>−1 250,5 ft</c> into <c>-1250,5</c> and <c>ft</c>.</summary>
    public static (string Digits, string Unit) Split(string cell)
    {
        Match parts = NumberAndUnit().Match(cell.Replace('\u2212', '-').Replace('\u2013', '-'));
        return (Spacing().Replace(parts.Groups["number"].Value, ""), parts.Groups["unit"].Value);
    }

    /// <summary>Whether the one mark in a number could part thousands as well as decimals.</summary>
    public static bool IsAmbiguous(string digits) => OneGroup().IsMatch(digits);

    /// <summary>The decimal mark of a table, or null if its numbers show none or both.</summary>
    public static char? DecimalMarkOf(IEnumerable<string> cells, bool pointIsLikely)
    {
        string[] numbers = [.. cells.Select(cell => Split(cell).Digits)];
        return numbers.Where(digits => !IsAmbiguous(digits)).Select(OwnMark).OfType<char>().Distinct().ToArray() switch
        {
            [char one] => one,
            [] when pointIsLikely && !numbers.Any(digits => digits.Contains(',')) => '.',
            _ => null,
        };
    }

    /// <summary>Null if it is no number. The table's decimal mark settles what the number leaves open.</summary>
    public static double? Parse(string digits, char? decimalMark)
    {
        if ((IsAmbiguous(digits) ? decimalMark : OwnMark(digits)) == ',')
        {
            digits = string.Concat(digits.Select(letter => letter switch { ',' => '.', '.' => ',', _ => letter }));
        }

        return (!digits.Contains(',') || Grouped().IsMatch(digits))
            && double.TryParse(
                digits.Replace(",", ""), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value) ? value : null;
    }

    /// <summary>The seconds in hours, minutes and seconds such as <c>00:01:00</c>, as gateways show a rate.</summary>
    public static double? Duration(string cell) =>
        TimeSpan.TryParseExact(cell, @"h\:mm\:ss", CultureInfo.InvariantCulture, out TimeSpan time)
            ? time.TotalSeconds
            : null;

    // The last mark is the decimal one, unless it comes twice.
    private static char? OwnMark(string digits) => digits.LastIndexOfAny(['.', ',']) switch
    {
        < 0 => null,
        var last when digits.IndexOf(digits[last]) == last => digits[last],
        var last => digits[last] == '.' ? ',' : '.',
    };

    [GeneratedRegex(@"^(?<number>[-+]?[0-9.,]+([\s'’][0-9]{3}[0-9.,]*)*([eE][-+]?[0-9]+)?)\s*(?<unit>[^0-9]*)$",
        RegexOptions.NonBacktracking)]
    private static partial Regex NumberAndUnit();

    [GeneratedRegex(@"[\s'’]")]
    private static partial Regex Spacing();

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex OneGroup();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?$")]
    private static partial Regex Grouped();
}
