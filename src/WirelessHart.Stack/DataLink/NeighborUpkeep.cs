using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Radio;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.DataLink;

/// <summary>Keep-alives, discovery, and noticing that a neighbour or the network's time is lost.</summary>
internal sealed class NeighborUpkeep(WirelessNode node)
{
    // Two crystals 40 ppm apart leave the receive window in 27 s, so until the module has learnt the drift the
    // keep-alives come sooner: after this, plus a third of the time that the clock had run at the last exchange.
    private const long FirstKeepAlive = 8 * Time.Second;

    // Time for the last path alarm to leave, if anything still can.
    private const long LastAlarmTime = 5 * Time.Second;

    private const int KeepAliveAttempts = 4;

    // Silent neighbours must not take the places that keep the clock in step.
    private const int TimeSourcePlaces = 2;

    private long _discoveryAt = Time.Never;

    // The last exchange with a time source or a parent, which the manager may since have replaced.
    private long _lastContact;

    public void RunTimers()
    {
        if (node.State is not (MoteState.Negotiating or MoteState.Connected or MoteState.Operational)
            || node.Membership.IsDisconnecting)
        {
            _discoveryAt = Time.Never;
            return;
        }

        // A path is probed well before it would count as failed, whatever the two intervals are (SPEC-085 9.4.5).
        long pathFailure = node.Timers[TimerType.PathFailure];
        long keepAlive = Time.Earlier(node.Timers[TimerType.KeepAlive], pathFailure / 2);
        bool joined = node.IsJoined;
        for (int index = 0; index < node.Neighbors.LinkedCount; index++)
        {
            Neighbor neighbor = node.Neighbors.Entries[index];
            long last = neighbor.LastExchange;
            _lastContact = (neighbor.IsTimeSource || neighbor.IsParent) && last > _lastContact ? last : _lastContact;
            long interval = neighbor.IsTimeSource ? Time.Earlier(keepAlive, KeepAliveForTime(last)) : keepAlive;
            if (neighbor.TransmitLinks > 0 && node.IsDue(last + interval))
            {
                SendKeepAlive(neighbor);
            }

            if (joined && neighbor.ActiveLinks > 0
                && node.IsDue((last > neighbor.LastPathAlarm ? last : neighbor.LastPathAlarm) + pathFailure))
            {
                node.WakeAt(node.Now + pathFailure);
                OnPathFailed(neighbor);
            }
        }

        if (joined && node.Backbone == null && node.IsDue(_lastContact + pathFailure + LastAlarmTime))
        {
            node.Membership.Abandon(MoteEvents.Disconnected);
        }
        else if (joined)
        {
            Discover();
        }
    }

    /// <summary>Draws the next discovery frame anew, for a changed interval.</summary>
    public void RestartDiscovery() => _discoveryAt = Time.Never;

    /// <summary>A keep-alive gives up its place now and then, so that silent neighbours cannot hold them all.</summary>
    public void OnKeepAliveFailed(Packet packet)
    {
        if (packet.Failures >= KeepAliveAttempts)
        {
            node.Queue.Release(packet, sent: false);
            node.WakeAt(node.Now);
        }
    }

    /// <summary>A keep-alive that has not gone is needless once the neighbour has been heard from.</summary>
    public void WithdrawKeepAlive(Neighbor neighbor)
    {
        for (int place = PacketQueue.DataPlaces; place < PacketQueue.BroadcastPlace; place++)
        {
            Packet packet = node.Queue.Packets[place];
            if (packet.Type == FrameType.KeepAlive && packet.Peers[0] == neighbor.Nickname)
            {
                node.Queue.Release(place);
                node.WakeAt(node.Now);
            }
        }
    }

    /// <summary>Forgets the links and edges of a neighbour that is leaving, and tells the manager.</summary>
    public void OnNeighborLeft(Neighbor neighbor)
    {
        int nickname = neighbor.Nickname;
        if (node.IsJoined && neighbor.Links > 0)
        {
            node.Graphs.RemoveEdgesTo(nickname);
            node.Schedule.RemoveLinksTo(nickname);
            node.Health.Alarm(CommandNumber.PathFailed, nickname);
        }
    }

    /// <summary>
    /// Sends Disconnect in every free cell until the queue is cleared (SPEC-085 9.4.3). A broadcast fits either the
    /// dedicated cells or the open ones, so a neighbour that has only shared links gets a copy addressed to it.
    /// </summary>
    public void AnnounceDisconnect()
    {
        for (int each = PacketQueue.DataPlaces; each <= PacketQueue.BroadcastPlace; each++)
        {
            node.Queue.Release(each);
        }

        int place = PacketQueue.BroadcastPlace;
        ArmDisconnect(place--, Packet.AllCells).ArmFlags |= RadioLink.ArmAnyDedicatedCell;
        Packet packet = ArmDisconnect(place--, Packet.AllCells);
        for (int index = 0; index < node.Neighbors.LinkedCount; index++)
        {
            Neighbor neighbor = node.Neighbors.Entries[index];
            if (neighbor.TransmitLinks > 0 && !node.Schedule.HasDedicatedLinkTo(neighbor.Nickname))
            {
                bool full = packet.PeerCount == RadioLink.MaxPeers && place >= PacketQueue.DataPlaces;
                packet = full ? ArmDisconnect(place--, 0) : packet;
                packet.AddPeer(neighbor.Nickname);
            }
        }
    }

    private Packet ArmDisconnect(int place, int openCells)
    {
        Packet packet = node.Queue.Take(place, FrameType.Disconnect, Priority.Command);
        packet.ArmFlags = RadioLink.ArmRepeat;
        packet.OpenCells = openCells;
        node.Queue.Arm(packet);
        return packet;
    }

    private void OnPathFailed(Neighbor neighbor)
    {
        neighbor.LastPathAlarm = node.Now;
        node.Health.Alarm(CommandNumber.PathFailed, neighbor.Nickname);

        // SPEC-155 6.3: a handheld that falls silent has been carried away.
        if (neighbor.Nickname == node.Schedule.Handheld && node.Schedule.Superframes.FindHandheld() >= 0)
        {
            node.Schedule.ActivateHandheld(false);
        }
    }

    private long KeepAliveForTime(long last) => node.IsJoined && node.Settings.Byte(Setting.HartCompliantMode) != 0
        ? Time.Never
        : FirstKeepAlive + ((last - node.Clock.SetAt) / 3);

    private void SendKeepAlive(Neighbor neighbor)
    {
        PacketQueue queue = node.Queue;
        int free = -1, nickname = neighbor.Nickname;
        int end = PacketQueue.BroadcastPlace - (neighbor.IsTimeSource || node.Backbone != null ? 0 : TimeSourcePlaces);
        for (int place = PacketQueue.DataPlaces; place < PacketQueue.BroadcastPlace; place++)
        {
            if (!queue.Holds(place))
            {
                free = place < end ? place : free;
            }
            else if (queue.Packets[place].Peers[0] == nickname)
            {
                return;
            }
        }

        if (free >= 0)
        {
            Packet packet = queue.Take(free, FrameType.KeepAlive, Priority.Command);
            packet.Rank = 1;
            packet.AddPeer(nickname);
            queue.Arm(packet);
        }
    }

    private void Discover()
    {
        long interval = node.Timers[TimerType.Discovery];
        if (interval == Timers.Off || (_discoveryAt != Time.Never && !node.IsDue(_discoveryAt)))
        {
            return;
        }

        if (_discoveryAt != Time.Never && !node.Queue.Holds(PacketQueue.BroadcastPlace))
        {
            Packet packet = node.Queue.Take(PacketQueue.BroadcastPlace, FrameType.KeepAlive, Priority.Command);
            packet.OpenCells = Packet.DiscoveryCells;
            node.Queue.Arm(packet);
        }

        _discoveryAt = node.WakeAt(
            node.Now + ((1 + node.Ports.Random.Below((int)(interval / Time.Slot) + 1)) * Time.Slot));
    }
}
