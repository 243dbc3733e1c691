using WirelessHart.Gateway;
using WirelessHart.Gateway.Management;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Cli.Web;

/// <summary>A device in radio range of the selected one, with the signal level in dBm.</summary>
internal sealed record NeighborRow(string Address, string Role, int Level, double Quality);

/// <summary>What the page adds for the selected device. <c>Steps</c> are the times of those of its last join.</summary>
internal sealed record DeviceDetail(
    string Address,
    int Joins,
    int Refusals,
    double[] Steps,
    double[] Periods,
    double? PublishedAt,
    Variable[] Variables,
    NeighborRow[] Neighbors,
    Sample[] Readings,
    Sample[] Latencies)
{
    public static DeviceDetail Of(NetworkWatch watch, long address)
    {
        DeviceRecord? device = watch.Gateway.Directory.ByAddress(address);
        MoteHistory history = watch.HistoryOf(address);
        IEnumerable<Grant> grants = device?.Timetables.Values.Where(grant => grant.IsPeriodic) ?? [];
        return new DeviceDetail(
            Names.Address(address),
            device?.Joins ?? 0,
            history.Refusal?.Count ?? 0,
            history.Refusal is { } refusal && Diagnosis.IsRefused(device, history)
                ? [Scenario.Seconds(refusal.At)]
                : [.. history.Steps],
            [.. grants.Select(grant => Scenario.Seconds(grant.Period))],
            history.PublishedAt is { } time ? Scenario.Seconds(time) : null,
            [.. history.Variables],
            device == null ? [] : [.. device.Paths.Select(path => Neighbor(device, path))],
            history.Readings,
            history.Traffic.Latencies);
    }

    private static NeighborRow Neighbor(DeviceRecord device, PathRecord path)
    {
        DeviceRecord other = path.Other(device);
        string role = device.Parents.Contains(other) ? "parent" : other.Parents.Contains(device) ? "child" : "heard";
        return new NeighborRow(
            Names.Address(other.LongAddress), role, (int)Math.Round(path.Level), Math.Round(path.Quality, 2));
    }
}
