using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Planning;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Management;

/// <summary>
/// Notices devices that have fallen silent, and drops those that stay so. Whether one is dead or only cut off cannot be
/// told, and need not be: it is planned around, and offered new parents, until it is heard again.
/// </summary>
internal sealed class SilenceWatch(
    Scheduler clock, GatewayCounters counters, WakeQueue wakeQueue, PipeTable pipes, Topology topology,
    Admissions admissions)
{
    // A publisher is missed after so many periods and a margin, long before its neighbours time out.
    private const int SilentPeriods = 2;
    private const long Margin = 12 * Time.Second;

    // Any other device is asked after so long. A relay's children must be helped before they leave the network.
    private const long RelaySilence = 100 * Time.Second;
    private const long LongestSilence = 2 * SettingsWriter.UsualHealthReport * Time.Millisecond;

    // By then a device that was cut off has left the network by itself.
    private const long LongestSuspicion = SettingsWriter.PathFailure * Time.Millisecond;
    private const long LongestJoin = 4 * 60 * Time.Second;

    // So many of a lost device's best neighbours advertise fast.
    private const int Advertisers = 8;

    private static readonly byte[] AnyRequest = new ByteWriter(3).UInt16(CommandNumber.ReadCapabilities).Byte(0).Buffer;

    /// <summary>Call for each authentic packet from a device.</summary>
    public void OnHeard(DeviceRecord device)
    {
        device.LastHeard = clock.Now;
        Suspect(device, false);
    }

    /// <summary>Call every so often.</summary>
    public void Watch(DeviceRecord device)
    {
        long silence = clock.Now - device.LastHeard;
        if (device.AccessPoint is { } accessPoint)
        {
            Suspect(device, !accessPoint.IsWorking);
        }
        else if (device.State == DeviceState.Joining
            ? clock.Now > device.StateSince + LongestJoin
            : clock.Now > device.SuspectSince + LongestSuspicion)
        {
            GiveUp(device);
        }
        else if (device.IsMember && silence > Margin)
        {
            // A device that holds a timetable need not use it. One that has stopped is not hounded for that.
            bool missed = device.IsPublishing && silence > LongestPause(device);
            device.IsPublishing &= !missed;
            if (missed || !device.HasLiveParent || (pipes.Manager(device)!.IsSlow && silence > RelaySilence / 2))
            {
                Suspect(device, true);
            }

            if (clock.Now >= device.SuspectSince + ParentPlanner.SettlingTime
                || silence > (device.Downlinks.Count > 0 ? RelaySilence : LongestSilence))
            {
                Probe(device);
            }
        }
    }

    /// <summary>Sends a device a request, unless one is open or the way leads through another silent device.</summary>
    public void Probe(DeviceRecord device)
    {
        if (pipes.Manager(device) is { IsIdle: true } pipe && device.HasLiveParent)
        {
            pipe.Enqueue(AnyRequest, _ => { });
        }
    }

    /// <summary>Drops a device that does not answer, and has its neighbours advertise for it.</summary>
    public void GiveUp(DeviceRecord device)
    {
        counters.DevicesLost++;
        admissions.Drop(device);
        foreach (DeviceRecord neighbor in device.Paths.OrderByDescending(path => path.Quality)
            .Select(path => path.Other(device)).Where(neighbor => neighbor.IsMember).Take(Advertisers))
        {
            neighbor.FastAdvertisingUntil = Math.Max(neighbor.FastAdvertisingUntil, clock.Now + Admissions.FastTime);
            wakeQueue.Wake(neighbor);
        }
    }

    private static long LongestPause(DeviceRecord device)
    {
        long allowed = LongestSilence;
        foreach (Grant grant in device.Timetables.Values)
        {
            allowed = grant.IsPeriodic ? Math.Min(allowed, (SilentPeriods * grant.Period) + Margin) : allowed;
        }

        return allowed;
    }

    private void Suspect(DeviceRecord device, bool suspect)
    {
        if (device.IsSuspect == suspect)
        {
            return;
        }

        device.SuspectSince = suspect ? clock.Now : null;
        if (!suspect)
        {
            OnBack(device);
        }

        topology.Invalidate();
        wakeQueue.Wake(device);
        device.Downlinks.ForEach(edge => wakeQueue.Wake(edge.Child));
    }

    private void OnBack(DeviceRecord device)
    {
        // Attempts on an access point that was away say nothing of its paths.
        if (device.IsAccessPoint)
        {
            device.Paths.ForEach(path => path.Forget());
        }

        // Its silent children may now be heard too, so their time starts again.
        foreach (Edge edge in device.Downlinks.Where(edge => edge.Child is { IsSuspect: true, IsMember: true }))
        {
            edge.Child.SuspectSince = clock.Now;
        }
    }
}
