using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack;

namespace WirelessHart.Gateway.Management;

/// <summary>
/// A device whose way up is dead or choked cannot answer its open request, so its pipe stays shut to the very commands
/// that would help. It is therefore sent a new parent, or a large cell to an old one, unacknowledged. Nothing is
/// recorded as done: all is written again in the ordinary way once the pipe is free.
/// </summary>
internal sealed class Lifelines(NetworkGateway gateway)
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
        if (device.ManagerPipe is not { HasSession: true } pipe || gateway.Now < device.LifelineAt + BetweenTwo
            || device.LifelineRoute is { IsWaiting: true }
            || !(pipe.IsSlow || (device.IsMember && !Configurator.HasWayUp(device))
                || device.Uplinks.Exists(edge => edge.IsBridged)))
        {
            return;
        }

        if (device.Uplinks.Where(edge => !edge.IsRetired && edge.IsReadyForChild).SelectMany(Wanted)
            .Where(cell => gateway.Now >= cell.LifelineDue)
            .MinBy(cell => (cell.Lifelines, -cell.Turns * cell.Edge!.Path.Quality)) is { } up)
        {
            device.LifelineAt = gateway.Now;
            up.LifelineDue = gateway.Now + (FirstRepeat << Math.Min(up.Lifelines++, MostDoublings));
            device.LifelineRoute = gateway.Exchange.Send(device, pipe.Session, [0, 0, 0, .. Commands(up, up.Edge!)]);

            (InstalledState incarnation, int count) = (device.Installed, up.Lifelines);
            up.HauntedUntil = gateway.Now + LongestJourney;
            gateway.At(gateway.Now + LongestJourney, () => Sweep(device, incarnation, up, count));
        }
    }

    // A lifeline has no sequence number, so it may have arrived after what it brings was deleted.
    private void Sweep(DeviceRecord device, InstalledState incarnation, Cell up, int count)
    {
        if (!up.IsRetired || up.Lifelines != count || device.Installed != incarnation)
        {
            return;
        }

        if (device.ManagerPipe is not { IsIdle: true } || !Configurator.HasWayUp(device))
        {
            gateway.At(gateway.Now + FirstRepeat, () => Sweep(device, incarnation, up, count));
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
            gateway.Manage(device, batch.Commands, _ => { });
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
