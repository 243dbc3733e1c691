using WirelessHart.Gateway.Monitoring;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Simulation.Design;

/// <summary>The runs of one plant with one seed or many, and the worst that happened in them.</summary>
internal sealed class Study
{
    public Study(Scenario scenario, IReadOnlyList<RunResult> runs)
    {
        (Scenario, Runs) = (scenario, runs);
        RunResult[] worstFirst = [.. runs.OrderBy(run => (run.Report.Operational, run.Reliability))];
        Worst = worstFirst[0];
        Devices =
        [
            .. Enumerable.Range(0, Worst.Devices.Length)
                .Select(device => DeviceResult.WorstOf([.. worstFirst.Select(run => run.Devices[device])])),
        ];

        // Each device keeps, for each rule that it ever broke, the words of the worst run in which it did.
        Findings =
        [
            .. worstFirst
                .SelectMany(run => run.Findings.SelectMany(finding =>
                    finding.Devices.Select(device => (finding.Rule, Device: device, finding.Text, run.Seed))))
                .GroupBy(breach => (breach.Rule, breach.Device))
                .GroupBy(breaches => (breaches.Key.Rule, breaches.First().Text))
                .OrderBy(alike => DesignFinding.RankOf(alike.Key.Rule))
                .Select(alike => (
                    new DesignFinding(alike.Key.Rule, [.. alike.Select(each => each.Key.Device)], alike.Key.Text),
                    alike.SelectMany(each => each.Select(breach => breach.Seed)).Distinct().Order().ToArray())),
        ];
    }

    public Scenario Scenario { get; }

    public IReadOnlyList<RunResult> Runs { get; }

    /// <summary>The run with the fewest motes operational, and then with the lowest reliability.</summary>
    public RunResult Worst { get; }

    public IReadOnlyList<DeviceResult> Devices { get; }

    /// <summary>The findings of all runs, the gravest first, each with the seeds that showed it.</summary>
    public IReadOnlyList<(DesignFinding Finding, int[] Seeds)> Findings { get; }

    /// <summary>The devices that ended in the network, at their full rate, but lost more than a share.</summary>
    public IEnumerable<string> Losing(double share) => Runs
        .SelectMany(run => run.Devices
            .Where(device => device.Operational && device.Lost > Math.Max(1, share * device.Expected))
            .Select(device => device.Name).Except(run.Breaking(DesignFinding.Slowed)))
        .Distinct();

    public int CountBreaking(string rule) =>
        Findings.Where(found => found.Finding.Rule == rule).Sum(found => found.Finding.Devices.Length);
}
