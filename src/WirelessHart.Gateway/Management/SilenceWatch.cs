using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Planning;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Management;

/// <summary>Notices devices that have fallen silent, probes them, and drops those that stay so.</summary>
internal sealed class SilenceWatch(
    Scheduler clock, GatewayCounters counters, WakeQueue wakeQueue, PipeTable pipes, Topology topology,
    Admissions admissions)
{
    // A publisher is probed after so many periods of silence and a margin, long before its neighbours time out.
    private const int SilentPeriods = 2;
    private const long Margin = 12 * Time.Second;

    // A silent device that this many neighbours cannot reach is taken for dead, which frees their slots for repairs.
    private const int ReportsToDrop = 3;
    private const long LeastSilence = 10 * Time.Second;

    private const long LongestSilence = 2 * SettingsWriter.UsualHealthReport * Time.Millisecond;
    private const long LongestJoin = 4 * 60 * Time.Second;

    // So many of a lost device's best neighbours advertise fast, but only once their pipes are free of the repair.
    private const int Advertisers = 8;
    private const long RepairTime = 90 * Time.Second;

    /// <summary>Call for each authentic packet from a device.</summary>
    public void OnHeard(DeviceRecord device)
    {
        device.LastHeard = clock.Now;
        device.UnreachableFrom.Clear();
        Suspect(device, false);
    }

    /// <summary>Call every so often.</summary>
    public void Watch(DeviceRecord device)
    {
        long now = clock.Now;
        if (device.AccessPoint is { } accessPoint)
        {
            Suspect(device, !accessPoint.IsWorking);
            return;
        }

        if (device.State == DeviceState.Joining
            ? now > device.StateSince + LongestJoin
            : device.IsMember && now > device.LastHeard + LongestJoin && !device.HasWayUp)
        {
            GiveUp(device);
        }
        else if (device.IsMember && now > device.LastHeard + Margin && now > device.LastHeard + AllowedSilence(device))
        {
            device.IsPublishing = false;
            Probe(device);
        }

        // Silence alone may be congestion elsewhere, and a failed path alone may be a blocked one.
        if (device.UnreachableFrom.Count > 0 && now > device.LastHeard + LeastSilence)
        {
            Suspect(device, true);
            if (device.UnreachableFrom.Count >= ReportsToDrop)
            {
                GiveUp(device);
            }
        }
    }

    /// <summary>Has a device sent a request. Any will do: if it stays unanswered, the pipe gives up.</summary>
    public void Probe(DeviceRecord device)
    {
        if (pipes.Manager(device) is { IsIdle: true })
        {
            device.Installed.CapabilitiesAsked = false;
            wakeQueue.Wake(device);
        }
    }

    /// <summary>Drops a device that does not answer.</summary>
    public void GiveUp(DeviceRecord device)
    {
        counters.DevicesLost++;
        admissions.Drop(device);
        clock.At(clock.Now + RepairTime, () => AdvertiseAround(device));
    }

    private void AdvertiseAround(DeviceRecord device)
    {
        foreach (DeviceRecord neighbor in device.Paths.Where(_ => device.State == DeviceState.Lost)
            .OrderByDescending(path => path.Quality).Select(path => path.Other(device))
            .Where(neighbor => neighbor.IsMember).Take(Advertisers))
        {
            neighbor.FastAdvertisingUntil = Math.Max(neighbor.FastAdvertisingUntil, clock.Now + Admissions.FastTime);
            wakeQueue.Wake(neighbor);
        }
    }

    private static long AllowedSilence(DeviceRecord device)
    {
        long allowed = LongestSilence;
        foreach (Grant grant in device.Timetables.Values)
        {
            allowed = grant.IsPeriodic ? Math.Min(allowed, (SilentPeriods * grant.Period) + Margin) : allowed;
        }

        // A device that holds a timetable need not use it. One that did not is not hounded for that.
        return device.IsPublishing ? allowed : LongestSilence;
    }

    private void Suspect(DeviceRecord device, bool suspect)
    {
        if (device.IsSuspect != suspect)
        {
            device.IsSuspect = suspect;
            topology.Invalidate();
        }
    }
}
