using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace WirelessHart.Simulation.Text;

/// <summary>Writes CSV in which text stays text when a spreadsheet opens it.</summary>
internal static partial class Spreadsheet
{
    /// <summary>A cell holds a number, a truth value, text, a list of texts, or null.</summary>
    public static byte[] Write<T>(IEnumerable<T> rows, IReadOnlyList<(string Name, Func<T, object?> Value)> columns)
    {
        using var text = new StringWriter();
        using (var csv = new CsvWriter(text, new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            // Where a spreadsheet parts cells at semicolons, the rest of such a cell would start a new one.
            ShouldQuote = cell => cell.Field?.Any(",;\t\"\r\n".Contains) ?? false,
        }))
        {
            foreach (IEnumerable<string> cells in rows.Select(row => columns.Select(column => Cell(column.Value(row))))
                .Prepend(columns.Select(column => column.Name)))
            {
                cells.ToList().ForEach(csv.WriteField);
                csv.NextRecord();
            }
        }

        // Without the mark, Excel takes UTF-8 for its own code page.
        string content = text.ToString();
        return [.. Ascii.IsValid(content) ? [] : Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(content)];
    }

    /// <summary>Puts an apostrophe before text that a spreadsheet would take for something else.</summary>
    public static string Guard(string text) => NotText().IsMatch(text) ? $"'{text}" : text;

    /// <summary>Takes off the apostrophe that keeps a cell text.</summary>
    public static string Unguard(string cell) =>
        cell is ['\'', .. string rest] && NotText().IsMatch(rest) ? rest : cell;

    private static string Cell(object? value) => value switch
    {
        string text => Guard(text),
        string[] texts => string.Join("; ", texts.Select(Cell)),
        bool truth => truth ? "true" : "false",
        double number => Math.Round(number, 6).ToString("0.######", CultureInfo.InvariantCulture),
        _ => $"{value}",
    };

    // What a spreadsheet would run as a formula, or turn into a number, a date or a truth value.
    [GeneratedRegex(
        @"^\s*([-=+@]|(true|false|[$(.]?[0-9][-0-9.,:/ ]*(e[-+]?[0-9]+|[%)]|[ap]m)?"
        + "|[-0-9./ ]*(jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec)[-0-9./ ]*)$)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NotText();
}
