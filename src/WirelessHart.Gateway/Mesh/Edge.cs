using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Mesh;

/// <summary>A child and one of its parents, with their cells.</summary>
internal sealed class Edge(DeviceRecord child, DeviceRecord parent, PathRecord path)
{
    /// <summary>A parent that carries less of a child's traffic than this need not match its hurry.</summary>
    public const double MinorShare = 0.15;

    /// <summary>What the child's open cell is worth, in turns, since senders back off in it.</summary>
    public const int SharedTurns = 2;

    // The part of a device's downstream traffic that is planned for its second way as well.
    private const double SecondWayShare = 0.3;

    public DeviceRecord Child { get; } = child;

    public DeviceRecord Parent { get; } = parent;

    public PathRecord Path { get; } = path;

    public List<Cell> Up { get; } = [];

    /// <summary>The dedicated cells to the child. A child that relays little has none.</summary>
    public List<Cell> Down { get; } = [];

    /// <summary>The child's open cell, in which all its parents may send to it.</summary>
    public Cell Shared { get; } = child.OpenCell!;

    /// <summary>Whether the parent holds its link in that cell.</summary>
    public Installation SharedLink { get; set; }

    /// <summary>Whether the child has the parent on its graph and as a time source.</summary>
    public Installation Graph { get; set; }

    /// <summary>Whether the child has been told to keep its links, but to send nothing to the parent for now.</summary>
    public bool IsBypassed { get; set; }

    /// <summary>Whether it is being taken down.</summary>
    public bool IsRetired { get; set; }

    /// <summary>Whether the downstream graphs use it. They use two of a device's edges.</summary>
    public bool LeadsDown { get; set; }

    /// <summary>
    /// Whether they use it for the child's descendants too. Edges within a rank would make graphs wide.
    /// </summary>
    public bool RelaysDown => LeadsDown && Parent.Hops < Child.Hops;

    /// <summary>The part of the child's downstream traffic that it is meant to carry.</summary>
    public double DownShare => this == Child.MainEdge ? 1 : RelaysDown ? SecondWayShare : 0;

    /// <summary>When the packets that were sent down this way are expected to have passed.</summary>
    public long BusyUntil { get; set; }

    /// <summary>The part of the child's upstream traffic that it is meant to carry.</summary>
    public double Share { get; set; }

    /// <summary>What is added to its cost for want of cells.</summary>
    public double Shortage { get; set; }

    public long WidenedAt { get; set; }

    /// <summary>The child's counters as they were last seen, and its attempts on the edge in all.</summary>
    public (int Transmitted, int Failed) Reported { get; set; }

    public long Attempts { get; set; }

    public long EstablishedAt { get; set; } = Time.Never;

    /// <summary>Whether the child has yet to report on it after long enough to tell whether its path works.</summary>
    public bool IsOnTrial { get; set; } = true;

    /// <summary>Whether nothing is left of it but cells, so that its path can have a new edge.</summary>
    public bool IsSpent => IsRetired && Graph == Installation.Absent && SharedLink == Installation.Absent;

    public bool IsMeasured => Attempts >= 2;

    public bool HasFailed => Path.Quality < PathRecord.Useless;

    public bool IsEstablished => Graph == Installation.Done;

    /// <summary>Whether the parent listens for the child, and can send to it.</summary>
    public bool IsReadyForChild =>
        SharedLink == Installation.Done
            && Up.Exists(cell => cell is { AtReceiver: Installation.Done, IsRetired: false });

    /// <summary>Whether traffic can be planned on it. The old edges of a silent device evidently carry none.</summary>
    public bool IsSound => !IsRetired && !HasFailed && Parent is { IsSuspect: false, MayRoute: true, IsRouted: true }
        && !(Child.IsSuspect && IsEstablished);

    public double Cost => Parent.CostAsParent + Path.Cost + Shortage;

    /// <summary>The packets a cycle that its cells can take upstream now.</summary>
    public double Capacity => IsSound && IsEstablished && !IsBypassed ? WorkingTurns(Up) * Path.Quality : 0;

    /// <summary>Whether the child's traffic is waiting for it, or for more cells on it.</summary>
    public bool IsPressing => !IsRetired && Child.IsShortOfCells
        && (!IsEstablished || (IsSound && Share >= MinorShare) || (Child.IsSuspect && !Parent.IsSuspect));

    /// <summary>Whether most of the cells that are planned to a relay are still missing.</summary>
    public bool IsPressingDown =>
        IsSound && Child.Downlinks.Count > 0 && 3 * (WorkingTurns(Down) + SharedTurns) <= Turns(Down);

    /// <summary>The time that a packet needs on its way down, or null if it cannot pass.</summary>
    public long? TimeDown => IsRetired || SharedLink != Installation.Done || Shared.AtReceiver == Installation.Absent
        ? null
        : (long)(CellTable.CycleTime / (SharedTurns + WorkingTurns(Down)) / Math.Max(PathRecord.Useless, Path.Quality));

    /// <summary>The turns in a cycle of the longest superframe that some cells give, retired ones aside.</summary>
    public static int Turns(List<Cell> cells)
    {
        int turns = 0;
        foreach (Cell cell in cells)
        {
            turns += cell.IsRetired ? 0 : cell.Turns;
        }

        return turns;
    }

    private static int WorkingTurns(List<Cell> cells)
    {
        int turns = 0;
        foreach (Cell cell in cells)
        {
            turns += cell.Works && !cell.IsRetired ? cell.Turns : 0;
        }

        return turns;
    }
}
