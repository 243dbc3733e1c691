using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using WirelessHart.Captures.Files;
using WirelessHart.Cli.Reports;
using WirelessHart.Cli.Usage;
using WirelessHart.Protocol;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Design;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Cli.Commands;

/// <summary><c>whart sim</c>: runs a network as fast as it can, and reports.</summary>
internal sealed class SimCommand : BenchCommand
{
    private const int SeedsOfProof = 10;

    private readonly Option<double?> _seconds =
        SharedOptions.Number("--seconds", "S", "Simulated time from power-on (default 1200)", 0, Limits.Seconds);

    private readonly Option<Fault?> _kill =
        SharedOptions.Parsed<Fault?>("--kill", "N@T", "Switch off the N busiest relaying motes at second T", ParseKill);

    private readonly Option<int?> _seeds = SharedOptions.Integer(
        "--seeds", "N", "Run N seeds, from --seed on, and report each device's worst case", 1, Limits.Seeds);

    private readonly Option<bool> _propose = new("--propose-repeaters")
    {
        Description = "Place repeaters so that every mote joins and none is a pinch point, and prove them by "
            + $"simulation (with {SeedsOfProof} seeds by default)",
    };

    private readonly Option<bool> _json = SharedOptions.Json();

    private readonly ReportFiles _files;

    public SimCommand()
        : base("sim", "Run a simulated network as fast as possible, and report.")
    {
        Array.ForEach<Option>([_seconds, _kill, _seeds, _propose, _json], Add);
        _files = new ReportFiles(this);
        SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), CancellationToken.None));
    }

    private static Fault ParseKill(string text) =>
        text.Split('@') is [string number, string time]
        && int.TryParse(number, CultureInfo.InvariantCulture, out int count) && count > 0
        && double.TryParse(time, NumberStyles.Float, CultureInfo.InvariantCulture, out double at)
        && at is >= 0 and <= Limits.Seconds
            ? new Fault(FaultKind.BusiestRelaysOff, Scenario.Microseconds(at)) { Count = count }
            : throw new FormatException($"needs a number of motes and a second, such as 5@1800, not '{text}'");

    private int Run(ParseResult parsed, CancellationToken cancellation)
    {
        Scenario scenario = AddKill(parsed, ReadScenario(parsed));
        bool proposes = parsed.GetValue(_propose);
        int seeds = parsed.GetValue(_seeds) ?? (proposes ? SeedsOfProof : 1);
        Check(parsed, scenario, seeds, proposes);
        _files.Check(parsed, NamedFiles(parsed));
        var wall = Stopwatch.StartNew();
        Study Simulate(Scenario plant) => RunSeeds(parsed, plant, seeds, cancellation);

        Proposal? proposal = proposes ? new RepeaterPlanner(scenario).Propose(Simulate, cancellation) : null;
        Study study = proposal?.Study ?? Simulate(scenario);
        double wallSeconds = wall.Elapsed.TotalSeconds;
        parsed.InvocationConfiguration.Output.WriteLine(parsed.GetValue(_json)
            ? ReportData.Json(study, proposal, wallSeconds)
            : ReportText.Whole(study, proposal, wallSeconds));
        _files.Write(parsed, study, proposal, PlantName(parsed));
        return cancellation.IsCancellationRequested
            ? throw CommandException.Failed("Interrupted. The report covers the time that was simulated.")
            : proposal?.Faults > 0 ? throw CommandException.Failed(Figures.Outcome(proposal))
            : ExitCode.Done;
    }

    private void Check(ParseResult parsed, Scenario scenario, int seeds, bool proposes)
    {
        string? problem = (seeds > 1 || proposes) && FollowsOneRun(parsed)
            ? "--pcap and --trace follow one run, so leave out --seeds and --propose-repeaters."
            : scenario.Seed > int.MaxValue - seeds + 1 ? $"--seeds would pass the last seed, {int.MaxValue}."
            : proposes && scenario.AllDevices().FirstOrDefault(device => device.Position == null) is { } unplaced
                ? $"--propose-repeaters needs a listed position for every device, and {unplaced.Name} has none."
            : null;
        if (problem != null)
        {
            throw CommandException.BadInput(problem);
        }
    }

    // Each seed runs on a core of its own. Once interrupted, no further one starts.
    private Study RunSeeds(ParseResult parsed, Scenario scenario, int seeds, CancellationToken cancellation)
    {
        NetworkOptions options = ReadOptions(parsed);
        var runs = new RunResult?[seeds];
        long simulated = 0;
        RunResult RunOne(int seed, Action<double, string> show)
        {
            var network = new Network(scenario with { Seed = seed }, options);
            var assessment = new Assessment(network);
            using PcapWriter? pcap = Record(parsed, network.Air);
            while (network.Queue.Now < scenario.Duration && !cancellation.IsCancellationRequested)
            {
                long step = Math.Min(scenario.Duration - network.Queue.Now, 10 * Time.Second);
                network.Queue.RunUntil(network.Queue.Now + step);
                show(
                    (double)Interlocked.Add(ref simulated, step) / scenario.Duration / seeds,
                    $"seed {seed}, {network.Queue.Now / Time.Second} s, {network.Operational} operational");
            }

            return assessment.Result();
        }

        return SimProgress.Show(options.Trace == null ? parsed.InvocationConfiguration.Error : TextWriter.Null, show =>
        {
            int next = -1;
            void Work()
            {
                while (Interlocked.Increment(ref next) is var run && run < seeds
                    && (run == 0 || !cancellation.IsCancellationRequested))
                {
                    runs[run] = RunOne(scenario.Seed + run, show);
                }
            }

            Task.WhenAll(Enumerable.Range(0, Math.Min(seeds, Environment.ProcessorCount)).Select(_ => Task.Factory
                .StartNew(Work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)))
                .GetAwaiter().GetResult();
            return new Study(scenario, [.. runs.OfType<RunResult>()]);
        });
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
