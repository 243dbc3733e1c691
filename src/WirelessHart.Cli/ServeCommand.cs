using System.CommandLine;
using System.Net.Sockets;
using WirelessHart.Cli.Web;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Live;
using WirelessHart.Simulation.Medium;
using WirelessHart.Simulation.Scenarios;
using WirelessHart.Simulation.Text;

namespace WirelessHart.Cli;

/// <summary><c>whart serve</c>: runs a network against the clock, with its ports open, until interrupted.</summary>
internal sealed class ServeCommand : BenchCommand
{
    private readonly Option<double?> _speed =
        SharedOptions.Number("--speed", "X", "Simulated seconds for each real second (default 1)", 0.01, 10_000);

    private readonly Option<string?> _serial = SharedOptions.Path(
        "--serial", "PATH", "Add an idle mote whose serial API is on a pseudo-terminal linked at PATH (Linux)");

    private readonly Option<int?> _serialTcp =
        SharedOptions.Port("--serial-tcp", "Add an idle mote whose serial API is on this loopback TCP port");

    private readonly Option<string?> _state =
        SharedOptions.Path("--state", "DIR", "Keep the motes' flash and the gateway's data across runs");

    private readonly PageOptions _page;

    public ServeCommand()
        : base("serve", "Run a simulated network against the clock, with its ports open, until interrupted.")
    {
        Add(_speed);
        Add(_serial);
        Add(_serialTcp);
        Add(_state);
        _page = new PageOptions(this);
        SetAction((parsed, cancellation) => Task.Factory.StartNew(
            () => Run(parsed, cancellation), CancellationToken.None, TaskCreationOptions.LongRunning,
            TaskScheduler.Default));
    }

    /// <summary>Opens what an option names, or says in one line why that cannot be done.</summary>
    private static T Open<T>(Option option, string mend, Func<T> open)
    {
        try
        {
            return open();
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or SocketException)
        {
            throw CommandException.BadInput($"{option.Name}: {problem.Message.TrimEnd('.')}. {mend}");
        }
    }

    private static IOutsidePort OpenTerminal(Option option, string path) =>
        Open<IOutsidePort>(option, "Choose another path, in a folder that exists.", () => OperatingSystem.IsLinux()
            ? new PseudoTerminal(path)
            : throw CommandException.BadInput(
                $"{option.Name} needs a pseudo-terminal, and so Linux. Use --serial-tcp."));

    private int Run(ParseResult parsed, CancellationToken cancellation)
    {
        InvocationConfiguration streams = parsed.InvocationConfiguration;
        Scenario scenario = ReadScenario(parsed);
        double speed = parsed.GetValue(_speed) ?? 1;
        using StateFolder? state = parsed.GetValue(_state) is not { } folder ? null
            : Open(_state, "Choose a writable folder that no other run is using.", () => new StateFolder(folder));
        var network = new Network(scenario, ReadOptions(parsed) with { Flash = state == null ? null : state.Flash });
        using var pacer = new Pacer(network.Queue, speed);

        PortBridge Offer(string where, IOutsidePort port)
        {
            SimulatedMote mote = network.AddBareMote();
            mote.Ports.HostTimeout = (long)(mote.Ports.HostTimeout * Math.Max(1, speed));
            streams.Error.WriteLine(
                $"Mote {mote.SerialNumber:x16} is idle, with its serial API at {SafeText.OneLine(where)}");
            return new PortBridge(port, pacer, mote.FromSensor, mote.ToSensor);
        }

        using PortBridge? terminal = parsed.GetValue(_serial) is { } path
            ? Offer(path, OpenTerminal(_serial, path))
            : null;
        using PortBridge? socket = parsed.GetValue(_serialTcp) is { } number
            && Open(_serialTcp, "Choose another port.", () => new TcpPort(number)) is var tcp
            ? Offer($"tcp://127.0.0.1:{tcp.Port}", tcp) : null;
        using PageServer? page = _page.Open(parsed, network.Gateway, pacer.Post);
        using PcapWriter? pcap = Record(parsed, network.Air);
        pacer.Idle += () => pcap?.Flush();
        pacer.FellBehind += () =>
            streams.Error.WriteLine($"This computer cannot keep up with --speed {speed}, so time passes more slowly.");
        network.Formed += () => streams.Error.WriteLine(
            $"All motes with sensors are operational after {Scenario.Seconds(network.Queue.Now):F0} s.");

        // A program that writes as soon as it reads "ready" must find its mote listening.
        network.Queue.RunUntil(SimulatedMote.BootTime);
        streams.Error.WriteLine($"Network {scenario.NetworkId} runs at {speed} times real time. Ctrl+C stops it.");
        streams.Output.WriteLine("ready");
        streams.Output.Flush();
        pacer.Run(cancellation);
        streams.Output.WriteLine(ReportText.Plain(network.Report()));
        return ExitCode.Done;
    }
}
