using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Gateway.Management;

/// <summary>
/// Keeps a new device in quarantine until its own counters show that its paths work. One that published and relayed
/// over a bad path would lose readings, so the worse its paths are, the longer it is given to find better ones.
/// </summary>
internal sealed class Quarantine(Scheduler clock, HealthReports reports)
{
    private const int MostEntries = 4;

    // A path that is not plainly good counts only after so many attempts, and only from this quality on.
    private const int ManyAttempts = 12;
    private const double LeastQuality = 0.3;

    // The wait for each part of a good connection that is missing, and for a device with no path that counts.
    private const long WaitPerShortfall = 100 * Time.Second;
    private const long LongestWait = 420 * Time.Second;

    private const long BetweenReadings = 3 * Time.Second;

    public bool MayLeave(DeviceRecord device)
    {
        double quality = device.Uplinks
            .Where(edge => edge is { IsSound: true, IsEstablished: true, IsMeasured: true }
                && edge.Path.Quality >= (edge.Attempts >= ManyAttempts ? LeastQuality : PathRecord.GoodConnection))
            .Sum(edge => edge.Path.Quality);
        double wait = quality > 0 ? WaitPerShortfall * (PathRecord.GoodConnection - quality) : LongestWait;
        return device.IsMember && clock.Now >= device.StateSince + wait && (quality > 0 || HasWorkingPath(device));
    }

    /// <summary>
    /// Whether a device has found no path that works, and had better start again with other advertisers.
    /// </summary>
    public bool HasFailed(DeviceRecord device) => device is { State: DeviceState.Quarantined, HeldInQuarantine: false }
        && clock.Now >= device.StateSince + LongestWait && !device.Installed.GatewaySession && !HasWorkingPath(device);

    /// <summary>Asks a device how its paths are doing, unless it was asked a moment ago.</summary>
    public void ReadCounters(DeviceRecord device, Batch batch)
    {
        int entries = Math.Min(MostEntries, device.Uplinks.Count + 1);
        if (clock.Now >= device.Installed.CountersDueAt && batch.Add(
            CommandNumber.ReportNeighborHealth, Batch.Data().Byte(0).Byte(entries),
            NeighborReports.HeaderLength + (entries * NeighborReports.HealthLength),
            (_, response) => reports.ReadNeighborHealth(device, response, isReport: false)))
        {
            device.Installed.CountersDueAt = clock.Now + BetweenReadings;
        }
    }

    private static bool HasWorkingPath(DeviceRecord device) =>
        device.Uplinks.Exists(edge => edge is { IsSound: true, IsEstablished: true, Attempts: >= ManyAttempts });
}
