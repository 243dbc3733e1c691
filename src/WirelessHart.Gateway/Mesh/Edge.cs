namespace WirelessHart.Gateway.Mesh;

/// <summary>A child and one of its parents, with dedicated cells each way.</summary>
internal sealed class Edge(DeviceRecord child, DeviceRecord parent, PathRecord path)
{
    public DeviceRecord Child { get; } = child;

    public DeviceRecord Parent { get; } = parent;

    public PathRecord Path { get; } = path;

    public List<Cell> Up { get; } = [];

    public List<Cell> Down { get; } = [];

    /// <summary>Whether the child has the parent on its graph and as a time source.</summary>
    public Installation Graph { get; set; }

    /// <summary>Whether it is being taken down.</summary>
    public bool IsRetired { get; set; }

    /// <summary>Whether one end has reported the path failed.</summary>
    public bool HasFailed { get; set; }

    /// <summary>Rises with each request that went this way unanswered, so that the next goes another.</summary>
    public int Unanswered { get; set; }

    /// <summary>The part of the child's upstream traffic that it is meant to carry.</summary>
    public double Share { get; set; }

    /// <summary>What is added to its cost for want of cells.</summary>
    public double Shortage { get; set; }

    /// <summary>
    /// A cell in which the child already listens, if the parent is to borrow it until the edge is established.
    /// That reaches a child whose other ways are dead or choked.
    /// </summary>
    public Cell? Borrowed { get; set; }

    public Installation BorrowedAtParent { get; set; }

    public bool NeedsBorrowed => Borrowed is { IsRetired: false } && !IsRetired && !IsEstablished;

    public bool HasBorrowed => NeedsBorrowed && BorrowedAtParent == Installation.Done;

    public long WidenedAt { get; set; }

    /// <summary>The child's counters in its last health report.</summary>
    public (int Transmitted, int Failed) Reported { get; set; }

    /// <summary>The packets a cycle that its cells can take upstream now.</summary>
    public double Capacity => IsSound && Graph == Installation.Done ? Turns(Up) * Path.Quality : 0;

    public bool IsEstablished => Graph == Installation.Done && Down.Exists(cell => cell.Works);

    /// <summary>
    /// Whether the parent holds a cell each way, and no longer sends to the child if the two are changing places.
    /// </summary>
    public bool IsReadyForChild => Up.Exists(cell => cell.AtReceiver == Installation.Done)
        && Down.Exists(cell => cell.AtSender == Installation.Done)
        && !Parent.Uplinks.Exists(other => other.Parent == Child && other.Graph != Installation.Absent);

    /// <summary>Whether traffic can be planned on it.</summary>
    public bool IsSound => !IsRetired && !HasFailed && !Parent.IsSuspect && (Parent.IsAccessPoint || Parent.Hops > 0);

    public double Cost => Parent.CostAsParent + Path.Cost + Shortage;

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
}
