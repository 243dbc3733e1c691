using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Gateway.Planning;

/// <summary>
/// The mesh as the manager wants it: edges and their cells. The configurator makes it so.
/// </summary>
internal sealed class Topology(GatewayOptions options, Scheduler clock, WakeQueue wakeQueue, PipeTable pipes)
{
    /// <summary>A source route names eight relays, so no device can be reached beyond this.</summary>
    public const int MaxHops = Npdu.MaxRouteLength + 1;

    public const int LeastParents = 2;

    // Turns in a cycle with which the first edge of a joining device starts, each way. Fewer than its advertisers'
    // join cells have, in which it still listens: of two cells in a slot, that of the longer superframe wins.
    public const int FirstTurns = 4;

    private const int JoinSendPeriod = 64;
    private const int JoinListenPeriod = 128;

    // How long a dropped device's cells are kept from others. It may live, and use them until it finds that nobody
    // answers. If they were given to others meanwhile, somebody would.
    private const long ReserveTime = 240 * Time.Second;

    // What a way is taken to cost on top if its parent may be dead, or if it does not work yet.
    private const double UnsoundCost = 10;

    // A parent's share of the traffic falls by e for so many transmissions more.
    private const double CostScale = 1.3;

    private readonly AirQuality _air = new();

    public CellTable Cells { get; set; } = new(options.ChannelMap);

    /// <summary>Whether something has changed since the last review.</summary>
    public bool IsStale { get; set; }

    public void Invalidate() => IsStale = true;

    public PathRecord Hear(DeviceRecord device, DeviceRecord neighbor, int level)
    {
        PathRecord? path = device.PathTo(neighbor);
        if (path == null)
        {
            path = new PathRecord(device, neighbor, _air);
            device.Paths.Add(path);
            neighbor.Paths.Add(path);
            device.InRange[neighbor.Nickname] = neighbor.InRange[device.Nickname] = true;
            IsStale |= device.Uplinks.Count < LeastParents;
        }

        path.Hear(device, level);
        return path;
    }

    /// <summary>Gives a device a parent, with a cell each way. Returns false if the schedule has no room.</summary>
    public bool Connect(DeviceRecord child, PathRecord path, int turns)
    {
        var edge = new Edge(child, path.Other(child), path);
        child.Uplinks.Add(edge);
        edge.Parent.Downlinks.Add(edge);
        child.LastParentChange = clock.Now;
        IsStale = true;
        if (!Widen(edge, upward: true, turns) || !Widen(edge, upward: false, turns))
        {
            Retire(edge);
            return false;
        }

        Rate(child);
        return true;
    }

    /// <summary>Adds a cell with so many turns to an edge, or failing that a smaller one.</summary>
    public bool Widen(Edge edge, bool upward, int turns)
    {
        (DeviceRecord sender, DeviceRecord receiver) = upward ? (edge.Child, edge.Parent) : (edge.Parent, edge.Child);
        if (sender.Cells.Count >= sender.Installed.LinkLimit || receiver.Cells.Count >= receiver.Installed.LinkLimit)
        {
            return false;
        }

        List<Cell> others =
            [.. (upward ? sender.Uplinks.SelectMany(uplink => uplink.Up) : edge.Down).Where(cell => !cell.IsRetired)];
        for (; turns > 0; turns /= 2)
        {
            if (Cells.Allocate(CellTable.Cycle / turns, sender, receiver, others) is { } cell)
            {
                cell.Edge = edge;
                (upward ? edge.Up : edge.Down).Add(cell);
                Wake(cell);
                return true;
            }
        }

        return false;
    }

    /// <summary>Gives a device the cells in which new devices hear it and speak to it.</summary>
    public void AddJoinCells(DeviceRecord device)
    {
        foreach (bool sends in (bool[])[true, false])
        {
            if (!device.Cells.Exists(
                cell => cell.Type == LinkType.Join && !cell.IsRetired && sends == (cell.Sender != null)))
            {
                // An idle transmit cell costs a mote no energy, but a receive cell does.
                int period = device.IsAccessPoint ? CellTable.ShortestPeriod
                    : sends ? JoinSendPeriod
                    : JoinListenPeriod;
                Cells.Allocate(period, sends ? device : null, sends ? null : device, []);
            }
        }
    }

    public void Retire(Edge edge)
    {
        // Counts as installed what an unacknowledged write may have brought, so that it is deleted too.
        if (!edge.IsRetired && pipes.Manager(edge.Child) != null)
        {
            foreach (Cell cell in edge.Up.Where(cell => cell is { UnacknowledgedWrites: > 0, IsRetired: false }))
            {
                edge.Graph = edge.Graph == Installation.Absent ? Installation.Done : edge.Graph;
                cell.AtSender = cell.AtSender == Installation.Absent ? Installation.Done : cell.AtSender;
            }
        }

        edge.IsRetired = IsStale = true;
        foreach (Cell cell in edge.Up.Concat(edge.Down).ToList())
        {
            Retire(cell);
        }

        Tidy(edge);
    }

    public void Retire(Cell cell)
    {
        cell.IsRetired = true;
        Tidy(cell);
    }

    /// <summary>Call when a cell has changed at one end: the other end may now act, or the cell be free.</summary>
    public void Tidy(Cell cell)
    {
        Wake(cell);
        if (cell is { IsRetired: true, AtSender: Installation.Absent, AtReceiver: Installation.Absent }
            && (cell.Sender ?? cell.Receiver)!.Cells.Contains(cell))
        {
            Cells.Free(cell);
            if (cell.Edge is { } edge)
            {
                edge.Up.Remove(cell);
                edge.Down.Remove(cell);
                Tidy(edge);
            }
        }
    }

    public void Tidy(Edge edge)
    {
        wakeQueue.Wake(edge.Child);
        wakeQueue.Wake(edge.Borrowed != null ? edge.Parent : null);
        if (edge is { IsRetired: true, Graph: Installation.Absent, Up.Count: 0, Down.Count: 0 }
            && edge.BorrowedAtParent == Installation.Absent)
        {
            edge.Child.Uplinks.Remove(edge);
            edge.Parent.Downlinks.Remove(edge);
        }
    }

    /// <summary>Takes out a device that holds nothing any more. Its neighbours are left to delete their ends.</summary>
    public void Remove(DeviceRecord device)
    {
        device.Hops = 0;
        device.Uplinks.ForEach(edge => edge.Graph = Installation.Absent);
        device.Downlinks.ForEach(edge => edge.BorrowedAtParent = Installation.Absent);
        foreach (Cell cell in device.Cells)
        {
            cell.Set(device, Installation.Absent);
            cell.ReservedUntil = clock.Now + ReserveTime;
        }

        foreach (Edge edge in device.Uplinks.Concat(device.Downlinks).ToList())
        {
            Retire(edge);
        }

        device.Cells.ToList().ForEach(Retire);
    }

    /// <summary>Shares a device's traffic among its parents, and works out what its packets then cost.</summary>
    public static void Rate(DeviceRecord device)
    {
        List<Edge> uplinks = device.Uplinks;
        Span<double> costs = stackalloc double[uplinks.Count];
        int best = -1;
        for (int index = 0; index < costs.Length; index++)
        {
            Edge edge = uplinks[index];
            costs[index] = edge.Cost + (!edge.IsSound ? UnsoundCost : edge.IsEstablished ? 0 : UnsoundCost / 2);
            bool leadsHome = !edge.IsRetired && (edge.Parent.IsAccessPoint || edge.Parent.Hops > 0);
            edge.Share = leadsHome ? 1 : 0;
            best = leadsHome && (best < 0 || costs[index] < costs[best]) ? index : best;
        }

        device.Hops = best < 0 ? 0 : uplinks[best].Parent.Hops + 1;
        device.Cost = 0;
        if (best < 0)
        {
            return;
        }

        double total = 0;
        for (int index = 0; index < costs.Length; index++)
        {
            total += uplinks[index].Share *= Math.Exp(Math.Min(0, costs[best] - costs[index]) / CostScale);
        }

        for (int index = 0; index < costs.Length; index++)
        {
            device.Cost += (uplinks[index].Share /= total) * costs[index];
        }
    }

    private void Wake(Cell cell)
    {
        wakeQueue.Wake(cell.Sender);
        wakeQueue.Wake(cell.Receiver);
    }
}
