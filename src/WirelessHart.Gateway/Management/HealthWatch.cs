using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Commands;

namespace WirelessHart.Gateway.Management;

/// <summary>Reads health reports and alarms, and notices devices that have fallen silent.</summary>
internal sealed class HealthWatch(NetworkGateway gateway)
{
    // A publisher is probed after so many periods of silence and a margin, long before its neighbours time out.
    private const int SilentPeriods = 2;
    private const long Margin = 12 * Time.Second;

    // A silent device that this many neighbours cannot reach is taken for dead, which frees their slots for repairs.
    private const int Witnesses = 3;
    private const long LeastSilence = 10 * Time.Second;

    private const long LongestSilence = 2 * SettingsWriter.CalmHealthReport * Time.Millisecond;
    private const long LongestJoin = 4 * 60 * Time.Second;

    // A lost device's best neighbours advertise fast, but only once their pipes are free of the repair.
    private const int Inviters = 8;
    private const long RepairTime = 90 * Time.Second;

    /// <summary>Where each neighbour's entry starts in a response to command 780 or 787.</summary>
    public static IEnumerable<int> Entries(CommandReader response, int entryLength)
    {
        const int First = 1 + NeighborReports.HeaderLength;
        int count = response.Length < First ? 0 : Math.Min(response.Byte(2), (response.Length - First) / entryLength);
        return Enumerable.Range(0, count).Select(index => First + (index * entryLength));
    }

    /// <summary>Call for each authentic packet from a device.</summary>
    public void OnHeard(DeviceRecord device)
    {
        device.LastHeard = gateway.Now;
        device.Accusers.Clear();
        Suspect(device, false);
    }

    public void Read(DeviceRecord device, CommandReader responses)
    {
        while (responses.MoveNext())
        {
            if (responses.Length < 3 || !HartCode.IsSuccessOrWarning(responses.Byte(0)))
            {
                continue;
            }

            gateway.OnReported(device, responses);
            switch (responses.Number)
            {
                case CommandNumber.ReportDeviceHealth:
                    device.HealthReport = responses.Buffer.AsSpan(responses.Offset + 1, responses.Length - 1).ToArray();
                    break;
                case CommandNumber.ReportNeighborHealth:
                    ReadNeighborHealth(device, responses);
                    break;
                case CommandNumber.ReportNeighborSignalLevels:
                    foreach (int at in Entries(responses, NeighborReports.SignalLength))
                    {
                        Hear(device, responses.UInt16(at), responses.Byte(at + 2));
                    }

                    break;
                case >= CommandNumber.PathFailed and <= CommandNumber.TransportFailed:
                    OnAlarm(device, responses.Number, responses.UInt16(1));
                    break;
                default:
                    break;
            }
        }
    }

    /// <summary>Call every so often.</summary>
    public void Watch(DeviceRecord device)
    {
        long now = gateway.Now;
        if (device.AccessPoint is { } accessPoint)
        {
            Suspect(device, !accessPoint.IsWorking);
            return;
        }

        if (device.State == DeviceState.Joining
            ? now > device.StateSince + LongestJoin
            : device.IsMember && now > device.LastHeard + LongestJoin && !Configurator.HasWayUp(device))
        {
            GiveUp(device);
        }
        else if (device.IsMember && now > device.LastHeard + Margin && now > device.LastHeard + AllowedSilence(device))
        {
            device.IsPublishing = false;
            Probe(device);
        }

        // Silence alone may be congestion elsewhere, and a failed path alone may be a blocked one.
        if (device.Accusers.Count > 0 && now > device.LastHeard + LeastSilence)
        {
            Suspect(device, true);
            if (device.Accusers.Count >= Witnesses)
            {
                GiveUp(device);
            }
        }
    }

    /// <summary>Drops a device that does not answer.</summary>
    public void GiveUp(DeviceRecord device)
    {
        gateway.Counters.DevicesLost++;
        gateway.Admissions.Drop(device);
        gateway.At(gateway.Now + RepairTime, () => InviteBack(device));
    }

    private void InviteBack(DeviceRecord device)
    {
        foreach (DeviceRecord neighbor in device.Paths.Where(_ => device.State == DeviceState.Lost)
            .OrderByDescending(path => path.Quality).Select(path => path.Other(device))
            .Where(neighbor => neighbor.IsMember).Take(Inviters))
        {
            neighbor.FastAdvertisingUntil = Math.Max(neighbor.FastAdvertisingUntil, gateway.Now + Admissions.EagerTime);
            gateway.Configurator.Wake(neighbor);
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
            gateway.Topology.Invalidate();
        }
    }

    // Any request will do: if it stays unanswered, the pipe gives the device up.
    private void Probe(DeviceRecord device)
    {
        if (device.ManagerPipe is { IsIdle: true })
        {
            device.Installed.CapabilitiesAsked = false;
            gateway.Configurator.Wake(device);
        }
    }

    private PathRecord? Hear(DeviceRecord device, int nickname, int levelByte)
    {
        return gateway.Directory.ByNickname(nickname) is { } neighbor && neighbor != device
            && (sbyte)levelByte != sbyte.MinValue
            ? gateway.Topology.Hear(device, neighbor, (sbyte)levelByte)
            : null;
    }

    private void ReadNeighborHealth(DeviceRecord device, CommandReader response)
    {
        foreach (int at in Entries(response, NeighborReports.HealthLength))
        {
            PathRecord? path = Hear(device, response.UInt16(at), response.Byte(at + 3));
            if (device.Uplinks.Find(edge => edge.Path == path && edge.IsEstablished) is { } edge)
            {
                (int transmitted, int failed) = (response.UInt16(at + 4), response.UInt16(at + 6));
                int attempts = (transmitted - edge.Reported.Transmitted) & 0xFFFF;
                int failures = (failed - edge.Reported.Failed) & 0xFFFF;
                edge.Reported = device.Capabilities is { SaturatingCounters: true } ? (0, 0) : (transmitted, failed);

                // Counters that seem to have run backwards were reset, or came in a report that was overtaken.
                if (failures <= attempts && attempts <= short.MaxValue)
                {
                    edge.Path.Count(attempts, failures);
                }
            }
        }
    }

    private void OnAlarm(DeviceRecord device, int command, int subject)
    {
        gateway.Counters.Alarms++;
        gateway.OnAlarm(device, command, subject);
        DeviceRecord? other = gateway.Directory.ByNickname(subject);
        Edge? edge = device.Uplinks.Concat(device.Downlinks)
            .FirstOrDefault(edge => !edge.IsRetired && (edge.Parent == other || edge.Child == other));
        if (command == CommandNumber.TransportFailed)
        {
            gateway.Security.RollSessionKeys(device);
        }
        else if (edge is { IsEstablished: true } && other != null && command != CommandNumber.GraphRouteFailed)
        {
            edge.Doubt += 2;
            edge.HasFailed |= command == CommandNumber.PathFailed;
            other.Accusers.Add(device);
            gateway.Topology.Invalidate();
            Probe(other);
        }
    }
}
