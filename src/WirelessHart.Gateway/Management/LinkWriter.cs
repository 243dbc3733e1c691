using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Planning;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using static WirelessHart.Gateway.Management.LinkRequests;

namespace WirelessHart.Gateway.Management;

/// <summary>
/// Fills a batch with a device's links, and with its parents. A receiver gets its end of a cell before the sender does,
/// and gives it up after.
/// </summary>
internal sealed class LinkWriter(DeviceRecord device, Batch batch, Scheduler clock, Topology topology)
{
    /// <summary>Adds new parents, the best first, each with one cell.</summary>
    public void AddParents(int most = int.MaxValue) => device.Uplinks
        .Where(edge => edge is { IsRetired: false, Graph: Installation.Absent, IsReadyForChild: true,
            Parent.IsSuspect: false })
        .OrderBy(edge => edge.Cost).Take(most).ToList().ForEach(AddParent);

    /// <summary>
    /// Adds the links that traffic is waiting for, or all: its own way first, then its busiest children.
    /// </summary>
    public void AddLinks(bool onlyPressing)
    {
        foreach (Edge edge in device.Uplinks.Where(edge => edge.Graph != Installation.Absent).Concat(device.Downlinks)
            .Where(edge => !edge.IsRetired).OrderByDescending(edge => edge.Share * edge.Child.Load).ToList())
        {
            bool isJoining = edge.Child.State == DeviceState.Joining;
            List<Cell> up = onlyPressing && !edge.IsPressing ? [] : edge.Up;
            List<Cell> down = onlyPressing && !edge.IsPressingDown && !isJoining ? [] : edge.Down;
            if (edge.Parent == device && up.Count > 0)
            {
                Add(up[0]);
                AddSharedLink(edge);
            }

            down.Take(2).Concat(up).Concat(down).ToList().ForEach(Add);
        }
    }

    /// <summary>
    /// Takes silent parents off the device's graph if it has another, and puts them back when they are heard. A parent
    /// that is cut off still takes packets, and would keep the device's answers from the manager.
    /// </summary>
    public void BypassSilentParents()
    {
        List<Edge> held = device.Uplinks.FindAll(edge => edge is { IsRetired: false, Graph: not Installation.Absent });
        bool hasOther = held.Exists(edge => edge is { Parent.IsSuspect: false, HasFailed: false });
        foreach (Edge edge in held.OrderBy(edge => !edge.IsBypassed))
        {
            bool bypass = hasOther && edge.Parent.IsSuspect;
            if (bypass != edge.IsBypassed && batch.Add(
                bypass ? CommandNumber.DeleteGraphEdge : CommandNumber.AddGraphEdge,
                GraphEdge(Routes.UpstreamGraph, edge.Parent.Nickname), 5))
            {
                edge.IsBypassed = bypass;
            }
        }
    }

    public void AddJoinCells() => device.Cells.FindAll(cell => cell.Type == LinkType.Join).ForEach(Add);

    public void AddDiscovery() => device.Installed.Discovery = device.Installed.Discovery || AddLink(
        new Cell(CellTable.Cycle, CellTable.DiscoverySlot, 0, null, null), Nickname.Broadcast,
        LinkOptions.Transmit | LinkOptions.Receive, LinkType.Discovery, _ => { });

    /// <summary>
    /// Takes former parents off the device's graph. Without any it would drop its queue, so one must be left.
    /// </summary>
    public void DeleteParents()
    {
        foreach (Edge edge in device.Uplinks.FindAll(edge => edge is { IsRetired: true, Graph: Installation.Done }))
        {
            void OnDeleted()
            {
                edge.Graph = Installation.Absent;
                topology.Tidy(edge);
            }

            if (edge.IsBypassed)
            {
                OnDeleted();
            }
            else if (batch.Add(
                CommandNumber.DeleteGraphEdge, GraphEdge(Routes.UpstreamGraph, edge.Parent.Nickname), 5,
                (_, _) => OnDeleted()))
            {
                edge.Graph = Installation.Changing;
            }
        }
    }

    /// <summary>
    /// Call before links are deleted. A former parent may come back as a child, and as each other's time sources the
    /// two would drift away together.
    /// </summary>
    public void WriteTimeSources()
    {
        HashSet<DeviceRecord> held = device.Installed.TimeSources;
        List<DeviceRecord> parents =
            [.. device.Uplinks.Where(edge => !edge.IsRetired && edge.Graph != Installation.Absent)
                .Select(edge => edge.Parent)];
        List<DeviceRecord>? chained =
            device.ChainedTimeSources?.FindAll(source =>
                device.EdgeOver(device.PathTo(source)!) is { IsEstablished: true });
        List<DeviceRecord> wanted = chained is { Count: > 0 } ? chained : parents;
        held.UnionWith([.. wanted.Except(held).Where(
            source => batch.Add(CommandNumber.WriteNeighborFlags, TimeSource(source.Nickname), 3))]);
        held.RemoveWhere(source => !wanted.Contains(source)
            && batch.Add(CommandNumber.WriteNeighborFlags, NoTimeSource(source.Nickname), 3));
    }

    public void DeleteLinks()
    {
        foreach (Cell cell in device.Cells.FindAll(
            cell => cell.IsRetired && cell.At(device) == Installation.Done && MayDelete(cell)))
        {
            if (DeleteLink(cell, PeerOf(cell), () => Settle(cell, Installation.Absent)))
            {
                cell.Set(device, Installation.Changing);
            }
        }
    }

    /// <summary>
    /// Stops the device sending to former children. A packet for a neighbour goes straight to it, however bad the path.
    /// </summary>
    public void DeleteSharedLinks(bool onlyFailed)
    {
        foreach (Edge edge in device.Downlinks.FindAll(
            edge => edge is { IsRetired: true, SharedLink: Installation.Done } && (edge.HasFailed || !onlyFailed)))
        {
            if (DeleteLink(edge.Shared, edge.Child.Nickname, () => OnSharedLink(edge, added: false)))
            {
                edge.SharedLink = Installation.Changing;
            }
        }
    }

    // A joining device is in the network once it has a link of its own each way (SPEC-085 9.4.2.1).
    private void AddParent(Edge edge)
    {
        Cell up = edge.Up.Where(cell => cell is { AtReceiver: Installation.Done, IsRetired: false })
            .MaxBy(cell => cell.Turns)!;
        Add(edge.Shared);
        edge.Down.ForEach(Add);
        Add(up);

        // Writing an edge twice does no harm, so the pair may be split over two batches.
        int parent = edge.Parent.Nickname;
        bool onGraph = false;
        if (up.AtSender != Installation.Absent
            && batch.Add(CommandNumber.AddGraphEdge, GraphEdge(Routes.UpstreamGraph, parent), 5,
                (code, _) => onGraph = code == HartCode.Success)
            && batch.Add(CommandNumber.WriteNeighborFlags, TimeSource(parent), 3, (code, _) =>
            {
                (edge.Graph, edge.EstablishedAt) = (Installation.Done, clock.Now);
                topology.Invalidate();
                topology.Tidy(edge);
                if (!onGraph || code != HartCode.Success)
                {
                    topology.GiveUp(edge);
                }
            }))
        {
            edge.Graph = Installation.Changing;
            device.Installed.TimeSources.Add(edge.Parent);
        }
    }

    private void AddSharedLink(Edge edge)
    {
        if (edge.SharedLink == Installation.Absent && AddLink(
            edge.Shared, edge.Child.Nickname, LinkOptions.Transmit | LinkOptions.Shared, LinkType.Normal,
            added => OnSharedLink(edge, added)))
        {
            edge.SharedLink = Installation.Changing;
        }
    }

    // A parent keeps a whole edge until the child has left it. Nobody waits for a device that has fallen silent.
    private bool MayDelete(Cell cell) => cell.PeerOf(device) is not { IsSuspect: false }
        || (cell.Edge is { IsRetired: true } edge
            ? edge.Graph == Installation.Absent || (edge.Child == device && edge.Graph == Installation.Changing)
                || (cell.Sender == device && device == edge.Parent)
            : cell.Sender == device || cell.AtSender == Installation.Absent);

    private int PeerOf(Cell cell) => cell.PeerOf(device)?.Nickname ?? Nickname.Broadcast;

    private void Add(Cell cell)
    {
        // Nothing is routed to a joining device over its own links, so its parent need not wait for it.
        if (cell.IsRetired || cell.At(device) != Installation.Absent
            || (cell.Sender == device && cell.Receiver is { IsMember: true } && cell.AtReceiver != Installation.Done))
        {
            return;
        }

        LinkOptions options = cell.Sender == device ? LinkOptions.Transmit
            : cell.Sender == null ? LinkOptions.Receive | LinkOptions.Shared
            : LinkOptions.Receive;
        if (AddLink(cell, PeerOf(cell), options, cell.Type, added => OnAdded(cell, added)))
        {
            cell.Set(device, Installation.Changing);
        }
    }

    private bool AddLink(Cell cell, int peer, LinkOptions options, LinkType type, Action<bool> done)
    {
        // A device asks for room for the execution time, although it will not send one.
        InstalledState installed = device.Installed;
        if (!installed.Superframes.Contains(cell.Superframe)
            && batch.Add(CommandNumber.WriteSuperframe, Superframe(cell.Period), batch.IsEmpty ? 5 : 10))
        {
            installed.Superframes.Add(cell.Superframe);
        }

        return batch.Add(CommandNumber.AddLink, Link(cell, peer, options, type), 10, (code, response) =>
        {
            bool added = code is HartCode.Success or WirelessCode.LinkExists;
            installed.Links += added ? 1 : 0;
            installed.LinkLimit = !added ? installed.Links
                : response.Length > 10 ? installed.Links + response.UInt16(9) - 1
                : installed.LinkLimit;
            done(added);
        });
    }

    private bool DeleteLink(Cell cell, int peer, Action done) => batch.Add(
        CommandNumber.DeleteLink, LinkToDelete(cell, peer), 7, (_, _) =>
        {
            device.Installed.Links--;
            done();
        });

    private void OnAdded(Cell cell, bool added)
    {
        cell.IsRetired |= !added;
        Settle(cell, added ? Installation.Done : Installation.Absent);
        if (cell.Edge is { IsRetired: false } edge && Edge.Turns(edge.Up) == 0)
        {
            topology.GiveUp(edge);
        }
    }

    private void OnSharedLink(Edge edge, bool added)
    {
        edge.SharedLink = added ? Installation.Done : Installation.Absent;
        topology.Tidy(edge);
        if (!added && !edge.IsRetired)
        {
            topology.GiveUp(edge);
        }
    }

    private void Settle(Cell cell, Installation state)
    {
        cell.Set(device, state);
        topology.Tidy(cell);
    }
}
