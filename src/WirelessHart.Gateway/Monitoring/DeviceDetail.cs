using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Monitoring;

/// <summary>A device in radio range of the selected one, with the signal level in dBm.</summary>
internal sealed record NeighborRow(string Address, string Role, int Level, double Quality);

/// <summary>The last bytes that a device published that were not HART.</summary>
internal sealed record RawRow(string Hex, double At);

/// <summary>Describes one device in full. <c>Steps</c> holds the time of each step of its last join.</summary>
internal sealed record DeviceDetail(
    string Address,
    int Joins,
    int Refusals,
    double[] Steps,
    double[] Periods,
    double? PublishedAt,
    Variable[] Variables,
    RawRow? Raw,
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
                ? [Time.ToSeconds(refusal.At)]
                : [.. history.Steps],
            [.. grants.Select(grant => Time.ToSeconds(grant.Period))],
            history.PublishedAt is { } time ? Time.ToSeconds(time) : null,
            [.. Diagnosis.Variables(device, history, watch.Gateway.Now)],
            device?.LastRaw is { } raw
                ? new RawRow(Convert.ToHexString(raw.Data), Time.ToSeconds(raw.ArrivedAt))
                : null,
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
