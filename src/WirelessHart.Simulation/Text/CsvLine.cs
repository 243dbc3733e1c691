using System.Text;

namespace WirelessHart.Simulation.Text;

/// <summary>The cells of one line of a table, which a spreadsheet may have quoted.</summary>
internal static class CsvLine
{
    private const string Separators = ",;\t|";

    /// <summary>The separator that a line has most of.</summary>
    public static char SeparatorOf(string line) => Separators.MaxBy(separator => line.AsSpan().Count(separator));

    /// <summary>Whether a line has nothing but separators, quotes and spaces.</summary>
    public static bool IsBlank(string line) =>
        line.All(letter => char.IsWhiteSpace(letter) || letter is '"' or '\u001A' || Separators.Contains(letter));

    /// <summary>The cells without their quotes, and without the spaces around them.</summary>
    /// <exception cref="FormatException">A quote is not closed.</exception>
    public static string[] Split(string line, char separator)
    {
        if (!line.Contains('"'))
        {
            return line.Split(separator, StringSplitOptions.TrimEntries);
        }

        List<string> cells = [];
        var cell = new StringBuilder();
        bool quoted = false, begun = false;
        for (int at = 0; at < line.Length; at++)
        {
            char letter = line[at];
            if (letter == separator && !quoted)
            {
                cells.Add(cell.ToString().Trim());
                cell.Clear();
                begun = false;
            }
            else if (letter != '"' || (begun && !quoted))
            {
                cell.Append(letter);
                begun |= !char.IsWhiteSpace(letter);
            }
            else if (quoted && at + 1 < line.Length && line[at + 1] == '"')
            {
                cell.Append(line[++at]);
            }
            else
            {
                (quoted, begun) = (!quoted, true);
            }
        }

        return quoted ? throw new FormatException("a quote is not closed.") : [.. cells, cell.ToString().Trim()];
    }
}
