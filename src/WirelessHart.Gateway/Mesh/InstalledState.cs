using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Mesh;

/// <summary>What a device has been sent since it joined, besides its cells and edges.</summary>
internal sealed class InstalledState
{
    // The least that the standard asks of a device, until it says how many it has left.
    private const int LeastLinks = 64;
    private const int LeastGraphEdges = 32;

    public HashSet<int> Superframes { get; } = [];

    /// <summary>In milliseconds.</summary>
    public Dictionary<TimerType, long> Timers { get; } = [];

    /// <summary>The keys of its broadcast sessions, by the nickname of the manager or the gateway.</summary>
    public Dictionary<int, byte[]> BroadcastKeys { get; } = [];

    public HashSet<DeviceRecord> TimeSources { get; } = [];

    /// <summary>Its edges of the downstream graphs.</summary>
    public HashSet<(int Graph, Edge Edge)> GraphEdges { get; } = [];

    public int GraphLimit { get; set; } = LeastGraphEdges;

    public int LinkLimit { get; set; } = LeastLinks;

    /// <summary>When its neighbours' counters may next be read.</summary>
    public long CountersDueAt { get; set; }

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

    public bool Holds(int graph, Edge edge) => GraphEdges.Contains((graph, edge));
}
