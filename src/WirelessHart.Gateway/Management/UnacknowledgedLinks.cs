using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using Timers = WirelessHart.Stack.Basics.Timers;

namespace WirelessHart.Gateway.Management;

/// <summary>
/// Writes a new parent, or a large cell to an old one, without asking for an acknowledgement. A device whose way up is
/// dead or choked cannot answer its open request, so its pipe stays shut to the very commands that would help. Nothing
/// is recorded as done: all is written again in the ordinary way once the pipe is free.
/// </summary>
internal sealed class UnacknowledgedLinks(PacketExchange exchange, Scheduler clock, PipeTable pipes)
{
    private const long BetweenTwo = 3 * Time.Second;

    // Each is answered, up a way that is short of room, so repeats come ever more slowly.
    private const long FirstRepeat = 10 * Time.Second;
    private const int MostDoublings = 2;

    // A smaller cell to an old parent is not worth a packet.
    private const int LeastTurns = 4;

    // No relay holds a packet beyond the maximum packet age, which is left at its default.
    private const long LongestJourney = Timers.DefaultPacketAge + (10 * Time.Second);

    /// <summary>
    /// Call for a device whose pipe is busy. None is sent while the last still waits at the access point: on a narrow
    /// way down they would pile up before the request that ends the need for them.
    /// </summary>
    public void Offer(DeviceRecord device)
    {
        if (pipes.Manager(device) is not { HasSession: true } pipe || clock.Now < device.UnacknowledgedAt + BetweenTwo
            || device.UnacknowledgedRoute is { IsWaiting: true }
            || !(pipe.IsSlow || (device.IsMember && !device.HasWayUp)
                || device.Uplinks.Exists(edge => edge.HasBorrowed)))
        {
            return;
        }

        if (device.Uplinks.Where(edge => !edge.IsRetired && edge.IsReadyForChild).SelectMany(Wanted)
            .Where(cell => clock.Now >= cell.NextWriteAt)
            .MinBy(cell => (cell.UnacknowledgedWrites, -cell.Turns * cell.Edge!.Path.Quality)) is { } up)
        {
            device.UnacknowledgedAt = clock.Now;
            up.NextWriteAt = clock.Now + (FirstRepeat << Math.Min(up.UnacknowledgedWrites++, MostDoublings));
            device.UnacknowledgedRoute = exchange.Send(device, pipe.Session, [0, 0, 0, .. Commands(up, up.Edge!)]);

            (InstalledState installed, int count) = (device.Installed, up.UnacknowledgedWrites);
            up.ReservedUntil = clock.Now + LongestJourney;
            clock.At(clock.Now + LongestJourney, () => Sweep(device, installed, up, count));
        }
    }

    // Deletes a retired cell once more. The write had no sequence number, so it may have arrived after the deletion.
    private void Sweep(DeviceRecord device, InstalledState installed, Cell up, int count)
    {
        if (!up.IsRetired || up.UnacknowledgedWrites != count || device.Installed != installed)
        {
            return;
        }

        if (pipes.Manager(device) is not { IsIdle: true } || !device.HasWayUp)
        {
            clock.At(clock.Now + FirstRepeat, () => Sweep(device, installed, up, count));
            return;
        }

        DeviceRecord parent = up.Receiver!;
        var batch = new Batch();
        if (!device.Cells.Exists(cell => (cell.Receiver, cell.Period, cell.Slot) == (parent, up.Period, up.Slot)
            && cell.AtSender != Installation.Absent))
        {
            batch.Add(CommandNumber.DeleteLink, LinkRequests.LinkToDelete(up, parent.Nickname), 7);
        }

        if (!device.Uplinks.Exists(edge => edge.Parent == parent && edge.Graph != Installation.Absent))
        {
            batch.Add(CommandNumber.WriteNeighborFlags, LinkRequests.NoTimeSource(parent.Nickname), 3);
            batch.Add(CommandNumber.DeleteGraphEdge, LinkRequests.GraphEdge(parent.Nickname), 5);
        }

        if (!batch.IsEmpty)
        {
            pipes.Manage(device, batch.Commands, _ => { });
        }
    }

    private static IEnumerable<Cell> Wanted(Edge edge)
    {
        IEnumerable<Cell> ready = edge.Up.Where(cell => cell is { IsRetired: false, AtReceiver: Installation.Done });
        return edge.Graph == Installation.Absent ? ready.OrderByDescending(cell => cell.Turns).Take(1)
            : edge.IsSound ? ready.Where(cell => cell is { AtSender: Installation.Absent, Turns: >= LeastTurns })
            : [];
    }

    private static byte[] Commands(Cell up, Edge edge)
    {
        int parent = edge.Parent.Nickname;
        var batch = new Batch();
        batch.Add(CommandNumber.WriteSuperframe, LinkRequests.Superframe(up.Period), 10);
        batch.Add(CommandNumber.AddLink, LinkRequests.Link(up, parent, LinkOptions.Transmit, up.Type), 10);
        if (edge.Graph == Installation.Absent)
        {
            batch.Add(CommandNumber.AddGraphEdge, LinkRequests.GraphEdge(parent), 5);
            batch.Add(CommandNumber.WriteNeighborFlags, LinkRequests.TimeSource(parent), 3);
        }

        return batch.Commands;
    }
}
