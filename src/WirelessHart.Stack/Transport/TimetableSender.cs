using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.Network;

namespace WirelessHart.Stack.Transport;

/// <summary>Sends the application's data on its timetables.</summary>
internal sealed class TimetableSender(
    Scheduler scheduler, NodeState state, RouteTable routes, PayloadSender payloads, HeldReadings held)
{
    /// <summary>Sends a payload on a granted timetable's route, within its quota.</summary>
    public SendResult Send(Timetable timetable, int transport, int urgency, byte[] payload, int offset, int count)
    {
        if (state.IsLeaving || !timetable.HasQuota(scheduler.Now))
        {
            return state.IsLeaving ? SendResult.NoRoom : SendResult.OverQuota;
        }

        // Older readings go first.
        if (held.Entries.Length > 0)
        {
            held.Release();
        }

        SendResult result = payloads.Send(
            timetable.Peer, transport, routes.Find(timetable.RouteId), Timetable.PriorityOf(timetable.Domain),
            urgency, payload, offset, count);
        if (result == SendResult.NoRoom && timetable.Domain == ApplicationDomain.Publish
            && held.Add(timetable, transport, urgency, payload, offset, count))
        {
            result = SendResult.Queued;
        }

        if (result == SendResult.Queued)
        {
            timetable.Charge(scheduler.Now);
        }

        return result;
    }
}
