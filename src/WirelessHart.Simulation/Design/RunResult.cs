using WirelessHart.Gateway.Monitoring;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Simulation.Design;

/// <summary>One run of a plant, judged against what was asked of it.</summary>
internal sealed record RunResult(
    int Seed, Report Report, DevicePlan[] AccessPoints, DeviceResult[] Devices, DesignFinding[] Findings)
{
    public long Expected => Devices.Sum(device => device.Expected);

    /// <inheritdoc cref="DeviceResult.Reliability"/>
    public double? Reliability =>
        Expected > Report.InFlight ? (double)Report.Delivered / (Expected - Report.InFlight) : null;

    /// <summary>Whether the mesh could still have grown when the run ended.</summary>
    public bool IsUnfinished => Devices.Any(device => device.IsOutButInReach);

    public IEnumerable<string> Breaking(string rule) =>
        Findings.Where(finding => finding.Rule == rule).SelectMany(finding => finding.Devices);
}
