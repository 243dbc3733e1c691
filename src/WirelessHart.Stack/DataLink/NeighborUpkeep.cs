using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.DataLink;

/// <summary>Keep-alives, discovery, and noticing that a neighbour or the network's time is lost.</summary>
internal sealed class NeighborUpkeep(WirelessNode node)
{
    // Two crystals 40 ppm apart leave the receive window in 27 s, so until the module has learnt the drift the
    // keep-alives come sooner: after this, plus a quarter of the time since the clock was set.
    private const long FirstKeepAlive = 6 * Time.Second;

    // Time for the last path alarm to leave, if anything still can.
    private const long LastAlarmTime = 5 * Time.Second;

    private const int KeepAliveAttempts = 4;

    // Silent neighbours must not take the places that keep the clock in step.
    private const int TimeSourcePlaces = 2;

    private long _discoveryAt = Time.Never;

    // The last exchange with a time source, which the manager may since have replaced.
    private long _lastTime;

    public void RunTimers()
    {
        if (node.State is not (MoteState.Negotiating or MoteState.Connected or MoteState.Operational))
        {
            _discoveryAt = Time.Never;
            return;
        }

        long keepAlive = KeepAliveInterval(), pathFailure = node.Timers[TimerType.PathFailure];
        bool joined = node.IsJoined;
        for (int index = 0; index < node.Neighbors.LinkedCount; index++)
        {
            Neighbor neighbor = node.Neighbors.Entries[index];
            long last = neighbor.LastExchange;
            _lastTime = neighbor.IsTimeSource && last > _lastTime ? last : _lastTime;

            // The end that takes its time from the other goes first, which usually spares the other the trouble.
            if (neighbor.TransmitLinks > 0
                && node.IsDue(last + (neighbor.IsTimeSource ? keepAlive : 2 * node.Timers[TimerType.KeepAlive])))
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

        if (joined && node.Backbone == null && node.IsDue(_lastTime + pathFailure + LastAlarmTime))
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

    /// <summary>Reports a neighbour that said it was leaving, without waiting for the path to time out.</summary>
    public void OnNeighborLeft(Neighbor neighbor)
    {
        if (node.IsJoined && neighbor.Links > 0 && neighbor.LastPathAlarm < neighbor.LastExchange)
        {
            OnPathFailed(neighbor);
        }
    }

    /// <summary>Outside hartCompliantMode, a long run of unanswered attempts is reported at once too.</summary>
    public void OnNeighborSilent(Neighbor neighbor)
    {
        if (node.Settings.Byte(Setting.HartCompliantMode) == 0)
        {
            OnNeighborLeft(neighbor);
        }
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

    private long KeepAliveInterval()
    {
        long written = node.Timers[TimerType.KeepAlive];
        return node.IsJoined && node.Settings.Byte(Setting.HartCompliantMode) != 0
            ? written
            : Time.Earlier(written, FirstKeepAlive + ((node.Now - node.Clock.SetAt) / 4));
    }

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
