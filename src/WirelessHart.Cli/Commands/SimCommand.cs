using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using Spectre.Console;
using WirelessHart.Captures.Files;
using WirelessHart.Cli.Usage;
using WirelessHart.Protocol;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Cli.Commands;

/// <summary><c>whart sim</c>: runs a network as fast as it can, and reports.</summary>
internal sealed class SimCommand : BenchCommand
{
    private readonly Option<double?> _seconds =
        SharedOptions.Number("--seconds", "S", "Simulated time from power-on (default 1200)", 0, Limits.Seconds);

    private readonly Option<Fault?> _kill =
        SharedOptions.Parsed<Fault?>("--kill", "N@T", "Switch off the N busiest relaying motes at second T", ParseKill);

    private readonly Option<bool> _json = SharedOptions.Json();

    public SimCommand()
        : base("sim", "Run a simulated network as fast as possible, and report.")
    {
        Add(_seconds);
        Add(_kill);
        Add(_json);
        SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), CancellationToken.None));
    }

    private static Fault ParseKill(string text) =>
        text.Split('@') is [string number, string time]
        && int.TryParse(number, CultureInfo.InvariantCulture, out int count) && count > 0
        && double.TryParse(time, NumberStyles.Float, CultureInfo.InvariantCulture, out double at)
        && at is >= 0 and <= Limits.Seconds
            ? new Fault(FaultKind.BusiestRelaysOff, Scenario.Microseconds(at)) { Count = count }
            : throw new FormatException($"needs a number of motes and a second, such as 5@1800, not '{text}'");

    private static void Advance(Network network, Action? stepped, CancellationToken cancellation)
    {
        long end = network.Scenario.Duration;
        while (network.Queue.Now < end && !cancellation.IsCancellationRequested)
        {
            network.Queue.RunUntil(Math.Min(end, network.Queue.Now + (10 * Time.Second)));
            stepped?.Invoke();
        }
    }

    private static void AdvanceWithProgress(Network network, CancellationToken cancellation) =>
        AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) }).Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn(), new PercentageColumn(), new TaskDescriptionColumn()).Start(progress =>
            {
                ProgressTask task = progress.AddTask("starting", maxValue: Math.Max(1, network.Scenario.Duration));
                Advance(network, () =>
                {
                    task.Value = network.Queue.Now;
                    task.Description = $"{network.Queue.Now / Time.Second} s, {network.Operational} operational";
                }, cancellation);
            });

    private int Run(ParseResult parsed, CancellationToken cancellation)
    {
        Scenario scenario = AddKill(parsed, ReadScenario(parsed));
        NetworkOptions options = ReadOptions(parsed);
        InvocationConfiguration streams = parsed.InvocationConfiguration;
        var wall = Stopwatch.StartNew();
        var network = new Network(scenario, options);
        using (PcapWriter? pcap = Record(parsed, network.Air))
        {
            if (streams.Error == Console.Error && !Console.IsErrorRedirected && options.Trace == null)
            {
                AdvanceWithProgress(network, cancellation);
            }
            else
            {
                Advance(network, null, cancellation);
            }
        }

        Report report = network.Report();
        double wallSeconds = wall.Elapsed.TotalSeconds;
        streams.Output.WriteLine(
            parsed.GetValue(_json) ? ReportText.Json(report, wallSeconds) : ReportText.Plain(report, wallSeconds));
        return cancellation.IsCancellationRequested
            ? throw CommandException.Failed("Interrupted. The report covers the time that was simulated.")
            : ExitCode.Done;
    }

    private Scenario AddKill(ParseResult parsed, Scenario scenario)
    {
        scenario = parsed.GetValue(_seconds) is { } seconds
            ? scenario with { Duration = Scenario.Microseconds(seconds) }
            : scenario;
        int motes = scenario.AllDevices().Count(device => !device.IsAccessPoint);
        return parsed.GetValue(_kill) switch
        {
            null => scenario,
            { } kill when kill.Count > motes =>
                throw CommandException.BadInput($"--kill asks for {kill.Count} motes, but there are only {motes}."),
            { } kill when kill.At > scenario.Duration => throw CommandException.BadInput(
                $"--kill comes after the run ends at second {Time.ToSeconds(scenario.Duration)}. Raise --seconds."),
            { } kill => scenario with { Faults = [.. scenario.Faults, kill] },
        };
    }
}
