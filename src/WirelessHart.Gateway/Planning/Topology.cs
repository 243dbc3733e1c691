using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Gateway.Planning;

/// <summary>
/// The mesh as the manager wants it: edges and their cells. The configurator makes it so.
/// </summary>
internal sealed class Topology(GatewayOptions options, Scheduler clock, WakeQueue wakeQueue)
{
    public const int LeastParents = 2;

    // An idle transmit cell costs a mote no energy, but a receive cell does.
    private const int JoinSendPeriod = 64;
    private const int OpenPeriod = 128;

    // How long a dropped device's cells are kept from others. It may live, and use them until it finds that nobody
    // answers. If they were given to others meanwhile, somebody would.
    private const long ReserveTime = 360 * Time.Second;

    public QualityForecast Forecast { get; } = new();

    public CellTable Cells { get; set; } = new(options.ChannelMap);

    /// <summary>Whether something has changed since the last review.</summary>
    public bool IsStale { get; set; }

    public void Invalidate() => IsStale = true;

    public PathRecord Hear(DeviceRecord device, DeviceRecord neighbor, int level)
    {
        PathRecord? path = device.PathTo(neighbor);
        if (path == null)
        {
            path = new PathRecord(device, neighbor, Forecast);
            device.Paths.Add(path);
            neighbor.Paths.Add(path);
            device.InRange[neighbor.Nickname] = neighbor.InRange[device.Nickname] = true;
            IsStale |= device.Uplinks.Count < LeastParents;
        }

        path.Hear(device, level);
        return path;
    }

    /// <summary>Gives a device a parent, with a cell to it. Returns null if the schedule has no room.</summary>
    public Edge? Connect(DeviceRecord child, PathRecord path, int turns)
    {
        if ((child.OpenCell ??= Cells.Allocate(OpenPeriod, null, child, [])) == null)
        {
            return null;
        }

        var edge = new Edge(child, path.Other(child), path);
        child.Uplinks.Add(edge);
        edge.Parent.Downlinks.Add(edge);
        child.LastParentChange = clock.Now;
        path.Take();
        IsStale = true;
        if (!Widen(edge, upward: true, turns))
        {
            GiveUp(edge);
            return null;
        }

        Costs.Rate(child);
        return edge;
    }

    /// <summary>Adds a cell with so many turns to an edge, or failing that a smaller one.</summary>
    public bool Widen(Edge edge, bool upward, int turns)
    {
        (DeviceRecord sender, DeviceRecord receiver) = upward ? (edge.Child, edge.Parent) : (edge.Parent, edge.Child);
        if (sender.PlannedLinks >= sender.Installed.LinkLimit || receiver.PlannedLinks >= receiver.Installed.LinkLimit)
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
                edge.WidenedAt = clock.Now;
                (upward ? edge.Up : edge.Down).Add(cell);
                Wake(cell);
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Gives a device the cells in which new devices hear it and speak to it. While it is expecting them, it listens
    /// in a second cell, which comes far more often than its open one.
    /// </summary>
    public void FitJoinCells(DeviceRecord device, bool expecting)
    {
        Cell? Find(bool sends) => device.Cells.Find(cell =>
            cell is { Type: LinkType.Join, IsRetired: false } && cell != device.OpenCell
                && sends == (cell.Sender != null));

        if (Find(sends: true) == null)
        {
            int period = device.IsAccessPoint ? CellTable.ShortestPeriod : JoinSendPeriod;
            wakeQueue.Wake(Cells.Allocate(period, device, null, [])?.Sender);
        }

        if (Find(sends: false) is not { } second)
        {
            wakeQueue.Wake(expecting ? Cells.Allocate(CellTable.ShortestPeriod, null, device, [])?.Receiver : null);
        }
        else if (!expecting)
        {
            Retire(second);
        }
    }

    /// <summary>Retires an edge that has disappointed, and lets its path rest.</summary>
    public void GiveUp(Edge edge)
    {
        edge.Path.GiveUp(clock.Now);
        Retire(edge);
    }

    public void Retire(Edge edge)
    {
        // Rated at once, since main edges that are out of date could form a loop with a new one.
        edge.IsRetired = IsStale = true;
        Costs.Rate(edge.Child);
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
        if (cell.IsRetired && Cells.Release(cell) && cell.Edge is { } edge)
        {
            edge.Up.Remove(cell);
            edge.Down.Remove(cell);
            Tidy(edge);
        }
    }

    public void Tidy(Edge edge)
    {
        wakeQueue.Wake(edge.Child);
        wakeQueue.Wake(edge.Parent);
        if (edge is { IsSpent: true, Up.Count: 0, Down.Count: 0 })
        {
            edge.Child.Uplinks.Remove(edge);
            edge.Parent.Downlinks.Remove(edge);
        }
    }

    /// <summary>Takes out a device that holds nothing any more. Its neighbours are left to delete their ends.</summary>
    public void Remove(DeviceRecord device)
    {
        device.OpenCell = null;
        device.Uplinks.ForEach(edge => edge.Graph = Installation.Absent);
        device.Downlinks.ForEach(edge => edge.SharedLink = Installation.Absent);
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

    private void Wake(Cell cell)
    {
        wakeQueue.Wake(cell.Sender);
        wakeQueue.Wake(cell.Receiver);
    }
}
