using WirelessHart.Protocol;
using WirelessHart.Simulation.Text;

namespace WirelessHart.Simulation.Scenarios;

/// <summary>Reads and writes a plant's devices as CSV. docs/planning.md describes the format.</summary>
internal static class DeviceList
{
    private static readonly CsvColumn Tag = new(null, "Tag", "Long tag", "Device tag", "Tag name", "Tag no", "Name");
    private static readonly CsvColumn Kind = new(null, "Kind", "Role", "Type");
    private static readonly CsvColumn X = new(Units.Length, "X", "Easting", "East");
    private static readonly CsvColumn Y = new(Units.Length, "Y", "Northing", "North");
    private static readonly CsvColumn Z = new(Units.Length, "Z", "Height", "Elevation");
    private static readonly CsvColumn Gain = new(Units.Gain, "Antenna gain");
    private static readonly CsvColumn Power = new(null, "Power", "Power source", "Power supply");

    private static readonly CsvColumn Rate =
        new(Units.Time, "Update rate", "Update period", "Update interval", "Burst rate", "Period", "Rate");

    private static readonly CsvColumn[] Columns = [Tag, Kind, X, Y, Z, Rate, Gain, Power];

    /// <summary>Whether a file is a list and no scenario. Excel gives its Unicode text the ending .txt.</summary>
    public static bool IsList(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".csv" or ".tsv" => true,
        ".toml" => false,

        // A pipe has no length, and cannot be read twice.
        _ => File.Exists(path) && new FileInfo(path) is { LinkTarget: null, Length: > 0 and <= Limits.TableBytes }
            && CsvTable.HasHeader(TextFile.ReadTable(path, Limits.TableBytes), Columns),
    };

    /// <summary>The devices that a gateway should expect. They need no more than a tag.</summary>
    /// <exception cref="InvalidDataException">Names the row of a mistake, and its cause.</exception>
    public static IReadOnlyList<DevicePlan> Load(string path) => [.. Read(Open(path)).Select(device => device.Plan)];

    /// <summary>A plant to simulate, which needs a gateway and a position or a path for every device.</summary>
    /// <param name="path">The file.</param>
    /// <param name="adjust">Overrides settings, and adds surveyed paths.</param>
    /// <exception cref="InvalidDataException">Names the row of a mistake, and its cause.</exception>
    public static Scenario LoadScenario(string path, Func<Scenario, Scenario>? adjust = null)
    {
        CsvTable table = Open(path);
        table.Require(Kind);
        List<(CsvRow Row, DevicePlan Plan)> listed = Read(table);
        if (!listed.Exists(device => device.Plan.IsAccessPoint))
        {
            throw table.Error(null, "no device is a gateway. Add a row whose Kind is gateway.");
        }

        var scenario = new Scenario { Devices = [.. listed.Select(device => device.Plan)] };
        scenario = adjust?.Invoke(scenario) ?? scenario;
        if (scenario.FirstUnplaced() is { } lone)
        {
            table.Require(X);
            throw table.Error(
                listed.Find(device => device.Plan.Name == lone.Name).Row,
                $"{CsvTable.Quote(lone.Name)} has no position. Give it X and Y, or a surveyed path with --paths.");
        }

        Position[] places = [.. scenario.Devices.Select(device => device.Position).OfType<Position>().Distinct()];
        return places.Length > 1 && places.All(place => (place with { Z = places[0].Z }).DistanceTo(places[0]) < 0.1)
            && places.Any(place => place.X != places[0].X)
            ? throw table.Error(null, "all devices stand within 0.1 m, so X and Y seem to be degrees. Give metres.")
            : scenario;
    }

    public static byte[] Write(Scenario scenario) => Spreadsheet.Write(scenario.Devices,
    [
        (Tag.Title, device => device.Name),
        (Kind.Title, device => device.Kind),
        (X.Title, device => device.Position?.X),
        (Y.Title, device => device.Position?.Y),
        (Z.Title, device => device.Position?.Z),
        (Rate.Title, device => (double?)scenario.PeriodOf(device) / Time.Second),
        (Gain.Title, device => device.AntennaGain),
        (Power.Title, device => device.IsOnMains || device.IsAccessPoint ? "mains" : "battery"),
    ]);

    private static CsvTable Open(string path) =>
        new(TextFile.ReadTable(path, Limits.TableBytes), path, Columns, Limits.TableRows);

    // The order is that of a scenario file, so that the same plant gives the same run in either form.
    private static List<(CsvRow Row, DevicePlan Plan)> Read(CsvTable table)
    {
        if (table.Has(X) || table.Has(Y))
        {
            Array.ForEach([X, Y], table.Require);
        }

        Dictionary<string, CsvRow> names = new(StringComparer.OrdinalIgnoreCase);
        List<(CsvRow Row, DevicePlan Plan)> listed = [];
        (int motes, int accessPoints) = (0, 0);
        foreach (CsvRow row in table.Rows)
        {
            DevicePlan plan = ReadDevice(table, row);
            if (!names.TryAdd(plan.Name, row))
            {
                throw table.Error(row, $"the tag {CsvTable.Quote(plan.Name)} is in row {names[plan.Name].Number} too.");
            }

            if (plan.IsAccessPoint ? ++accessPoints > Limits.AccessPoints : ++motes > Limits.Motes)
            {
                throw table.Error(row, $"the limit is {Limits.Motes} motes and {Limits.AccessPoints} gateways.");
            }

            listed.Add((row, plan));
        }

        CheckLengthUnits(table);
        return [.. listed.OrderBy(device => (!device.Plan.IsAccessPoint, device.Plan.IsRepeater))];
    }

    private static DevicePlan ReadDevice(CsvTable table, CsvRow row)
    {
        string name = Spreadsheet.Unguard(table.Text(row, Tag));
        if (!DevicePlan.IsName(name))
        {
            throw table.Error(row, name == "" ? "the Tag is empty."
                : $"the tag {CsvTable.Quote(name)} is no long tag, which has up to {Limits.NameLength} Latin-1 "
                    + "characters on one line.");
        }

        DevicePlan plan = CsvColumn.Letters(table.Text(row, Kind)) switch
        {
            "gateway" or "gw" or "accesspoint" or "ap" => new(name, IsAccessPoint: true),
            "repeater" or "router" => new(name, IsAccessPoint: false) { IsRepeater = true },
            "mote" or "device" or "instrument" or "sensor" or "transmitter" or "" => new(name, IsAccessPoint: false)
            {
                Period = table.Number(row, Rate, Limits.ShortestPeriod, Limits.LongestPeriod) is { } seconds
                    ? Scenario.Microseconds(seconds)
                    : null,
            },
            _ => throw table.Error(
                row, $"Kind is gateway, mote or repeater, not {CsvTable.Quote(table.Text(row, Kind))}."),
        };
        return plan with
        {
            Position = ReadPosition(table, row),
            AntennaGain = table.Number(row, Gain, Limits.LeastGain, Limits.MostGain) ?? DevicePlan.UsualGain,
            IsOnMains = !plan.IsAccessPoint && CsvColumn.Letters(table.Text(row, Power)) switch
            {
                "battery" or "" => false,
                "mains" or "line" or "wired" or "external" or "24v" or "24vdc" => true,
                _ => throw table.Error(
                    row, $"Power is battery or mains, not {CsvTable.Quote(table.Text(row, Power))}."),
            },
        };
    }

    private static Position? ReadPosition(CsvTable table, CsvRow row)
    {
        double? Metres(CsvColumn axis) => table.Number(row, axis, -Limits.Metres, Limits.Metres);

        return (Metres(X), Metres(Y)) switch
        {
            ({ } x, { } y) => new Position(x, y, Metres(Z) ?? 0),
            (null, null) => null,
            (var x, _) => throw table.Error(row, $"{(x == null ? X : Y).Title} is empty. A position needs X and Y."),
        };
    }

    // Under a header that gives X in feet, a bare Y could be feet as well as metres.
    private static void CheckLengthUnits(CsvTable table)
    {
        CsvColumn[] axes = [.. new[] { X, Y, Z }.Where(table.Has)];
        var header = new CsvRow(0, [], false);
        if (Array.Find(axes, axis => Units.Length.SizeOf(table.UnitOf(header, axis)) != 1) is not { } other)
        {
            return;
        }

        foreach ((CsvRow row, CsvColumn axis) in table.Rows.SelectMany(row => axes.Select(axis => (row, axis))))
        {
            if (table.UnitOf(row, axis) == "" && table.Number(row, axis) is not (null or 0))
            {
                throw table.Error(row, $"{axis.Title} has no unit, though {other.Title} is in "
                    + $"{table.UnitOf(header, other)}. Name it in the header, as in '{axis.Title} (m)'.");
            }
        }
    }
}
