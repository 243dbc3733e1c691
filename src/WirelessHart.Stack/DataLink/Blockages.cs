using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Radio;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Stack.DataLink;

/// <summary>
/// Keeps the manager within reach when relays die. A relay whose parents are gone would otherwise go on taking packets
/// that it cannot pass on, the answers of its children among them, until it had no room even for its own repair.
/// </summary>
internal sealed class Blockages(WirelessNode node)
{
    /// <summary>After this many tries a command packet may use any parent again.</summary>
    public const int ChoosyAttempts = 6;

    /// <summary>Attempts in a row with no ACK after which a neighbour counts as silent.</summary>
    public const int SilentAfter = 8;

    // And its path as failed. That takes seconds on a busy link, and spans every channel.
    private const int FailedAfter = 20;
    private const long StuckAfter = 10 * Time.Second;

    private const long StrandedAfter = 20 * Time.Second;

    private long _blockedSince = Time.Never;

    /// <summary>Whether no parent has taken its packets for some time. It then invites no device to join.</summary>
    public bool IsStranded;

    /// <summary>Whether all its time sources, which are its parents, are silent. It then takes commands only.</summary>
    public bool IsCutOff;

    public static bool IsBlocked(Neighbor neighbor) => neighbor.Refuses || neighbor.Misses >= SilentAfter;

    public void OnAnswer(Neighbor neighbor)
    {
        neighbor.Misses = 0;
        if (_blockedSince != Time.Never)
        {
            Review();
        }
    }

    public void OnAttempt(Neighbor neighbor, SendOutcome outcome, Packet? packet)
    {
        if (outcome == SendOutcome.NoAck)
        {
            if (++neighbor.Misses == SilentAfter)
            {
                node.Router.ForgetCachedGraph();
                Review();
            }
            else if (neighbor.Misses == FailedAfter)
            {
                node.Upkeep.OnNeighborSilent(neighbor);
            }
        }
        else if (outcome is SendOutcome.Acknowledged or SendOutcome.Refused)
        {
            OnAnswer(neighbor);
            bool refused = outcome == SendOutcome.Refused;
            if (refused != neighbor.Refuses
                && (refused || packet is { Type: FrameType.Data, Priority: Priority.ProcessData }))
            {
                neighbor.Refuses = refused;
                Review();
            }
        }
    }

    public void Review()
    {
        bool cutOff = node.IsJoined && node.Backbone == null, blocked = cutOff;
        for (int index = 0; index < node.Neighbors.LinkedCount && blocked; index++)
        {
            Neighbor neighbor = node.Neighbors.Entries[index];
            cutOff &= !neighbor.IsTimeSource || neighbor.Misses >= SilentAfter;
            blocked = !neighbor.IsTimeSource || IsBlocked(neighbor);
        }

        if (blocked == (_blockedSince == Time.Never))
        {
            _blockedSince = blocked ? node.Now : Time.Never;
            node.WakeAt(IsStranded ? node.Now : node.Now + StrandedAfter);
        }

        if (cutOff != IsCutOff)
        {
            IsCutOff = cutOff;
            node.Mirror.Mark(RadioChanges.Admission);
            node.OnTablesChanged();
        }
    }

    /// <summary>
    /// Parents that are themselves cut off still give it time, so without this a mesh whose gateway restarted would
    /// find out one layer at a time.
    /// </summary>
    public void RunTimers()
    {
        MakeRoom();
        if (node.Queue.Own + node.Queue.Forwarding == 0 && !IsCutOff && _blockedSince != Time.Never)
        {
            _blockedSince = node.Now;
        }

        bool stranded = _blockedSince != Time.Never && node.IsDue(_blockedSince + StrandedAfter);
        if (stranded != IsStranded)
        {
            IsStranded = stranded;
            node.Advertiser.Refresh();
        }

        if (stranded && !IsCutOff && node.IsDue(_blockedSince + StrandedAfter + node.Timers[TimerType.PathFailure]))
        {
            _blockedSince = Time.Never;
            node.Membership.Abandon(MoteEvents.Disconnected);
        }
    }

    /// <summary>
    /// Frees a buffer of a relay that is full and stuck, at the cost of the oldest command packet on its way up, which
    /// will be repeated. Admission cannot tell the manager's packets from those that would only wait here.
    /// </summary>
    public void MakeRoom()
    {
        if (node.Queue.Forwarding < PacketQueue.ForwardingPlaces)
        {
            return;
        }

        Packet? oldest = null;
        for (int place = 0; place < PacketQueue.ForwardingPlaces; place++)
        {
            Packet packet = node.Queue.Packets[place];
            if (packet.Priority == Priority.Command && (packet.Flags & PacketFlags.Direct) == 0
                && (oldest == null || packet.Birth - oldest.Birth < 0))
            {
                oldest = packet;
            }
        }

        if (oldest != null
            && (IsCutOff || node.IsDue(oldest.ExpiresAt - node.Timers[TimerType.MaxPacketAge] + StuckAfter)))
        {
            node.Counters.Discarded++;
            node.Queue.Release(oldest, sent: false);
        }
    }
}
