using System.Collections;

namespace WirelessHart.Gateway.Mesh;

/// <summary>
/// All that the manager knows of one mote or access point. The record and its nickname outlive a rejoin.
/// </summary>
internal sealed class DeviceRecord(long longAddress, int nickname, IAccessPoint? accessPoint)
{
    // In transmissions, for each packet a second.
    private const double CostOfLoad = 0.7;

    public long LongAddress { get; } = longAddress;

    public int Nickname { get; } = nickname;

    public IAccessPoint? AccessPoint { get; } = accessPoint;

    public bool IsAccessPoint => AccessPoint != null;

    /// <summary>The data of commands 0 and 20 from its join request; empty if it sent none.</summary>
    public byte[] Identity { get; set; } = [];

    public byte[] LongTag { get; set; } = [];

    /// <summary>Expanded device type and device id: from command 0, or else the end of the long address.</summary>
    public long UniqueId { get; set; } = longAddress & Protocol.Air.Nickname.UniqueIdMask;

    /// <summary>The wired instruments behind it, if it is an adapter.</summary>
    public List<DeviceRecord> Wired { get; } = [];

    public DeviceState State { get; set; }

    public long StateSince { get; set; }

    public bool IsMember => State is DeviceState.Quarantined or DeviceState.Operational;

    public int Joins { get; set; }

    public long JoinedAt { get; set; }

    public long LastHeard { get; set; }

    /// <summary>When the newest of the packets that have come from it was made.</summary>
    public long LastPacketMadeAt { get; set; }

    /// <summary>When it was found to be silent, or null. Traffic is planned around it meanwhile.</summary>
    public long? SuspectSince { get; set; }

    public bool IsSuspect => SuspectSince != null;

    /// <summary>Whether it has published since it was last found silent.</summary>
    public bool IsPublishing { get; set; }

    /// <summary>The device and extended status of its last packet.</summary>
    public int Status { get; set; }

    /// <summary>The last raw data that it published.</summary>
    public RawPayload? LastRaw { get; set; }

    /// <summary>The data of its last command 779.</summary>
    public byte[] HealthReport { get; set; } = [];

    public Capabilities? Capabilities { get; set; }

    /// <summary>Keeps it from the gateway, until this is cleared.</summary>
    public bool HeldInQuarantine { get; set; }

    /// <summary>Whether it may be given children.</summary>
    public bool MayRoute { get; set; } = true;

    /// <summary>In transmissions: what is added to the cost of a way through it, to spare its battery.</summary>
    public double RelayPenalty { get; set; }

    /// <summary>The requests a second that hosts have asked to exchange with it (command 799).</summary>
    public double RequestRate { get; set; }

    /// <summary>The packets a second that come down to it and to all whose main way leads through it.</summary>
    public double DownLoad { get; set; }

    /// <summary>The cells a second that the latency of those packets asks for.</summary>
    public double DownUrgency { get; set; }

    /// <summary>Until then it looks for neighbours, and reports them, more often.</summary>
    public long NewUntil { get; set; }

    /// <summary>Until then it listens more often for devices that join.</summary>
    public long ExpectsJoinsUntil { get; set; }

    public long FastAdvertisingUntil { get; set; }

    /// <summary>The neighbour through which it is reached while it joins.</summary>
    public DeviceRecord? Proxy { get; set; }

    public InstalledState Installed { get; set; } = new();

    public Dictionary<int, Grant> Timetables { get; } = [];

    /// <summary>The ids of the timetables for which it got less than it asked, or nothing.</summary>
    public HashSet<int> Shortfalls { get; } = [];

    /// <summary>The paths to the devices that it hears, or that hear it.</summary>
    public List<PathRecord> Paths { get; } = [];

    /// <summary>The other ends of those paths, by nickname.</summary>
    public BitArray InRange { get; } = new(DeviceDirectory.Capacity + 1);

    /// <summary>The edges to its parents, those being taken down included.</summary>
    public List<Edge> Uplinks { get; } = [];

    public List<Edge> Downlinks { get; } = [];

    public List<Cell> Cells { get; } = [];

    /// <summary>
    /// The cell in which it listens to anyone: to its parents, even a new one, and to devices that join.
    /// </summary>
    public Cell? OpenCell { get; set; }

    public int PlannedLinks => Cells.Count + Downlinks.Count;

    /// <summary>Its edges of the downstream graphs as planned.</summary>
    public HashSet<(int Graph, Edge Edge)> GraphEdges { get; set; } = [];

    /// <summary>Its time sources if it passes time on to an access point, or is one. Null means its parents.</summary>
    public List<DeviceRecord>? ChainedTimeSources { get; set; }

    public long LastRequestAt { get; set; }

    /// <summary>When to see whether it has to be told something that could wait, or null.</summary>
    public long? ChoresAt { get; set; }

    public SlotSet BusySlots { get; } = new();

    public IEnumerable<DeviceRecord> Parents => Uplinks.Where(edge => !edge.IsRetired).Select(edge => edge.Parent);

    /// <summary>Whether none of the parents that it holds can be counted on.</summary>
    public bool IsCutOff => !Uplinks.Exists(edge => edge is { IsSound: true, IsEstablished: true });

    public bool HasLiveParent =>
        Uplinks.Exists(edge => edge is { IsRetired: false, IsEstablished: true, Parent.IsSuspect: false });

    /// <summary>Whether it has confirmed a parent on its graph, and so can answer.</summary>
    public bool HasWayUp => Uplinks.Exists(edge => edge is { IsRetired: false, Graph: Installation.Done });

    /// <summary>The edge to its best parent, which changes only for a clear gain.</summary>
    public Edge? MainEdge { get; set; }

    /// <summary>The hops to an access point over main edges; 0 if there is no such way.</summary>
    public int Hops { get; set; }

    public bool IsRouted => IsAccessPoint || Hops > 0;

    /// <summary>The transmissions that one of its packets is expected to need on the way to an access point.</summary>
    public double Cost { get; set; }

    /// <summary>
    /// Its load over the last minutes. A busy relay costs more, so that no few of them carry the network.
    /// </summary>
    public double MeanLoad { get; set; }

    public double CostAsParent => Cost + RelayPenalty + (IsAccessPoint ? 0 : MeanLoad * CostOfLoad);

    /// <summary>The packets a second that its timetables allow.</summary>
    public double OwnLoad
    {
        get
        {
            double load = 0;
            foreach (Grant grant in Timetables.Values)
            {
                load += grant.PacketsPerSecond;
            }

            return load;
        }
    }

    /// <summary>The packets a second that it sends upstream, its own and others'.</summary>
    public double Load { get; set; }

    /// <summary>The part that comes of joining, and will pass. It takes cells, but denies no request.</summary>
    public double PassingLoad { get; set; }

    /// <summary>The attempts a second that those packets take, to it and from it.</summary>
    public double Attempts { get; set; }

    /// <summary>Whether the cells that it holds are too few for its traffic.</summary>
    public bool LacksCapacity { get; set; }

    public bool IsShortOfCells => LacksCapacity || State != DeviceState.Operational || IsCutOff;

    /// <summary>Since when it has had more traffic than it can carry, or null.</summary>
    public long? OverloadedSince { get; set; }

    /// <summary>The transmit cells a second that the latency of those packets asks for.</summary>
    public double Urgency { get; set; }

    /// <summary>The part of the cells that its edges want beyond their need for which it has slots.</summary>
    public double SlotAllowance { get; set; } = 1;

    public long LastParentChange { get; set; }

    /// <summary>When its paths were last searched for a further parent, and how many sound ones it had.</summary>
    public (long At, int Parents) LastParentSearch { get; set; }

    public PathRecord? PathTo(DeviceRecord other) =>
        InRange[other.Nickname] ? Paths.Find(path => path.Other(this) == other) : null;

    /// <summary>The edge in either direction that uses a path, or null.</summary>
    public Edge? EdgeOver(PathRecord path) =>
        Uplinks.Find(edge => edge.Path == path && !edge.IsRetired)
            ?? Downlinks.Find(edge => edge.Path == path && !edge.IsRetired);

    public override string ToString() => $"{Nickname:X4}";
}
