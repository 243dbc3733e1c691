using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.DataLink;

/// <summary>Sends keep-alives and discovery frames, and notices a lost neighbour or network.</summary>
internal sealed class NeighborUpkeep(
    Scheduler scheduler, NodeState state, NetworkClock clock, Timers timers, IRandom random, NodeSettings settings,
    NeighborTable neighbors, Schedule schedule, PacketQueue queue, IDataLinkListener listener)
    : TimedPart(scheduler)
{
    // Two crystals 40 ppm apart leave the receive window in 27 s, so until the module has learnt the drift the
    // keep-alives come sooner: after this, plus a third of the time that the clock had run at the last exchange.
    private const long FirstKeepAlive = 8 * Time.Second;

    // Time for the last path alarm to leave, if anything still can.
    private const long LastAlarmTime = 5 * Time.Second;

    private const int KeepAliveAttempts = 4;

    // Silent neighbours must not take the places that keep the clock in step.
    private const int TimeSourcePlaces = 2;

    // The neighbour that is first offered a free place.
    private int _firstServed;

    private long _checkedAt;
    private long _discoveryAt = Time.Never;

    // The last exchange with a parent, which the manager may since have replaced. A node that is routed by source
    // routes alone has none, and goes by its time sources.
    private long _lastContact;
    private bool _hasHadParent;

    public override void OnDue()
    {
        if (state.Current is not (MoteState.Negotiating or MoteState.Connected or MoteState.Operational)
            || state.IsDisconnecting)
        {
            _discoveryAt = Time.Never;
            return;
        }

        // A path is probed well before it would count as failed, whatever the two intervals are (SPEC-085 9.4.5).
        long pathFailure = timers[TimerType.PathFailure];
        long keepAlive = Time.Earlier(timers[TimerType.KeepAlive], pathFailure / 2);
        bool joined = state.IsJoined, hasSilentParent = false;
        _hasHadParent &= joined;
        long lastTime = 0, lastOfAny = 0;
        for (int index = 0; index < neighbors.LinkedCount; index++)
        {
            Neighbor neighbor = neighbors.Entries[(_firstServed + index) % neighbors.LinkedCount];
            long last = neighbor.LastExchange;
            _hasHadParent |= neighbor.IsParent;
            lastOfAny = last > lastOfAny ? last : lastOfAny;
            _lastContact = neighbor.IsParent && last > _lastContact ? last : _lastContact;
            lastTime = neighbor.IsTimeSource && last > lastTime ? last : lastTime;
            hasSilentParent |= neighbor.IsParent && neighbor.Misses >= Neighbor.SilentAfter;

            // A child that does not answer gets a few attempts in each interval. More would jam a link that is shared.
            long interval = neighbor.IsTimeSource ? Time.Earlier(keepAlive, KeepAliveForTime(last))
                : neighbor.IsParent ? keepAlive
                : (keepAlive * (1 + (neighbor.Misses / KeepAliveAttempts))) + HeadStartOfChild(keepAlive);
            if (neighbor.TransmitLinks > 0 && IsDue(last + interval))
            {
                SendKeepAlive(neighbor);
            }

            // The alarm is raised each time that the silence has grown by another path-failure interval.
            long lastAlarmAt = Scheduler.Now - ((Scheduler.Now - last) % pathFailure);
            if (joined && neighbor.ActiveLinks > 0)
            {
                WakeAt(lastAlarmAt + pathFailure);
                if (lastAlarmAt > last && lastAlarmAt > _checkedAt)
                {
                    OnPathFailed(neighbor);
                }
            }
        }

        // A time source may be a child, and would then keep the two in a network that has gone.
        _lastContact = !_hasHadParent && lastTime > _lastContact ? lastTime : _lastContact;
        _checkedAt = Scheduler.Now;
        WakeAt(queue.MakeRoom(hasSilentParent));
        if (joined && !state.IsAccessPoint && IsDue(_lastContact + pathFailure + LastAlarmTime))
        {
            listener.OnNetworkLost(isHeard: lastOfAny > Scheduler.Now - pathFailure);
        }
        else if (joined)
        {
            Discover();
        }
    }

    /// <summary>Draws the next discovery frame anew, for a changed interval.</summary>
    public void RestartDiscovery() => _discoveryAt = Time.Never;

    /// <summary>A keep-alive that fails a few times gives its place to the next neighbour in turn.</summary>
    public void OnKeepAliveFailed(Packet packet)
    {
        if (packet.Failures >= KeepAliveAttempts)
        {
            _firstServed = (_firstServed + 1) % (neighbors.LinkedCount + 1);
            queue.Release(packet, sent: false);
            Wake();
        }
    }

    /// <summary>A keep-alive that has not gone is needless once the neighbour has been heard from.</summary>
    public void WithdrawKeepAlive(Neighbor neighbor)
    {
        for (int place = PacketQueue.DataPlaces; place < PacketQueue.BroadcastPlace; place++)
        {
            Packet packet = queue.Packets[place];
            if (packet.Type == FrameType.KeepAlive && packet.Peer(0) == neighbor.Nickname)
            {
                queue.Release(place);
                Wake();
            }
        }
    }

    /// <summary>Forgets the links of a neighbour that has said it is leaving.</summary>
    public void OnNeighborLeft(Neighbor neighbor)
    {
        int nickname = neighbor.Nickname;
        if (state.IsJoined && neighbor.Links > 0)
        {
            // With no other parent it waits only briefly, or a network that has gone would empty one slow hop at a
            // time.
            _lastContact = neighbor.IsParent ? Scheduler.Now - (timers[TimerType.PathFailure] * 3 / 4) : _lastContact;
            schedule.RemoveLinksTo(nickname);
            listener.OnPathFailed(nickname, hasLeft: true);
        }
    }

    private void OnPathFailed(Neighbor neighbor)
    {
        listener.OnPathFailed(neighbor.Nickname, hasLeft: false);

        // SPEC-155 6.3: a handheld that falls silent has been carried away.
        if (neighbor.Nickname == schedule.Handheld && schedule.Superframes.FindHandheld() >= 0)
        {
            schedule.ActivateHandheld(false);
        }
    }

    private long KeepAliveForTime(long last) => state.IsJoined && settings.Byte(Setting.HartCompliantMode) != 0
        ? Time.Never
        : FirstKeepAlive + ((last - clock.SetAt) / 3);

    // Both ends of a path come due together, and one would arm a frame only to withdraw it. So the child goes first.
    private long HeadStartOfChild(long keepAlive) => settings.Byte(Setting.HartCompliantMode) != 0 ? 0 : keepAlive / 2;

    private void SendKeepAlive(Neighbor neighbor)
    {
        int free = -1, nickname = neighbor.Nickname;
        int end = PacketQueue.BroadcastPlace - (neighbor.IsTimeSource || state.IsAccessPoint ? 0 : TimeSourcePlaces);
        for (int place = PacketQueue.DataPlaces; place < PacketQueue.BroadcastPlace; place++)
        {
            if (!queue.Holds(place))
            {
                free = place < end ? place : free;
            }
            else if (queue.Packets[place].Peer(0) == nickname)
            {
                return;
            }
        }

        if (free >= 0)
        {
            Packet packet = queue.Take(free, FrameType.KeepAlive, rank: 1);
            packet.AddPeer(nickname);
            queue.Arm(packet);
        }
    }

    private void Discover()
    {
        long interval = timers[TimerType.Discovery];
        if (interval == Timers.Off || (_discoveryAt != Time.Never && !IsDue(_discoveryAt)))
        {
            return;
        }

        if (_discoveryAt != Time.Never && !queue.Holds(PacketQueue.BroadcastPlace))
        {
            Packet packet = queue.Take(PacketQueue.BroadcastPlace, FrameType.KeepAlive);
            packet.AllowOpenCells(Packet.DiscoveryCells);
            queue.Arm(packet);
        }

        _discoveryAt = WakeAt(
            Scheduler.Now + ((1 + random.Below((int)(interval / Time.Slot) + 1)) * Time.Slot));
    }
}
