using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Mesh;

/// <summary>What a device has been sent since it joined, besides its cells and edges.</summary>
internal sealed class InstalledState
{
    // The least that the standard asks of a device, until it says how many links it has left.
    private const int LeastLinks = 64;

    public HashSet<int> Superframes { get; } = [];

    /// <summary>In milliseconds.</summary>
    public Dictionary<TimerType, long> Timers { get; } = [];

    /// <summary>The sessions with it that handhelds have asked for (823), until they learn the outcome.</summary>
    public Dictionary<DeviceRecord, (byte[] Key, int Code)> Handhelds { get; } = [];

    public int LinkLimit { get; set; } = LeastLinks;

    public int Links { get; set; }

    public int JoinPriority { get; set; } = -1;

    public int NetworkKeyGeneration { get; set; }

    public bool ManagerRoute { get; set; }

    public bool CapabilitiesAsked { get; set; }

    public bool GatewaySession { get; set; }

    public bool GatewayRoute { get; set; }

    public bool MaintenanceTimetable { get; set; }

    public bool Discovery { get; set; }

    public bool TimeOfDay { get; set; }
}
