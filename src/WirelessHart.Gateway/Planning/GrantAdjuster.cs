using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Planning;

/// <summary>Changes the bandwidth that was granted, as the network's capacity falls and comes back.</summary>
internal sealed class GrantAdjuster(Scheduler clock, WakeQueue wakeQueue, Loads loads)
{
    // The part of its traffic that a device must lack the room for, and how long: new parents are tried first. Grants
    // are then cut until it has room.
    private const double Overload = 0.15;
    private const long Patience = 60 * Time.Second;

    // Doubling a longer period would free next to nothing.
    private const long LongestCutPeriod = 60 * Time.Second;

    /// <summary>Call once the traffic has been measured.</summary>
    public void Review(List<DeviceRecord> devices)
    {
        foreach (DeviceRecord device in devices)
        {
            device.OverloadedSince = IsOverloaded(device) ? device.OverloadedSince ?? clock.Now : null;
            if (clock.Now >= device.OverloadedSince + Patience)
            {
                SlowFastestThrough(device, devices);
            }
            else if (device is { Shortfalls.Count: > 0, Hops: > 0, IsSuspect: false })
            {
                Restore(device);
            }
        }
    }

    private static bool IsOverloaded(DeviceRecord device) =>
        !device.IsSuspect && Loads.Headroom(device) < (device.OverloadedSince == null ? -Overload * device.Load : 0);

    private static bool SendsThrough(DeviceRecord device, DeviceRecord relay) =>
        device == relay || (device.MainEdge is { } edge && SendsThrough(edge.Parent, relay));

    private void SlowFastestThrough(DeviceRecord relay, List<DeviceRecord> devices)
    {
        if (devices.Where(device => SendsThrough(device, relay)).MaxBy(device => device.OwnLoad) is { } fastest
            && fastest.Timetables.Values.MaxBy(grant => grant.PacketsPerSecond) is { Period: < LongestCutPeriod } grant)
        {
            Change(fastest, grant, 2 * grant.Period);
        }
    }

    // A device that was given a little less than it asked never asks again (SPEC-155 7.31).
    private void Restore(DeviceRecord device)
    {
        static double Lack(Grant grant) =>
            (grant with { Period = grant.Asked }).PacketsPerSecond - grant.PacketsPerSecond;

        if (device.Timetables.Values.FirstOrDefault(
            grant => grant.Period > grant.Asked && Lack(grant) <= Loads.Available(device)) is { } trimmed)
        {
            Change(device, trimmed, trimmed.Asked);
        }
    }

    private void Change(DeviceRecord device, Grant grant, long period)
    {
        Grant changed = device.Timetables[grant.Id] = grant with { Period = period, IsUnannounced = true };
        _ = period > grant.Asked ? device.Shortfalls.Add(grant.Id) : device.Shortfalls.Remove(grant.Id);
        loads.AddLoad(device, changed.PacketsPerSecond - grant.PacketsPerSecond);
        wakeQueue.Wake(device);
    }
}
