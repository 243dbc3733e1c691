namespace WirelessHart.Simulation.Bench;

/// <summary>How a run has gone so far. docs/bench.md defines each figure.</summary>
internal sealed record Report(
    int Motes,
    int Operational,
    double? FormationSeconds,
    int MaxHops,
    double? LinkSuccess,
    long Published,
    long Delivered,
    long Lost,
    long InFlight,
    double? LatencyP95Seconds,
    double? MedianRadioDutyCycle,
    double SimulatedSeconds);
