using WirelessHart.Protocol.Air;
using WirelessHart.Simulation.Medium;
using WirelessHart.Simulation.Text;

namespace WirelessHart.Simulation.Scenarios;

/// <summary>Reads a scenario from TOML. docs/bench.md describes the format.</summary>
internal static class ScenarioFile
{
    private static readonly (string Name, FaultKind Kind, string[] Keys)[] FaultKinds =
    [
        ("mote-off", FaultKind.MoteOff, ["device", "until"]),
        ("mote-on", FaultKind.MoteOn, ["device"]),
        ("busiest-relays-off", FaultKind.BusiestRelaysOff, ["count", "until"]),
        ("access-point-lost", FaultKind.AccessPointLost, ["device", "until"]),
        ("link-blocked", FaultKind.LinkBlocked, ["between", "until"]),
        ("channels-jammed", FaultKind.ChannelsJammed, ["channels", "until"]),
        ("network-key-rolled", FaultKind.NetworkKeyRolled, []),
    ];

    private static readonly string[] DeviceKeys = ["name", "position", "antenna-gain"];

    /// <param name="path">The file.</param>
    /// <param name="adjust">Overrides settings, before links and faults are checked against the devices.</param>
    /// <exception cref="InvalidDataException">Names the line of a mistake, and what would be valid there.</exception>
    public static Scenario Load(string path, Func<Scenario, Scenario>? adjust = null) =>
        Parse(TextFile.Read(path, Limits.ScenarioBytes), path, adjust);

    public static Scenario Parse(string text, string file, Func<Scenario, Scenario>? adjust = null)
    {
        if (string.IsNullOrWhiteSpace(text))
        {
            throw new InvalidDataException($"{file} is empty. A scenario needs at least one line, such as motes = 10.");
        }

        Section root = Section.Parse(text, file).Allow(
            [
                "seed", "seconds", "period", "network-id", "join-key", "motes", "access-points", "battery-ah",
                "obstruction",
            ],
            "access-point", "mote", "repeater", "link", "fault");
        List<(Section Table, DevicePlan Plan)> listed = ReadDevices(root);
        var usual = new Scenario();
        var scenario = new Scenario
        {
            Seed = root.Integer("seed", 0, int.MaxValue) ?? usual.Seed,
            Duration = Moment(root, "seconds") ?? usual.Duration,
            Period = Period(root) ?? usual.Period,
            NetworkId = root.Integer("network-id", 0, Limits.NetworkId) ?? usual.NetworkId,
            JoinKey = root.Parsed("join-key", HexText.ParseKey) ?? usual.JoinKey,
            BatteryAmpereHours = root.Number("battery-ah", 0.01, 1000) ?? usual.BatteryAmpereHours,
            Motes = root.Integer("motes", 0, Limits.Motes) ?? usual.Motes,
            AccessPoints = root.Integer("access-points", 1, Limits.AccessPoints) ?? usual.AccessPoints,
            Obstruction = root.Parsed("obstruction", Obstruction.Parse) ?? usual.Obstruction,
            Devices = [.. listed.Select(device => device.Plan)],
        };
        scenario = adjust?.Invoke(scenario) ?? scenario;

        // Links between listed devices go with them when the generated plant takes their place.
        IReadOnlyList<DevicePlan> devices = scenario.AllDevices();
        bool replaced = listed.Count > 0 && scenario.Devices.Count == 0;
        List<LinkPlan> links = replaced ? [] : [.. root.Tables("link").Select(table => ReadLink(table, devices))];
        scenario = scenario with { Links = [.. links, .. scenario.Links] };
        if (scenario.FirstUnplaced() is { } lone)
        {
            throw listed.Find(device => device.Plan.Name == lone.Name).Table
                .Error("name", $"'{lone.Name}' can hear nobody. Give it a position or a [[link]].");
        }

        return scenario with { Faults = [.. root.Tables("fault").Select(table => ReadFault(table, devices))] };
    }

    private static long? Moment(Section table, string key) =>
        table.Number(key, 0, Limits.Seconds) is { } seconds ? Scenario.Microseconds(seconds) : null;

    private static long? Period(Section table) =>
        table.Number("period", Limits.ShortestPeriod, Limits.LongestPeriod) is { } seconds
            ? Scenario.Microseconds(seconds)
            : null;

    private static bool IsStandalone(Section table) => Section.Normalise(table.Text("mode") ?? "serial") switch
    {
        "serial" => false,
        "standalone" or "adapter" => true,
        _ => throw table.Error("mode", "'mode' is serial, standalone or adapter."),
    };

    private static int? Wired(Section table) =>
        Section.Normalise(table.Text("mode") ?? "") == "adapter" ? table.Integer("wired", 0, Limits.Wired) ?? 1
        : table.Has("wired") ? throw table.Error("wired", "wired instruments need mode = \"adapter\".")
        : null;

    private static bool IsOnMains(Section table) => Section.Normalise(table.Text("power") ?? "battery") switch
    {
        "battery" => false,
        "mains" => true,
        _ => throw table.Error("power", "'power' is battery or mains."),
    };

    private static List<(Section Table, DevicePlan Plan)> ReadDevices(Section root)
    {
        List<Section> accessPoints = root.Tables("access-point"), repeaters = root.Tables("repeater");
        List<Section> motes = [.. root.Tables("mote"), .. repeaters];
        if (accessPoints.Count + motes.Count > 0 && (root.Has("motes") || root.Has("access-points")))
        {
            throw root.Error(
                root.Has("motes") ? "motes" : "access-points",
                "either list the devices or give their number, not both.");
        }

        if (accessPoints.Count == 0 && motes.Count > 0)
        {
            throw motes[0].Error("", "the motes need at least one [[access-point]].");
        }

        if ((accessPoints.ElementAtOrDefault(Limits.AccessPoints)
            ?? motes.ElementAtOrDefault(Limits.Motes)) is { } extra)
        {
            throw extra.Error("", $"the limit is {Limits.Motes} motes and {Limits.AccessPoints} access points.");
        }

        HashSet<string> names = new(StringComparer.OrdinalIgnoreCase);
        return
        [
            .. accessPoints.Select(table => (table, ReadDevice(table.Allow(DeviceKeys), true, names))),
            .. motes.Except(repeaters).Select(table =>
                (table, ReadDevice(table.Allow([.. DeviceKeys, "power", "period", "mode", "wired"]), false, names))),
            .. repeaters.Select(table =>
                (table, ReadDevice(table.Allow([.. DeviceKeys, "power"]), false, names) with { IsRepeater = true })),
        ];
    }

    private static DevicePlan ReadDevice(Section table, bool isAccessPoint, HashSet<string> names)
    {
        string name = Tidy(table.Text("name") ?? throw table.Missing("name"));
        if (!DevicePlan.IsName(name))
        {
            throw table.Error(
                "name", $"a name is the device's long tag, so it needs 1 to {Limits.NameLength} Latin-1 characters.");
        }

        Position? position = table.Numbers("position", -Limits.Metres, Limits.Metres) switch
        {
            [] when !table.Has("position") => null,
            [double x, double y] => new Position(x, y),
            [double x, double y, double z] => new Position(x, y, z),
            _ => throw table.Error(
                "position", "position needs two numbers of metres, such as [30, -12.5], or three with the height."),
        };
        return names.Add(name)
            ? new DevicePlan(name, isAccessPoint, position, Period(table), IsStandalone(table))
            {
                Wired = Wired(table),
                AntennaGain = table.Number("antenna-gain", Limits.LeastGain, Limits.MostGain) ?? DevicePlan.UsualGain,
                IsOnMains = IsOnMains(table),
            }
            : throw table.Error("name", $"there is already a device named '{name}'.");
    }

    private static LinkPlan ReadLink(Section table, IReadOnlyList<DevicePlan> devices)
    {
        string[] ends = Ends(table.Allow(["between", "quality", "level"]), devices);
        (double quality, double qualityBack) = EachWay(table, "quality", 0, 1, 1);
        (double level, double levelBack) = EachWay(table, "level", Propagation.WeakestPath, 0, LinkPlan.DefaultLevel);
        return new LinkPlan(ends[0], ends[1], quality, level) { QualityBack = qualityBack, LevelBack = levelBack };
    }

    private static (double There, double Back) EachWay(
        Section table, string key, double least, double most, double usual) => table.Numbers(key, least, most) switch
        {
            [] when !table.Has(key) => (usual, usual),
            [double both] => (both, both),
            [double there, double back] => (there, back),
            _ => throw table.Error(
                key, $"{key} needs one number, or a list of two: from the first device to the second, and back."),
        };

    private static Fault ReadFault(Section table, IReadOnlyList<DevicePlan> devices)
    {
        string word = Section.Normalise(table.Text("kind") ?? "");
        (string? name, FaultKind kind, string[] keys) = Array.Find(FaultKinds, known => known.Name == word);
        if (name == null)
        {
            throw table.Error(
                "kind", $"kind must be one of {string.Join(", ", FaultKinds.Select(known => known.Name))}.");
        }

        table.Allow(["kind", "at", .. keys]);
        var fault = new Fault(kind, Moment(table, "at") ?? throw table.Missing("at"), Moment(table, "until"));
        if (fault.Until <= fault.At)
        {
            throw table.Error("until", "until must be later than at. Both count seconds from power-on.");
        }

        return kind switch
        {
            FaultKind.NetworkKeyRolled => fault,
            FaultKind.LinkBlocked => fault with { Devices = Ends(table, devices) },
            FaultKind.ChannelsJammed => fault with { Channels = Channels(table) },
            FaultKind.BusiestRelaysOff => fault with
            {
                Count = table.Integer("count", 1, devices.Count(device => !device.IsAccessPoint))
                    ?? throw table.Missing("count"),
            },
            _ => fault with
            {
                Devices =
                [
                    Resolve(table, "device", table.Text("device") ?? throw table.Missing("device"),
                        devices.Where(device => device.IsAccessPoint == (kind == FaultKind.AccessPointLost))),
                ],
            },
        };
    }

    private static int Channels(Section table)
    {
        const int First = Hopping.FirstChannel;
        List<double> channels = table.Numbers("channels", First, First + Propagation.Channels - 1, whole: true);
        return channels.Count > 0
            ? channels.Aggregate(0, (map, channel) => map | (1 << ((int)channel - First)))
            : throw table.Error("channels", "channels needs a list such as [11, 12, 13].");
    }

    private static string[] Ends(Section table, IReadOnlyList<DevicePlan> devices) =>
        table.Texts("between").Select(name => Resolve(table, "between", name, devices)).ToArray() is [_, _] ends
            && ends[0] != ends[1]
            ? ends
            : throw table.Error(
                "between", "between needs the names of two different devices, such as [\"ap-1\", \"mote-1\"].");

    private static string Resolve(Section table, string key, string name, IEnumerable<DevicePlan> candidates)
    {
        name = Tidy(name);
        if (candidates.FirstOrDefault(
            device => device.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } found)
        {
            return found.Name;
        }

        string choices = Choices.Of([.. candidates.Select(device => device.Name)]);
        throw table.Error(key, $"'{name}' names no device that fits here. Choose from {choices}.");
    }

    // macOS writes an accented letter as two characters, which Latin-1 cannot hold.
    private static string Tidy(string name) => Latin1.Compose(name.Trim());
}
