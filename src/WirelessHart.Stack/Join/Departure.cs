using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Radio;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Stack.Join;

/// <summary>Takes the node out of the network in good order (SPEC-085 9.4.3).</summary>
internal sealed class Departure(
    Scheduler scheduler, NodeState state, Timers timers, TableChanges tables, RadioUpdates updates, Schedule schedule,
    PacketQueue queue, DisconnectFrames disconnects, Responder responder, Membership membership)
    : TimedPart(scheduler)
{
    // The least time for which a leaving node tells its neighbours so.
    private const long ShortestDisconnect = 20 * Time.Second;

    private long _leaveAt;

    /// <summary>How long Disconnect frames are sent: long enough for the slowest link to carry one.</summary>
    public long DisconnectTime
    {
        get
        {
            long slowest = schedule.LongestTransmitInterval() + Time.Second;
            return slowest > ShortestDisconnect ? slowest : ShortestDisconnect;
        }
    }

    /// <summary>Empties the queue, for as long as a path may take to answer, and then tells the neighbours.</summary>
    public void Start()
    {
        if (!state.IsLeaving)
        {
            LeaveAt(Scheduler.Now + timers[TimerType.PathFailure]);
        }
    }

    /// <summary>Tells the neighbours that the node is leaving, in the cells that its packets leave free.</summary>
    public void DisconnectUntil(long until)
    {
        state.IsDisconnecting = true;
        LeaveAt(until);
        disconnects.Start();
    }

    public override void OnDue()
    {
        if (!state.IsLeaving)
        {
            return;
        }

        bool due = IsDue(_leaveAt);
        if (state.IsDisconnecting)
        {
            if (due)
            {
                membership.Abandon(MoteEvents.Disconnected);
            }
        }
        else if (due || (queue.Own + queue.Forwarding == 0 && !responder.OwesResponse))
        {
            DisconnectUntil(Scheduler.Now + DisconnectTime);
        }
        else
        {
            queue.IsAwaited = true;
        }
    }

    private void LeaveAt(long deadline)
    {
        _leaveAt = deadline;
        state.IsLeaving = true;
        responder.SendResponsesNow();
        updates.Mark(RadioChanges.Admission);
        tables.MarkChanged();
    }
}
