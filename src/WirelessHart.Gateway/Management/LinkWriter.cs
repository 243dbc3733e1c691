using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Planning;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using static WirelessHart.Gateway.Management.LinkRequests;

namespace WirelessHart.Gateway.Management;

/// <summary>
/// Fills a batch with a device's links. A receiver gets its end of a cell before the sender does, and gives it up
/// after.
/// </summary>
internal sealed class LinkWriter(DeviceRecord device, Batch batch, Topology topology)
{
    /// <summary>
    /// Adds the least that the device needs with a new parent: a link each way (SPEC-085 9.4.2.1), and its open cell.
    /// Returns false if they do not fit.
    /// </summary>
    public bool AddFirstLinks(Edge edge)
    {
        Cell up = edge.Up.Where(cell => cell is { AtReceiver: Installation.Done, IsRetired: false })
            .MaxBy(cell => cell.Turns)!;
        Add(edge.Shared);
        edge.Down.ForEach(Add);
        Add(up);
        return up.AtSender != Installation.Absent;
    }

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

    /// <summary>A relay that is choked sends its children's older packets first, and so looks silent.</summary>
    public void WidenWayUp() =>
        device.Uplinks.FindAll(edge => edge is { IsEstablished: true, IsPressing: true }).ForEach(edge =>
            edge.Down.Take(1).Concat(edge.Up.OrderByDescending(cell => cell.Turns)).ToList().ForEach(Add));

    public void AddJoinCells() => device.Cells.FindAll(cell => cell.Type == LinkType.Join).ForEach(Add);

    public void AddDiscovery() => device.Installed.Discovery = device.Installed.Discovery || AddLink(
        new Cell(CellTable.Cycle, CellTable.DiscoverySlot, 0, null, null), Nickname.Broadcast,
        LinkOptions.Transmit | LinkOptions.Receive, LinkType.Discovery, _ => { });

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
    public void DeleteSharedLinks(bool onlyPressing)
    {
        // A child that has rejoined may have its open cell in the same slot, so the old link must go before the new.
        bool IsPressing(Edge edge) => edge.HasFailed || device.EdgeOver(edge.Path) != null;

        foreach (Edge edge in device.Downlinks.FindAll(
            edge => edge is { IsRetired: true, SharedLink: Installation.Done } && (!onlyPressing || IsPressing(edge))))
        {
            if (DeleteLink(edge.Shared, edge.Child.Nickname, () => OnSharedLink(edge, added: false)))
            {
                edge.SharedLink = Installation.Changing;
            }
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

    // The sender goes first, but nobody waits for a device that has fallen silent. On a retired edge the parent
    // listens until the child has taken it off its graph.
    private bool MayDelete(Cell cell) => cell.PeerOf(device) is not { IsSuspect: false }
        || (cell.Edge is { IsRetired: true } edge
            ? edge.Graph == Installation.Absent
                || (device == edge.Child ? edge.Graph == Installation.Changing : device == cell.Sender)
            : device == cell.Sender || cell.AtSender == Installation.Absent);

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
