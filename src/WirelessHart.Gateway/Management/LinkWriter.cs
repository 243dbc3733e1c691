using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Planning;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using static WirelessHart.Gateway.Management.LinkRequests;

namespace WirelessHart.Gateway.Management;

/// <summary>
/// Fills a batch with a device's links and graph edges. A receiver gets its end of a cell before the sender does, and
/// gives it up after.
/// </summary>
internal sealed class LinkWriter(
    DeviceRecord device, Batch batch, Scheduler clock, WakeQueue wakeQueue, PipeTable pipes, Topology topology)
{
    /// <summary>These go before new edges: the neighbour may come back under its nickname, even as a child.</summary>
    public void DeleteDeadEdges()
    {
        foreach (Edge edge in device.Uplinks.FindAll(
            edge => edge.IsRetired && !edge.Up.Exists(cell => cell.AtReceiver == Installation.Done)))
        {
            DeleteGraphEdge(edge);
        }
    }

    /// <summary>Adds the cells of the edges that are new, or of those that already work.</summary>
    public void AddEdges(bool established) =>
        AddEdges(device.Uplinks.Concat(device.Downlinks).Where(edge => edge.IsEstablished == established));

    /// <summary>The quickest relief for a relay that is behind.</summary>
    public void WidenUplinks() => AddEdges(device.Uplinks.FindAll(edge => edge.IsEstablished && edge.IsSound));

    /// <summary>Adds the edges to new parents, the best first.</summary>
    public void AddUplinks() => AddEdges(device.Uplinks.OrderBy(edge => edge.Cost));

    /// <summary>Borrows the cells in which new children are to be reached.</summary>
    public void AddBorrowed()
    {
        foreach (Edge edge in device.Downlinks.Where(
            edge => edge is { NeedsBorrowed: true, BorrowedAtParent: Installation.Absent }))
        {
            if (AddLink(edge.Borrowed!, edge.Child.Nickname, LinkOptions.Transmit, LinkType.Normal,
                (code, _) => OnBorrowed(edge, code)))
            {
                edge.BorrowedAtParent = Installation.Changing;
            }
        }
    }

    public void DeleteBorrowed()
    {
        foreach (Edge edge in device.Downlinks.Where(
            edge => edge is { NeedsBorrowed: false, BorrowedAtParent: Installation.Done }))
        {
            if (DeleteLink(edge.Borrowed!, edge.Child.Nickname, () =>
            {
                edge.BorrowedAtParent = Installation.Absent;
                topology.Tidy(edge);
            }))
            {
                edge.BorrowedAtParent = Installation.Changing;
            }
        }
    }

    public void AddJoinCells()
    {
        if (device.Installed.GatewaySession || device.IsAccessPoint)
        {
            device.Cells.FindAll(cell => cell.Type == LinkType.Join).ForEach(Add);
        }
    }

    public void AddDiscovery()
    {
        device.Installed.Discovery = device.Installed.Discovery || AddLink(
            new Cell(CellTable.Cycle, CellTable.DiscoverySlot, 0, null, null), Nickname.Broadcast,
            LinkOptions.Transmit | LinkOptions.Receive, LinkType.Discovery, null);
    }

    public void DeleteRetired()
    {
        device.Uplinks.FindAll(edge => edge.IsRetired).ForEach(DeleteGraphEdge);
        foreach (Cell cell in device.Cells.FindAll(
            cell => cell.IsRetired && cell.At(device) == Installation.Done && MayDelete(cell)))
        {
            if (DeleteLink(cell, PeerOf(cell), () => Settle(cell, Installation.Absent)))
            {
                cell.Set(device, Installation.Changing);
            }
        }
    }

    // The parent goes first on a new edge. Nothing is routed down it until the child has its end too.
    private void AddEdges(IEnumerable<Edge> edges)
    {
        foreach (Edge edge in edges.Where(IsIncomplete).ToList())
        {
            if (edge.Parent == device || edge.IsReadyForChild)
            {
                AddEdge(edge);
            }
        }
    }

    private bool IsIncomplete(Edge edge) =>
        !edge.IsRetired && (edge.Graph == Installation.Absent || LacksAny(edge.Up) || LacksAny(edge.Down));

    private bool LacksAny(List<Cell> cells)
    {
        foreach (Cell cell in cells)
        {
            if (cell.At(device) == Installation.Absent)
            {
                return true;
            }
        }

        return false;
    }

    private void AddEdge(Edge edge)
    {
        Cell? up = edge.Up.Where(cell => edge.Parent == device || cell.AtReceiver == Installation.Done)
            .MaxBy(cell => cell.Turns);
        if (edge.Graph == Installation.Absent && up != null && edge.Down.Count > 0)
        {
            // If the batch ends here, the rest can at least come by the new way.
            Add(edge.Down[0]);
            Add(up);
            if (edge.Child == device && up.AtSender != Installation.Absent)
            {
                AddGraphEdge(edge);
            }
        }

        foreach (Cell cell in edge.Up.Concat(edge.Down)
            .Where(cell => cell.Receiver == device || cell.AtReceiver == Installation.Done))
        {
            Add(cell);
        }
    }

    // The child takes a whole edge down first, so that it never sends to a parent that has stopped listening.
    private bool MayDelete(Cell cell) => cell.Edge is { IsRetired: true } edge
        ? edge.Child == device || cell.At(edge.Child) == Installation.Absent
        : cell.Sender == device || cell.AtSender == Installation.Absent;

    private int PeerOf(Cell cell) => cell.PeerOf(device)?.Nickname ?? Nickname.Broadcast;

    private void Add(Cell cell)
    {
        if (!cell.IsRetired && cell.At(device) == Installation.Absent)
        {
            Write(cell);
        }
    }

    private void Write(Cell cell)
    {
        LinkOptions options = cell.Sender == device ? LinkOptions.Transmit
            : cell.Sender == null ? LinkOptions.Receive | LinkOptions.Shared
            : LinkOptions.Receive;
        if (AddLink(cell, PeerOf(cell), options, cell.Type, (code, response) => OnAdded(cell, code, response)))
        {
            cell.Set(device, Installation.Changing);
        }
    }

    private bool AddLink(Cell cell, int peer, LinkOptions options, LinkType type, Batch.Answer? done)
    {
        // A device asks for room for the execution time, although it will not send one.
        if (!device.Installed.Superframes.Contains(cell.Superframe)
            && batch.Add(CommandNumber.WriteSuperframe, Superframe(cell.Period), batch.IsEmpty ? 5 : 10))
        {
            device.Installed.Superframes.Add(cell.Superframe);
        }

        return batch.Add(CommandNumber.AddLink, Link(cell, peer, options, type), 10, done);
    }

    private bool DeleteLink(Cell cell, int peer, Action done) => batch.Add(
        CommandNumber.DeleteLink, LinkToDelete(cell, peer), 7, (_, _) =>
        {
            device.Installed.Links--;
            done();
        });

    private void OnAdded(Cell cell, int code, CommandReader response)
    {
        InstalledState installed = device.Installed;
        if (code is HartCode.Success or WirelessCode.LinkExists)
        {
            installed.Links++;
            installed.LinkLimit = response.Length > 10 ? installed.Links + response.UInt16(9) - 1 : installed.LinkLimit;
            Settle(cell, Installation.Done);
            return;
        }

        installed.LinkLimit = installed.Links;
        cell.IsRetired = true;
        Settle(cell, Installation.Absent);
        if (cell.Edge is { } edge && (Edge.Turns(edge.Up) == 0 || Edge.Turns(edge.Down) == 0))
        {
            Abandon(edge);
        }
    }

    private void OnBorrowed(Edge edge, int code)
    {
        if (code is not (HartCode.Success or WirelessCode.LinkExists))
        {
            edge.BorrowedAtParent = Installation.Absent;
            Abandon(edge);
            return;
        }

        device.Installed.Links++;
        edge.BorrowedAtParent = Installation.Done;
        edge.Up.ForEach(cell => cell.NextWriteAt = 0);
        pipes.Manager(edge.Child)?.RepeatSoon();
        topology.Tidy(edge);
    }

    private void Abandon(Edge edge)
    {
        edge.Path.AvoidedUntil = clock.Now + ParentPlanner.AvoidTime;
        topology.Retire(edge);
    }

    private void Settle(Cell cell, Installation state)
    {
        cell.Set(device, state);
        topology.Tidy(cell);
    }

    private void AddGraphEdge(Edge edge)
    {
        // Writing an edge twice does no harm, so the pair may be split over two batches.
        int parent = edge.Parent.Nickname;
        bool onGraph = false;
        if (batch.Add(CommandNumber.AddGraphEdge, GraphEdge(parent), 5, (code, _) => onGraph = code == HartCode.Success)
            && batch.Add(CommandNumber.WriteNeighborFlags, TimeSource(parent), 3, (code, _) =>
            {
                edge.Graph = Installation.Done;
                topology.Invalidate();
                topology.Tidy(edge);
                if (!onGraph || code != HartCode.Success)
                {
                    Abandon(edge);
                }
            }))
        {
            edge.Graph = Installation.Changing;
        }
    }

    private void DeleteGraphEdge(Edge edge)
    {
        // Links to a former parent may stay, if it comes back as a child. As each other's time sources, the two would
        // never notice that the network had gone.
        if (edge.Graph == Installation.Done
            && batch.Add(CommandNumber.WriteNeighborFlags, NoTimeSource(edge.Parent.Nickname), 3)
            && batch.Add(CommandNumber.DeleteGraphEdge, GraphEdge(edge.Parent.Nickname), 5, (_, _) =>
            {
                edge.Graph = Installation.Absent;
                wakeQueue.Wake(edge.Parent);
                topology.Tidy(edge);
            }))
        {
            edge.Graph = Installation.Changing;
        }
    }
}
