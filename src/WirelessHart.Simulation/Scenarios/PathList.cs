using WirelessHart.Simulation.Medium;
using WirelessHart.Simulation.Text;

namespace WirelessHart.Simulation.Scenarios;

/// <summary>Reads the paths of a site survey from CSV. docs/planning.md describes the format.</summary>
internal static class PathList
{
    private static readonly CsvColumn From = new(null, "From", "Source", "Src");
    private static readonly CsvColumn To = new(null, "To", "Destination", "Dst", "Neighbour", "Neighbor");
    private static readonly CsvColumn Level = new(Units.Level, "RSSI", "Level", "Signal");
    private static readonly CsvColumn Quality = new(Units.Share, "Quality", "PDR", "Delivery");
    private static readonly CsvColumn Stability = new(Units.Share, "Stability", "Path stability");

    /// <summary>A row counts for both directions, unless another row gives the way back.</summary>
    /// <exception cref="InvalidDataException">Names the row of a mistake, and its cause.</exception>
    public static IReadOnlyList<LinkPlan> Load(string path, IReadOnlyList<DevicePlan> devices)
    {
        string text = TextFile.ReadTable(path, Limits.TableBytes);
        var table = new CsvTable(text, path, [From, To, Level, Quality, Stability], Limits.TableRows);
        table.Require(To);
        var names = devices.Select(device => device.Name).ToHashSet(StringComparer.OrdinalIgnoreCase);
        string End(CsvRow row, CsvColumn column) =>
            names.TryGetValue(Spreadsheet.Unguard(table.Text(row, column)), out string? name)
                ? name
                : throw table.Error(
                    row, $"{column.Title} is {CsvTable.Quote(table.Text(row, column))}, which is no device's tag. "
                        + $"Choose from {Choices.Of([.. devices.Select(device => device.Name)])}.");

        Func<CsvRow, double?> qualityOf = Shares(table, Quality), stabilityOf = Shares(table, Stability);
        Dictionary<(string, string), CsvRow> seen = [];
        OrderedDictionary<(string, string), LinkPlan> links = [];
        foreach (CsvRow row in table.Rows)
        {
            (string from, string to) = (End(row, From), End(row, To));
            if (from == to || !seen.TryAdd((from, to), row))
            {
                throw table.Error(row, from == to ? "a path needs two different devices."
                    : $"row {seen[(from, to)].Number} already gives the path from {from} to {to}.");
            }

            // An attempt is stable if both the frame and its ACK arrive.
            double? quality = qualityOf(row) ?? (stabilityOf(row) is { } stable ? Math.Sqrt(stable) : null);
            double? level = table.Number(row, Level, Propagation.WeakestPath, 0);
            var link = new LinkPlan(from, to, quality ?? 1, level ?? LinkPlan.DefaultLevel);
            if ((quality ?? level) == null)
            {
                throw table.Error(row, "the path needs an RSSI, a Quality or a Stability.");
            }

            if (links.TryGetValue((to, from), out LinkPlan? there))
            {
                links[(to, from)] = there with { QualityBack = link.Quality, LevelBack = link.Level };
            }
            else
            {
                links[(from, to)] = link;
            }
        }

        return [.. links.Values];
    }

    // Bare numbers are percentages if all of them but zeros are above 1.
    private static Func<CsvRow, double?> Shares(CsvTable table, CsvColumn column)
    {
        bool IsBare(CsvRow row) => table.Number(row, column) > 0 && table.UnitOf(row, column) == "";

        bool inPercent = table.Rows.Where(IsBare).All(row => table.Number(row, column) > 1);
        return row => inPercent && IsBare(row)
            ? table.Number(row, column, 0, 100) / 100
            : table.Number(row, column, 0, 1);
    }
}
