using System.CommandLine;
using System.Text;
using WirelessHart.Cli.Mote;
using WirelessHart.Cli.Usage;
using WirelessHart.Cli.Web;
using WirelessHart.Gateway;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Monitoring;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Protocol.Radio;
using WirelessHart.Simulation.Live;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Cli.Commands;

/// <summary><c>whart gateway</c>: the bench's manager and gateway on real radio modules.</summary>
internal sealed class GatewayCommand : Command
{
    private const long Patience = 5 * Time.Second;

    private readonly Option<string[]> _radio = new("--radio")
    {
        Description = "A radio module: a serial device, or tcp://HOST:PORT. Give it once for each access point",
        HelpName = "PORT",
        Required = true,
    };

    private readonly Option<int?> _baud = SharedOptions.Integer(
        "--baud", "N", $"The speed of the serial line (default {RadioLink.DefaultBaudRate})", 9600, 4_000_000);

    private readonly Option<int?> _networkId =
        SharedOptions.NetworkId("The network's id (default: as stored, or 1229)");

    private readonly Option<byte[]?> _joinKey =
        SharedOptions.JoinKey("The motes' common join key. With --state it is needed only the first time");

    private readonly Option<string?> _devices = SharedOptions.Path(
        "--devices", "DEVICES.csv", "The devices that the page should expect, as a list or a scenario");

    private readonly HostOptions _host = new("Keep join keys, join counters, lists and settings across runs");

    private readonly PageOptions _page;

    public GatewayCommand()
        : base("gateway", "Run the network manager and gateway on real radio modules, until interrupted.")
    {
        Array.ForEach<Option>([_radio, _baud, _networkId, _joinKey, _devices], Add);
        _host.AddTo(this);
        _page = new PageOptions(this);
        SetAction((parsed, cancellation) => Task.Factory.StartNew(
            () => Run(parsed, cancellation), CancellationToken.None, TaskCreationOptions.LongRunning,
            TaskScheduler.Default));
    }

    private static void Say(TextWriter log, string text) =>
        log.WriteLine($"{DateTime.Now:yyyy-MM-dd HH:mm:ss}  {SafeText.OneLine(text)}");

    private static void CheckPorts(string[] ports)
    {
        string? problem = ports.Any(port => port.Trim() is "" or ['-', '-', ..]) ? "needs a path after it"
            : ports.Length > Limits.AccessPoints ? $"may be given at most {Limits.AccessPoints} times"
            : ports.GroupBy(MoteLine.Identify).FirstOrDefault(same => same.Count() > 1) is { } twice
                ? $"names {twice.First()} twice. Each access point needs a module of its own"
            : null;
        if (problem != null)
        {
            throw CommandException.BadInput($"--radio {problem}.");
        }
    }

    private ListedDevice[] ReadDevices(ParseResult parsed) => parsed.GetValue(_devices) switch
    {
        null => [],
        _ when !_page.IsAskedFor(parsed) => throw CommandException.BadInput("--devices needs --http PORT too."),
        var path when path.EndsWith(".toml", StringComparison.OrdinalIgnoreCase)
            && ScenarioFile.Load(path) is var plant =>
            [.. plant.Devices.Select(device => device.ToListed() with { Period = plant.PeriodOf(device) })],
        var path => [.. DeviceList.Load(path).Select(device => device.ToListed())],
    };

    private static void Narrate(NetworkGateway gateway, TextWriter log)
    {
        // Anybody in range can send join requests, so their refusals must not fill the log.
        long quietUntil = 0;
        gateway.Events.StateChanged += device => Say(
            log,
            $"{device.LongAddress:x16} '{Encoding.Latin1.GetString(device.LongTag).TrimEnd('\0')}' is "
            + $"{device.State.ToString().ToLowerInvariant()}.");
        gateway.Events.JoinRefused += (address, reason, _) =>
        {
            if (gateway.Now >= quietUntil)
            {
                quietUntil = gateway.Now + Time.Second;
                (string cause, string advice) = Diagnosis.Explain(reason);
                Say(log, $"{address:x16} may not join: {cause}. {advice}");
            }
        };
    }

    private int Run(ParseResult parsed, CancellationToken cancellation)
    {
        InvocationConfiguration streams = parsed.InvocationConfiguration;
        string[] ports = parsed.GetValue(_radio)!;
        CheckPorts(ports);
        ListedDevice[] listed = ReadDevices(parsed);
        using StateFolder? folder = _host.OpenFolder(parsed);
        StateStore store = HostOptions.Load(folder, parsed.GetValue(_networkId), streams.Error);
        store.State.JoinKey = parsed.GetKey(_joinKey) ?? store.State.JoinKey ?? throw CommandException.BadInput(
            "A real network needs a join key of its own. Give --join-key with 32 hex digits, and the motes the same.");
        var gateway = new NetworkGateway(new GatewayOptions
        {
            NetworkId = store.State.NetworkId ?? Scenario.DefaultNetworkId,
            ChannelMap = store.State.ChannelMap,
            JoinKey = store.State.JoinKey,
            Aes = PlatformAes.Instance,
            Random = new CryptographicRandom(),
            StartTime = DateTime.UtcNow,
        });

        int baud = parsed.GetValue(_baud) ?? RadioLink.DefaultBaudRate;
        using var loop = new RadioLoop(gateway, TimeProvider.System);
        Array.ForEach(ports, port => loop.Add(port, MoteLine.Open(port, baud, cancellation)));
        using IDisposable? hosts = _host.Start(parsed, gateway, store, loop.Post);
        using PageServer? page = _page.Open(parsed, gateway, listed, loop.Post, asksForBatteryLife: true);
        Narrate(gateway, streams.Error);
        loop.Run(() =>
            loop.Lines.All(line => line.IsReady) || loop.Now > Patience || cancellation.IsCancellationRequested);
        cancellation.ThrowIfCancellationRequested();
        if (loop.Lines.FirstOrDefault(line => !line.IsReady) is { } failed)
        {
            throw CommandException.Failed(failed.Diagnose(baud));
        }

        if (folder == null)
        {
            streams.Error.WriteLine("Without --state, keys, join counters and lists are forgotten when this ends.");
        }

        streams.Error.WriteLine($"Network {gateway.Options.NetworkId} is on the air. Ctrl+C stops it.");
        streams.Output.WriteLine("ready");
        streams.Output.Flush();
        foreach (RadioLine line in loop.Lines)
        {
            line.Changed += news => Say(streams.Error, news);
        }

        loop.Run(() => cancellation.IsCancellationRequested);
        return ExitCode.Done;
    }
}
