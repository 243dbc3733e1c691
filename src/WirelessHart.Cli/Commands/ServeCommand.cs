using System.CommandLine;
using WirelessHart.Captures.Files;
using WirelessHart.Cli.Reports;
using WirelessHart.Cli.Usage;
using WirelessHart.Cli.Web;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Design;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Live;
using WirelessHart.Simulation.Scenarios;
using static WirelessHart.Cli.Usage.SharedOptions;

namespace WirelessHart.Cli.Commands;

/// <summary><c>whart serve</c>: runs a network against the clock, with its ports open, until interrupted.</summary>
internal sealed class ServeCommand : BenchCommand
{
    private readonly Option<double?> _speed =
        SharedOptions.Number("--speed", "X", "Simulated seconds for each real second (default 1)", 0.01, 10_000);

    private readonly Option<string?> _serial = SharedOptions.Path(
        "--serial", "PATH", "Add an idle mote whose serial API is on a pseudo-terminal linked at PATH (Linux)");

    private readonly Option<string?> _maintenance = SharedOptions.Path(
        "--maintenance", "PATH", "Put the first mote's wired HART port on a pseudo-terminal linked at PATH (Linux)");

    private readonly Option<int?> _serialTcp =
        SharedOptions.Port("--serial-tcp", "Add an idle mote whose serial API is on this loopback TCP port");

    private readonly Option<int?> _pins = SharedOptions.Port(
        "--pins", "Offer the idle mote's reset, time and handshake pins as lines of text on this loopback TCP port");

    private readonly Option<int?> _serialMode = SharedOptions.Integer(
        "--serial-mode", "2|4", "Have the mote with --pins use the handshake lines of this mode", 2, 4);

    private readonly HostOptions _host = new("Keep the motes' flash and the gateway's data across runs");

    private readonly PageOptions _page;

    public ServeCommand()
        : base("serve", "Run a simulated network against the clock, with its ports open, until interrupted.")
    {
        Add(_speed);
        Add(_serial);
        Add(_serialTcp);
        Add(_pins);
        Add(_serialMode);
        Add(_maintenance);
        _page = new PageOptions(this);
        _host.AddTo(this);
        SetAction((parsed, cancellation) => Task.Factory.StartNew(
            () => Run(parsed, cancellation), CancellationToken.None, TaskCreationOptions.LongRunning,
            TaskScheduler.Default));
    }

    private static IOutsidePort OpenTerminal(Option option, string path) =>
        Open<IOutsidePort>(option, "Choose another path, in a folder that exists.", () => OperatingSystem.IsLinux()
            ? new PseudoTerminal(path)
            : throw CommandException.BadInput(
                $"{option.Name} needs Linux's pseudo-terminals. Use --serial-tcp PORT to reach a mote's serial API."));

    private void CheckPins(ParseResult parsed)
    {
        int idleMotes = (parsed.GetValue(_serial) != null ? 1 : 0) + (parsed.GetValue(_serialTcp) != null ? 1 : 0);
        if (parsed.GetValue(_pins) != null && idleMotes != 1)
        {
            throw CommandException.BadInput("--pins needs one idle mote. Give either --serial or --serial-tcp.");
        }

        if (parsed.GetValue(_serialMode) is { } mode && (mode == 3 || parsed.GetValue(_pins) == null))
        {
            throw CommandException.BadInput("--serial-mode is 2 or 4, and needs --pins PORT for its lines.");
        }
    }

    private PortBridge? OfferPins(ParseResult parsed, Network network, SimulatedMote? mote, Pacer pacer)
    {
        if (mote == null || parsed.GetValue(_pins) is not { } number)
        {
            return null;
        }

        TcpPort tcp = Open(_pins, "Choose another port.", () => new TcpPort(number));
        parsed.InvocationConfiguration.Error.WriteLine($"Its pins are at tcp://127.0.0.1:{tcp.Port}");
        mote.Pins.SerialMode = parsed.GetValue(_serialMode) ?? 0;
        var console = new PinConsole(network.Queue, mote.Pins);
        return new PortBridge(tcp, pacer, console.Input, console.Output);
    }

    private int Run(ParseResult parsed, CancellationToken cancellation)
    {
        InvocationConfiguration streams = parsed.InvocationConfiguration;
        CheckPins(parsed);
        Scenario scenario = ReadScenario(parsed);
        double speed = parsed.GetValue(_speed) ?? 1;
        using StateFolder? state = _host.OpenFolder(parsed);
        StateStore store = HostOptions.Load(state, GivenNetworkId(parsed), streams.Error);
        scenario = scenario with { NetworkId = store.State.NetworkId ?? scenario.NetworkId };
        var network = new Network(scenario, ReadOptions(parsed) with
        {
            Flash = state == null ? null : state.Flash,
            FirstMoteIsStandalone = parsed.GetValue(_maintenance) != null,
            PublishesAll = true,
        });
        var assessment = new Assessment(network);
        using var pacer = new Pacer(network.Queue, speed);
        using IDisposable? hosts = _host.Start(parsed, network.Gateway, store, action => pacer.Post(() =>
        {
            network.Gateway.Now = network.GatewayProcessor.Now;
            action();
            network.GatewayProcessor.Wake();
        }));

        PortBridge Bridge(SimulatedMote mote, string what, string where, IOutsidePort port)
        {
            mote.Ports.HostTimeout = (long)(mote.Ports.HostTimeout * Math.Max(1, speed));
            streams.Error.WriteLine($"Mote {mote.SerialNumber:x16} {what} at {SafeText.OneLine(where)}");
            return new PortBridge(port, pacer, mote.FromSensor, mote.ToSensor);
        }

        SimulatedMote? idle = null;
        PortBridge Offer(string where, IOutsidePort port) =>
            Bridge(idle = network.AddBareMote(), "is idle, with its serial API", where, port);

        using PortBridge? wired = parsed.GetValue(_maintenance) is not { } link ? null
            : network.Nodes is [{ Sensor.Loop: not null }, ..]
            ? throw CommandException.BadInput(
                "The first mote is an adapter, whose port is on its loop. Put another first.")
            : network.Nodes is [var first, ..]
            ? Bridge(first.Mote, "has its maintenance port", link, OpenTerminal(_maintenance, link))
            : throw CommandException.BadInput("--maintenance needs a mote with a sensor. Give --motes 1 or more.");
        using PortBridge? terminal = parsed.GetValue(_serial) is { } path
            ? Offer(path, OpenTerminal(_serial, path))
            : null;
        using PortBridge? socket = parsed.GetValue(_serialTcp) is { } number
            && Open(_serialTcp, "Choose another port.", () => new TcpPort(number)) is var tcp
            ? Offer($"tcp://127.0.0.1:{tcp.Port}", tcp) : null;
        using PortBridge? pins = OfferPins(parsed, network, idle, pacer);
        using PageServer? page = _page.Open(parsed, network.Gateway, assessment.Listed(), pacer.Post);
        using PcapWriter? pcap = Record(parsed, network.Air);
        pacer.Idle += () => pcap?.Flush();
        pacer.FellBehind += () =>
            streams.Error.WriteLine($"This computer cannot keep up with --speed {speed}, so time passes more slowly.");
        network.Formed += () => streams.Error.WriteLine(
            $"All motes with sensors are operational after {Time.ToSeconds(network.Queue.Now):F0} s.");

        // A program that writes as soon as it reads "ready" must find its mote listening.
        network.Queue.RunUntil(SimulatedMote.BootTime);
        streams.Error.WriteLine($"Network {scenario.NetworkId} runs at {speed} times real time. Ctrl+C stops it.");
        streams.Output.WriteLine("ready");
        streams.Output.Flush();
        pacer.Run(cancellation);
        streams.Output.WriteLine(ReportText.Whole(new Study(scenario, [assessment.Result()])));
        return ExitCode.Done;
    }
}
