using System.CommandLine;
using WirelessHart.Captures.Files;
using WirelessHart.Cli.Usage;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Medium;
using WirelessHart.Simulation.Scenarios;
using WirelessHart.Simulation.Sites;

namespace WirelessHart.Cli.Commands;

/// <summary>What the commands that run a scenario have in common.</summary>
internal abstract class BenchCommand : Command
{
    private readonly Argument<string?> _file = new("SCENARIO.toml")
    {
        Description = "Devices, positions or links, periods and timed faults; a device list, DEVICES.csv; or a "
            + "measured site, SITE.k7 or SITE.k7.gz. Options override it",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<int?> _motes = SharedOptions.Integer(
        "--motes", "N", $"Generate a plant of N motes, each with a sensor (default 10, at most {Limits.Motes})", 0,
        Limits.Motes);

    private readonly Option<int?> _accessPoints = SharedOptions.Integer(
        "--access-points", "N", "Access points of the generated plant (default 1)", 1, Limits.AccessPoints);

    private readonly Option<string[]> _accessPointAt = new("--access-point-at")
    {
        Description = "The node of a measured site that is an access point. May be repeated",
        HelpName = "NODE",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string?> _paths = SharedOptions.Path(
        "--paths", "PATHS.csv", "Surveyed paths, which replace those that follow from the positions");

    private readonly Option<Obstruction?> _obstruction = SharedOptions.Parsed<Obstruction?>(
        "--obstruction", "CLASS", "heavy, medium or clear, for a range of 30, 76 or 225 m (default: 35 m)",
        Obstruction.Parse);

    private readonly Option<double?> _period = SharedOptions.Number(
        "--period", "SECONDS", "How often each sensor publishes (default 8)", Limits.ShortestPeriod,
        Limits.LongestPeriod);

    private readonly Option<int?> _seed = SharedOptions.Integer(
        "--seed", "K", "The same seed gives the same run (default 1)", 0, int.MaxValue);

    private readonly Option<int?> _networkId = SharedOptions.NetworkId("The network's id (default 1229)");

    private readonly Option<byte[]?> _joinKey = SharedOptions.JoinKey(
        "The join key (default: the bench key of docs/bench.md)");

    private readonly Option<string?> _pcap = PcapOption.Create("Write all air traffic to a file for Wireshark");

    private readonly Option<bool> _trace = new("--trace") { Description = "Log each mote's events to standard error" };

    protected BenchCommand(string name, string description)
        : base(name, description)
    {
        Add(_file);
        Array.ForEach<Option>([_motes, _accessPoints, _accessPointAt, _paths, _obstruction], Add);
        Array.ForEach<Option>([_period, _seed, _networkId, _joinKey, _pcap, _trace], Add);
    }

    protected Scenario ReadScenario(ParseResult parsed) =>
        (parsed.GetValue(_file), parsed.GetValue(_accessPointAt) ?? []) switch
        {
            (null, []) => Override(new Scenario(), parsed),
            ({ } path, []) when !SiteScenario.IsSite(path) => DeviceList.IsList(path)
                ? DeviceList.LoadScenario(path, scenario => Override(scenario, parsed))
                : ScenarioFile.Load(path, scenario => Override(scenario, parsed)),
            ({ } path, var nodes) when !path.EndsWith(".toml", StringComparison.OrdinalIgnoreCase) =>
                Override(ReadSite(parsed, path, nodes), parsed),
            _ => throw CommandException.BadInput(
                "--access-point-at needs a measured site. Name its file, such as SITE.k7.gz."),
        };

    protected int? GivenNetworkId(ParseResult parsed) => parsed.GetValue(_networkId);

    protected string PlantName(ParseResult parsed) => Path.GetFileName(parsed.GetValue(_file)) ?? "generated plant";

    protected bool FollowsOneRun(ParseResult parsed) => parsed.GetValue(_pcap) != null || parsed.GetValue(_trace);

    protected IEnumerable<string> NamedFiles(ParseResult parsed) =>
        new[] { parsed.GetValue(_file), parsed.GetValue(_paths), parsed.GetValue(_pcap) }.OfType<string>();

    protected NetworkOptions ReadOptions(ParseResult parsed) => new()
    {
        Trace = !parsed.GetValue(_trace) ? null : (time, device, text) =>
            parsed.InvocationConfiguration.Error.WriteLine(
                $"{Time.ToSeconds(time),11:F3}  {SafeText.OneLine($"{device}: {text}")}"),
    };

    /// <summary>Starts to record the air, if that was asked for.</summary>
    protected PcapWriter? Record(ParseResult parsed, Air air) =>
        parsed.GetValue(_pcap) is { } capture && parsed.GetValue(_paths) is { } survey
        && SharedOptions.IsSamePath(capture, survey)
            ? throw CommandException.BadInput("--pcap would overwrite the surveyed paths. Name another file.")
            : PcapOption.Record(parsed, _pcap, air, parsed.GetValue(_file), "scenario");

    private Scenario ReadSite(ParseResult parsed, string path, string[] accessPoints)
    {
        if ((parsed.GetValue(_paths) ?? parsed.GetValue(_obstruction)?.Name) != null)
        {
            throw CommandException.BadInput(
                "A measured site has its own paths, so leave out --paths and --obstruction.");
        }

        if ((parsed.GetValue(_motes) ?? parsed.GetValue(_accessPoints)) != null)
        {
            throw CommandException.BadInput(
                "A measured site has its own nodes, so leave out --motes and --access-points. "
                + "Choose its access points with --access-point-at NODE.");
        }

        Site site = K7File.Load(path, Limits.Site);
        try
        {
            return SiteScenario.Of(site, accessPoints.SelectMany(nodes => nodes.Split(',')));
        }
        catch (FormatException problem)
        {
            throw CommandException.BadInput($"{_accessPointAt.Name} {problem.Message}.");
        }
    }

    private Scenario Override(Scenario scenario, ParseResult parsed)
    {
        int? motes = parsed.GetValue(_motes), accessPoints = parsed.GetValue(_accessPoints);
        if (motes == null && accessPoints != null && scenario.Devices.Count > 0)
        {
            throw CommandException.BadInput(
                "The scenario lists its devices. To generate a plant instead, give --motes too.");
        }

        long? period = parsed.GetValue(_period) is { } seconds ? Scenario.Microseconds(seconds) : null;
        scenario = scenario with
        {
            Motes = motes ?? scenario.Motes,
            AccessPoints = accessPoints ?? scenario.AccessPoints,
            Devices = motes != null
                ? []
                : [.. scenario.Devices.Select(device => device with { Period = period ?? device.Period })],
            Period = period ?? scenario.Period,
            Obstruction = parsed.GetValue(_obstruction) ?? scenario.Obstruction,
            Seed = parsed.GetValue(_seed) ?? scenario.Seed,
            NetworkId = parsed.GetValue(_networkId) ?? scenario.NetworkId,
            JoinKey = parsed.GetKey(_joinKey) ?? scenario.JoinKey,
        };
        return parsed.GetValue(_paths) is { } survey
            ? scenario with { Links = PathList.Load(survey, scenario.AllDevices()) }
            : scenario;
    }
}
