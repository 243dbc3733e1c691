using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Monitoring;

internal enum Severity
{
    Info,
    Warning,
    Error,
}

/// <summary>What is the matter with a device, and what to do about it. From a warning up it is an alarm.</summary>
internal sealed record Finding(Severity Severity, string Title, string Advice);

/// <summary>Says in an engineer's words why a device is not simply joined and publishing.</summary>
internal static class Diagnosis
{
    private const long SlowJoin = 120 * Time.Second;
    private const int LatePeriods = 3;

    // Device status, then extended status (Common Table 17).
    private const int Malfunction = 0x8000;
    private const int MaintenanceRequired = 0x0001;
    private const int CriticalPowerFailure = 0x0004;

    // Command 779, and Common Table 58.
    private const int PowerStatusAt = 6;
    private const int PowerLow = 1;
    private const int PowerCritical = 2;

    public static (string Cause, string Advice) Explain(JoinRefusal reason) => reason switch
    {
        JoinRefusal.WrongKey => ("wrong join key",
            "It has found this network, but its request does not open under the gateway's key for it. "
            + "Write the same join key to both."),
        JoinRefusal.OldCounter => ("old join counter",
            "It has used a higher counter before, so its flash was erased or this is a recording. "
            + "It is admitted once its counter has passed the old one, "
            + "or command 816 has deleted it from the network list."),
        JoinRefusal.NotAllowed => ("not allowed",
            "Its key is right, but the access mode or a device list keeps it out (commands 814 to 816, 821 and 822)."),
        JoinRefusal.NoNeighbor => ("no known neighbour",
            "None of the advertisers that it heard is in the network now. It will search again."),
        JoinRefusal.AddressInUse => ("address in use", "It claims an access point's address. Give it its own."),
        JoinRefusal.NetworkFull => ("network full", "The manager has no nickname left to give."),
        _ => ("no parent can take it",
            "Its neighbours are too far from an access point, may not route, or have no room in their schedules. "
            + "Add an access point or a mote nearby."),
    };

    /// <summary>Whether the last word from an address was a join request that was refused.</summary>
    public static bool IsRefused(DeviceRecord? device, MoteHistory history) =>
        history.Refusal is { } refusal && device is not { IsAccessPoint: true }
        && refusal.At >= (device?.LastHeard ?? 0);

    /// <summary>The worst first.</summary>
    public static Finding[] Of(DeviceRecord? device, MoteHistory history, Roster roster, long now) =>
        [.. Find(device, history, roster, now).OrderByDescending(finding => finding.Severity)];

    public static Finding NeverHeard(int networkId) => new(Severity.Error, "Never heard",
        $"No join request has come with this tag. Check the power, the tag and the network id ({networkId}), and "
        + "add a repeater if no device that has joined is in range.");

    /// <summary>The last values of a device. Once it is out of touch or overdue, their quality is "stale".</summary>
    public static IEnumerable<Variable> Variables(DeviceRecord? device, MoteHistory history, long now) =>
        device is { State: DeviceState.Operational, IsSuspect: false } && !IsOverdue(device, history, now)
            ? history.Variables
            : history.Variables.Select(variable => variable with { Quality = "stale" });

    private static IEnumerable<Finding> Find(DeviceRecord? device, MoteHistory history, Roster roster, long now)
    {
        if (history.Refusal is { } refusal && IsRefused(device, history))
        {
            (string cause, string advice) = Explain(refusal.Reason);
            return [new(Severity.Error, $"Join refused: {cause}", advice)];
        }

        return device switch
        {
            null or { AccessPoint.IsWorking: true } => [],
            { IsAccessPoint: true } =>
                [new(Severity.Error, "Radio module silent", "Check its power, its cable and the serial port.")],
            { State: DeviceState.Lost } => [Lost(history)],
            { State: DeviceState.Operational } => OfMember(device, history, roster, now).Concat(OfItsOwn(device)),
            _ => [Joining(device, history, roster, now)],
        };
    }

    private static Finding Lost(MoteHistory history) => (JoinStep)history.Steps.Count switch
    {
        <= JoinStep.Keyed => new(Severity.Error, "Join failed: no answer",
            "Its request was accepted, but it never confirmed the response. It probably hears its neighbour badly."),
        <= JoinStep.Operational => new(Severity.Error, "Join failed: broken off",
            "It took its keys, then stopped answering. Check its power and the path to its first parent."),
        _ => new(Severity.Error, "Lost",
            "It stopped answering or was told to leave. If it has power and a neighbour, it rejoins by itself."),
    };

    private static Finding Joining(DeviceRecord device, MoteHistory history, Roster roster, long now)
    {
        if (device is { HeldInQuarantine: true, IsMember: true })
        {
            return new(Severity.Warning, "Held in quarantine",
                "It gets no session with the gateway until a host adds it to the network list (command 815).");
        }

        string waitsFor = (JoinStep)history.Steps.Count switch
        {
            <= JoinStep.Keyed => $"The manager is sending its keys through {roster.NameOf(device.Proxy)}.",
            JoinStep.Linked => "The manager is writing its first links and its route.",
            _ => "The manager is writing its session with the gateway.",
        };
        return now - device.JoinedAt < SlowJoin
            ? new(Severity.Info, "Joining", waitsFor)
            : new(Severity.Warning, "Slow to join", $"{waitsFor} The path is weak or busy.");
    }

    private static IEnumerable<Finding> OfMember(DeviceRecord device, MoteHistory history, Roster roster, long now)
    {
        if (device.IsSuspect)
        {
            yield return new(Severity.Warning, "Silent",
                "A neighbour cannot reach it, and nothing has come from it of late. The manager routes around it.");
        }
        else if (device.Hops == 0)
        {
            yield return new(Severity.Warning, "No way to an access point", "It has lost all its parents.");
        }
        else if (device.Parents.Count() == 1 && !device.Parents.First().IsAccessPoint)
        {
            yield return new(Severity.Info, "One parent",
                $"It depends on {roster.NameOf(device.Parents.First())} until the manager finds another neighbour.");
        }

        if (device.Shortfalls.Count > 0)
        {
            yield return new(Severity.Warning, "Short of bandwidth",
                "It was granted less than it asked for. Publish less often, or add an access point.");
        }
        else if (history.Steps.Count <= (int)JoinStep.Publishing)
        {
            yield return new(Severity.Info, "Not publishing", device.Timetables.Count == 0
                ? "Its application has not asked for bandwidth."
                : "It holds bandwidth, and its first reading has yet to come.");
        }
        else if (IsOverdue(device, history, now))
        {
            yield return new(Severity.Info, "No recent reading",
                "It is late, has stopped publishing, or publishes only when its value changes.");
        }
    }

    private static bool IsOverdue(DeviceRecord device, MoteHistory history, long now) =>
        now - history.PublishedAt > Delivery.Margin + (LatePeriods * UpdateRate.Of(device).Granted * Time.Second);

    private static IEnumerable<Finding> OfItsOwn(DeviceRecord device)
    {
        int power = device.HealthReport.ElementAtOrDefault(PowerStatusAt);
        if (power == PowerCritical || (device.Status & CriticalPowerFailure) != 0)
        {
            yield return new(Severity.Error, "Power critically low", "Replace its battery or restore its supply now.");
        }
        else if (power == PowerLow)
        {
            yield return new(Severity.Warning, "Power low", "Plan to replace its battery.");
        }

        if ((device.Status & Malfunction) != 0)
        {
            yield return new(Severity.Error, "Device malfunction", "Command 48 gives the details.");
        }

        if ((device.Status & MaintenanceRequired) != 0)
        {
            yield return new(Severity.Warning, "Maintenance required", "Command 48 gives the details.");
        }
    }
}
