using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace WirelessHart.Simulation.Text;

/// <summary>
/// A table as a spreadsheet saved it, read by the names of its columns. Every mistake is an
/// <see cref="InvalidDataException"/> that names its row.
/// </summary>
internal sealed class CsvTable
{
    private const int MostRowsAboveHeader = 50;
    private const int LongestQuote = 40;

    private static readonly string[] Separators = [",", ";", "\t", "|"];
    private static readonly string[] Totals = ["total", "totals", "grand total", "sum"];

    private readonly string _file;
    private readonly string _separator;
    private readonly CsvRow _header;
    private readonly Dictionary<CsvColumn, (int Place, string Unit)> _columns = [];
    private readonly List<CsvRow> _rows = [];
    private readonly char? _decimalMark;

    /// <param name="text">The file's content.</param>
    /// <param name="file">The file's name.</param>
    /// <param name="columns">The columns to look for. The first must be there, and names each row.</param>
    /// <param name="mostRows">The limit.</param>
    public CsvTable(string text, string file, CsvColumn[] columns, int mostRows)
    {
        _file = file;
        (_separator, _header) = FindHeader(text, columns) ?? throw new InvalidDataException(text.Trim() == ""
            ? $"{file} is empty."
            : $"{file}, row 1: no row names a column '{columns[0].Title}'. The table needs a header such as "
                + $"{string.Join(',', columns.Select(column => column.Title))}.");
        Array.ForEach(columns, Place);
        foreach (CsvRow row in Split(text, _separator).Skip(_header.Number).Where(row => !IsFiller(row)))
        {
            if (_rows.Count == mostRows)
            {
                throw Error(row, $"the table is longer than the limit of {mostRows} rows.");
            }

            if ((_rows.Count > 0 || !TakeUnits(row))
                && !Totals.Contains(Text(row, columns[0]).TrimEnd(':'), StringComparer.OrdinalIgnoreCase))
            {
                _rows.Add(row);
            }
        }

        CheckShape();
        _decimalMark = NumberText.DecimalMarkOf(
            _columns.Keys.Where(column => column.Units != null)
                .SelectMany(column => _rows.Select(row => Text(row, column))),
            pointIsLikely: _separator == ",");
    }

    public IReadOnlyList<CsvRow> Rows => _rows;

    /// <summary>Whether a row near the top, and no comment, names the first of these columns, and another.</summary>
    public static bool HasHeader(string text, CsvColumn[] columns) =>
        FindHeader(text, columns) is var (_, header) && header.Cells[0] is not ['#', ..]
        && Matches(header, columns) > 1;

    public static string Quote(string cell) => $"'{(cell.Length > LongestQuote ? $"{cell[..LongestQuote]}…" : cell)}'";

    public bool Has(CsvColumn column) => _columns.ContainsKey(column);

    public void Require(CsvColumn column)
    {
        if (!Has(column))
        {
            throw Error(_header, $"the header has no column '{column.Title}'.");
        }
    }

    /// <summary>Empty if the table has no such column.</summary>
    public string Text(CsvRow row, CsvColumn column) =>
        Has(column) ? row.Cells.ElementAtOrDefault(_columns[column].Place) ?? "" : "";

    /// <summary>The unit that the cell names, or else the header. Empty if neither does.</summary>
    public string UnitOf(CsvRow row, CsvColumn column) =>
        NumberText.Split(Text(row, column)).Unit is { Length: > 0 } own ? own : _columns[column].Unit;

    /// <summary>A cell's value in its column's own unit, or null if it is empty.</summary>
    public double? Number(CsvRow row, CsvColumn column)
    {
        string cell = Text(row, column);
        if (cell is "" or "-" or "–")
        {
            return null;
        }

        if (column.Units == Units.Time && NumberText.Duration(cell) is { } seconds)
        {
            return seconds;
        }

        string digits = NumberText.Split(cell).Digits;
        if (_decimalMark == null && NumberText.IsAmbiguous(digits))
        {
            throw Error(row, $"{column.Title} is {Quote(cell)}, which could have decimals or thousands. "
                + $"Write {digits}0 or {digits.Remove(digits.Length - 4, 1)}.");
        }

        return NumberText.Parse(digits, _decimalMark) * column.Units!.SizeOf(UnitOf(row, column))
            ?? throw Error(row, $"{column.Title} needs {column.Units.Wanted}, not {Quote(cell)}.");
    }

    public double? Number(CsvRow row, CsvColumn column, double least, double most) => Number(row, column) switch
    {
        { } number when number < least || number > most => throw Error(
            row, $"{column.Title} must be from {least} to {most}{column.Units!.Symbol}, "
                + $"not {Quote(Text(row, column))}."),
        var number => number,
    };

    /// <summary>A mistake in a row, or in the table as a whole.</summary>
    public InvalidDataException Error(CsvRow? row, string message) =>
        new($"{_file}, row {(row ?? _header).Number}: {message}");

    private static IEnumerable<CsvRow> Split(string text, string separator)
    {
        using var parser = new CsvParser(new StringReader(text), new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator,
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            WhiteSpaceChars = [' '],
            BadDataFound = null,
        });
        for (int number = 1; parser.Read(); number++)
        {
            // An open quote swallows the rows below it, perhaps into a column that nobody reads.
            string raw = parser.RawRecord.TrimEnd('\n');
            bool isOpen = raw.Contains('\n') && raw.AsSpan().Count('"') % 2 == 1;
            yield return new CsvRow(number, [.. parser.Record!.Select(cell => Latin1.Compose(cell.Trim()))], isOpen);
        }
    }

    private static int Matches(CsvRow row, CsvColumn[] columns) =>
        columns.Count(column => row.Cells.Any(cell => column.Match(cell) != null));

    private static (string Separator, CsvRow Header)? FindHeader(string text, CsvColumn[] columns) => Separators
        .SelectMany(separator => Split(text, separator).Take(MostRowsAboveHeader + 1).Select(row => (separator, row)))
        .Where(candidate => Matches(candidate.row, columns[..1]) == 1)
        .OrderByDescending(candidate => Matches(candidate.row, columns))
        .Cast<(string, CsvRow)?>().FirstOrDefault();

    private void Place(CsvColumn column)
    {
        var best = _header.Cells.Select((cell, place) => (Place: place, Match: column.Match(cell)))
            .Where(cell => cell.Match != null).GroupBy(cell => cell.Match!.Value.Rank)
            .MinBy(rank => rank.Key)?.ToList();
        if (best is [var (place, match)])
        {
            _columns[column] = column.Units is { } units && units.SizeOf(match!.Value.Unit) == null
                ? throw Error(_header, $"{Quote(_header.Cells[place])} has an unknown unit. It needs {units.Wanted}.")
                : (place, match!.Value.Unit);
        }
        else if (best != null)
        {
            throw Error(_header, $"two columns give '{column.Title}'. Remove or rename one.");
        }
    }

    // Empty rows, comments, a code fence, and the header again where tables were put end to end.
    private bool IsFiller(CsvRow row) => !row.HasOpenQuote
        && (row.Cells.All(cell => cell is "" or "-" or "\u001A") || row.Cells.SequenceEqual(_header.Cells)
            || (row.Cells[0] is ['#', ..] or ['`', '`', '`', ..] && row.Cells.Skip(1).All(cell => cell == "")));

    // A row of units may follow the header.
    private bool TakeUnits(CsvRow row)
    {
        (CsvColumn Column, string Unit)[] named =
        [
            .. _columns.Keys.Where(column => column.Units != null)
                .Select(column => (column, Unit: Text(row, column).Trim('(', ')', '[', ']', '-')))
                .Where(cell => cell.Unit != ""),
        ];
        if (named.Length == 0 || named.Any(cell => cell.Column.Units!.SizeOf(cell.Unit) == null))
        {
            return false;
        }

        Array.ForEach(named, cell => _columns[cell.Column] = (_columns[cell.Column].Place, cell.Unit));
        return true;
    }

    private void CheckShape()
    {
        int width = _header.Cells.Length;
        bool othersFit = _separator == "," && _rows.Exists(row => row.Cells.Length == width);
        foreach (CsvRow row in _rows)
        {
            if (row.HasOpenQuote)
            {
                throw Error(row, "a quote is not closed.");
            }

            if (row.Cells.Skip(width).Any(cell => cell != "" || othersFit))
            {
                throw Error(row, $"there are {row.Cells.Length} cells for {width} columns. Put quotes around a cell "
                    + $"that has {(_separator == "," ? "a comma, such as a decimal one," : "the separator")} in it.");
            }
        }

        if (_rows.Count == 0)
        {
            throw Error(_header, "there is no row below the header.");
        }
    }
}

/// <summary>A row, numbered from 1 as a spreadsheet shows it.</summary>
internal sealed record CsvRow(int Number, string[] Cells, bool HasOpenQuote);
