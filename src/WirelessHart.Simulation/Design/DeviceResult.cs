using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Simulation.Design;

/// <summary>How one mote fared. docs/planning.md defines each figure, and null stands for nothing to measure.</summary>
internal sealed record DeviceResult(DevicePlan Plan, int Seed)
{
    public const string SwitchedOff = "switched off";

    public string Name => Plan.Name;

    public required string State { get; init; }

    public required bool Operational { get; init; }

    /// <summary>Whether it has power and a path into the network, and yet is not operational.</summary>
    public bool IsOutButInReach { get; init; }

    public required int? Hops { get; init; }

    public required string[] Parents { get; init; }

    public required int Neighbors { get; init; }

    /// <summary>Of the path to its first parent: the most stable of those that are fewer hops deep.</summary>
    public required double? Rssi { get; init; }

    public required double? Stability { get; init; }

    public required double? UpdateRate { get; init; }

    public required double? GrantedRate { get; init; }

    public required long Expected { get; init; }

    public required long Delivered { get; init; }

    public required long InFlight { get; init; }

    /// <summary>Expected readings that did not arrive, apart from those before the first grant of bandwidth.</summary>
    public required long Lost { get; init; }

    public required double? LatencyP95Seconds { get; init; }

    public required double? RadioDutyCycle { get; init; }

    public required double? AverageMicroamps { get; init; }

    public required double? BatteryYears { get; init; }

    /// <summary>The share of the expected readings that arrived, leaving out those that still may.</summary>
    public double? Reliability => Expected > InFlight ? (double)Delivered / (Expected - InFlight) : null;

    /// <summary>The state, parents and counts of its worst run, and the worst of each other figure.</summary>
    public static DeviceResult WorstOf(IReadOnlyList<DeviceResult> runs) =>
        runs.MinBy(run => (run.Operational, run.Reliability))! with
        {
            Hops = runs.Max(run => run.Hops),
            Neighbors = runs.Min(run => run.Neighbors),
            Rssi = runs.Min(run => run.Rssi),
            Stability = runs.Min(run => run.Stability),
            GrantedRate = runs.Max(run => run.GrantedRate),
            LatencyP95Seconds = runs.Max(run => run.LatencyP95Seconds),
            RadioDutyCycle = runs.Max(run => run.RadioDutyCycle),
            AverageMicroamps = runs.Max(run => run.AverageMicroamps),
            BatteryYears = runs.Min(run => run.BatteryYears),
        };
}
