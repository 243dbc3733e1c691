namespace WirelessHart.Gateway.Basics;

/// <summary>What the manager and gateway have done and refused.</summary>
internal sealed class GatewayCounters
{
    public long Malformed { get; set; }

    public long UnknownSessions { get; set; }

    public long MicFailures { get; set; }

    /// <summary>Packets seen before. Most are copies that a lost ACK made.</summary>
    public long Replays { get; set; }

    public long JoinsAdmitted { get; set; }

    public long JoinsWithWrongKey { get; set; }

    public long JoinsReplayed { get; set; }

    public long JoinsRefused { get; set; }

    public long DevicesLost { get; set; }

    public long RequestsSent { get; set; }

    public long RequestsRepeated { get; set; }

    /// <summary>The manager's commands that a device answered with an error.</summary>
    public long CommandsRefused { get; set; }

    /// <summary>Devices' requests to the gateway, and best-effort ones to the manager.</summary>
    public long RequestsIgnored { get; set; }

    public long Alarms { get; set; }
}
