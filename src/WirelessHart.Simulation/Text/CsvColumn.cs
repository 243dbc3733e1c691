using System.Text.RegularExpressions;

namespace WirelessHart.Simulation.Text;

/// <summary>A column that a table may have.</summary>
/// <param name="units">What its numbers measure, or null if it holds text.</param>
/// <param name="names">Its name, and then others that count if no column has an earlier one.</param>
internal sealed partial class CsvColumn(Units? units, params string[] names)
{
    private readonly string[] _names = [.. names.Select(Letters)];

    public string Title => names[0];

    public Units? Units => units;

    /// <summary>A word without its letter case, spaces and punctuation.</summary>
    public static string Letters(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>Whether a header's cell names this column, how well (0 is best), and in which unit.</summary>
    public (int Rank, string Unit)? Match(string cell)
    {
        Match parts = NameAndUnit().Match(cell);
        string unit = parts.Groups["unit"].Value.Trim();
        int rank = Array.IndexOf(_names, Letters(parts.Groups["name"].Value));
        return rank >= 0 && units?.SizeOf(unit) != null ? (rank, unit)
            : Array.IndexOf(_names, Letters(cell)) is var plain and >= 0 ? (plain, "")

            // An unknown unit must not make the column pass for one that nobody reads.
            : rank >= 0 && cell[^1] is ')' or ']' ? (_names.Length + rank, unit)
            : null;
    }

    // X (ft), X [ft], X in ft, X/ft, X_ft and X ft.
    [GeneratedRegex(
        @"^(?<name>.{1,40}?)(\s*[(\[](in\s)?(?<unit>[^)\]]*)[)\]]|(\sin\s|[\s_/,]{1,3})(?<unit>[\p{L}%]+)\.?)$",
        RegexOptions.Singleline)]
    private static partial Regex NameAndUnit();
}
