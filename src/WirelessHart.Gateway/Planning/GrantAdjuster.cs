using WirelessHart.Gateway.AccessPoints;
using WirelessHart.Gateway.Mesh;

namespace WirelessHart.Gateway.Planning;

/// <summary>Changes the bandwidth that was granted, as the network's capacity falls and comes back.</summary>
internal sealed class GrantAdjuster(WakeQueue wakeQueue, Backbone backbone, BandwidthPlanner bandwidth)
{
    /// <summary>Call once the traffic has been measured.</summary>
    public void Review(List<DeviceRecord> devices)
    {
        const double Tolerance = 1.2;
        double capacity =
            BandwidthPlanner.AccessPointCapacity * backbone.AccessPoints.Count(accessPoint => accessPoint.IsWorking);
        double load = devices.Sum(device => device.OwnLoad);
        if (load < capacity)
        {
            RestoreTrimmed(devices, capacity - load);
        }
        else if (capacity > 0 && load > Tolerance * capacity)
        {
            TrimOverload(devices);
        }
    }

    // If the access points that are left cannot take what was granted, the fastest publisher is slowed down (973).
    private void TrimOverload(List<DeviceRecord> devices)
    {
        DeviceRecord fastest = devices.MaxBy(device => device.OwnLoad)!;
        Grant grant = fastest.Timetables.Values.MaxBy(grant => grant.PacketsPerSecond)!;
        Change(fastest, grant, 2 * grant.Period);
    }

    // A device that was given a little less than it asked never asks again (SPEC-155 7.31).
    private void RestoreTrimmed(List<DeviceRecord> devices, double room)
    {
        static double Lack(Grant grant) =>
            (grant with { Period = grant.Asked }).PacketsPerSecond - grant.PacketsPerSecond;

        foreach (DeviceRecord device in devices.FindAll(device => device is { Shortfalls.Count: > 0, Hops: > 0 }))
        {
            if (device.Timetables.Values.FirstOrDefault(grant => grant.Period > grant.Asked
                && Lack(grant) <= Math.Min(room, BandwidthPlanner.Available(device))) is { } trimmed)
            {
                room -= Lack(trimmed);
                Change(device, trimmed, trimmed.Asked);
            }
        }
    }

    private void Change(DeviceRecord device, Grant grant, long period)
    {
        Grant changed = device.Timetables[grant.Id] = grant with { Period = period, IsUnannounced = true };
        _ = period > grant.Asked ? device.Shortfalls.Add(grant.Id) : device.Shortfalls.Remove(grant.Id);
        bandwidth.AddLoad(device, changed.PacketsPerSecond - grant.PacketsPerSecond);
        wakeQueue.Wake(device);
    }
}
