using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Mote.Api;

/// <summary>
/// Turns what happens in the node into notifications (Serial API Guide 6). Events are bits that
/// gather until the host takes them, so none is ever lost; the rest wait in a queue.
/// </summary>
internal sealed class Notifications(Scheduler scheduler, HostPatience patience) : INodeListener
{
    // In time-outs of the host. By then the sender of a request has repeated it or given up.
    private const int Lifetime = 120;

    public readonly NotificationQueue Queue = new();

    /// <summary>The events that are yet to be sent.</summary>
    public MoteEvents Events = MoteEvents.Boot;

    /// <summary>The events that are sent and not yet acknowledged.</summary>
    public MoteEvents EventsInFlight;

    public MoteAlarms Alarms;

    /// <summary>How often a HART command has changed the configuration.</summary>
    public int Changes;

    /// <summary>When the alarms are next looked at.</summary>
    public long ReviewAlarmsAt;

    /// <summary>When the host link and the alarms next need a poll; 0 after anything that may concern them.</summary>
    public long DueAt;

    public bool HasEvents => (Events | EventsInFlight) != MoteEvents.None;

    /// <summary>Starts a notification that goes stale. Returns the writer for its payload, or null.</summary>
    public ByteWriter? Begin(ApiCommand command, int flags, int length) =>
        Begin(command, flags, length, scheduler.Now + (Lifetime * patience.Timeout));

    /// <summary>Writes the notification to send next. Returns false if there is none.</summary>
    public bool WriteNext(ByteWriter frame, MoteEvents mask, MoteState moteState)
    {
        Queue.DropStale(scheduler.Now, firstIsInFlight: false);
        EventsInFlight = (EventsInFlight | Events) & mask;
        Events = MoteEvents.None;
        if (EventsInFlight != MoteEvents.None)
        {
            frame.Byte((int)ApiCommand.Events).UInt16(0).Int32((int)EventsInFlight).Byte((int)moteState)
                .Int32((int)Alarms);
        }
        else if (Queue.Entries.Length > 0)
        {
            Queue.CopyFirst(frame);
        }

        return frame.Length > 0;
    }

    /// <summary>The host has yet to take what <see cref="WriteNext"/> last wrote.</summary>
    public void OnUnanswered() => Queue.DropStale(scheduler.Now, EventsInFlight == MoteEvents.None);

    /// <summary>The host has taken what <see cref="WriteNext"/> last wrote.</summary>
    public void OnDelivered()
    {
        if (EventsInFlight == MoteEvents.None)
        {
            Queue.RemoveFirst();
        }

        EventsInFlight = MoteEvents.None;
    }

    public void OnEvents(MoteEvents events)
    {
        DueAt = 0;
        Events |= events;
        Changes += (events & MoteEvents.ConfigurationChanged) != 0 ? 1 : 0;

        // A join fails, for one, when its counter cannot be stored.
        ReviewAlarmsAt = events == MoteEvents.AlarmsChanged ? ReviewAlarmsAt : 0;
    }

    public void OnData(int source, int transport, byte[] buffer, int offset, int count)
    {
        bool acknowledged = (transport & Tpdu.Acknowledged) != 0;
        int flags = (acknowledged ? ApiHeader.TransportAcknowledged : 0)
            | ((transport & Tpdu.Response) != 0 ? ApiHeader.TransportResponse : 0)
            | ((transport & Tpdu.Broadcast) != 0 ? ApiHeader.TransportBroadcast : 0);

        // The peer repeats a request that a stalled host has yet to read.
        int sequence = acknowledged ? transport & Tpdu.SequenceMask : 0;
        if (!acknowledged || !Queue.HoldsPacket(flags, source, sequence))
        {
            Begin(ApiCommand.DataReceived, flags, 4 + count)?
                .UInt16(source).Byte(sequence).Byte(count).Copy(buffer, offset, count);
        }
    }

    // The pending bit stays clear: the event says as much, and the vendor's Python library cannot parse the bit.
    public void OnTimetable(ServiceEvent change, Timetable timetable, int code)
    {
        if (Begin(ApiCommand.ServiceIndication, 0, 2 + Services.Length, Time.Never) is { } payload)
        {
            Services.Write(timetable, 0, payload.Byte((int)change).Byte(code));
        }
    }

    public void OnSuspended(long duration) =>
        Begin(ApiCommand.SuspendStarted, 0, 4, Time.Never)?
            .Integer(Time.Earlier(duration / Time.Second, 0xFFFFFFFF), 4);

    public void OnAdvertisement(int networkId, int source, int rsl, Advertisement advertisement) =>
        Begin(ApiCommand.AdvReceived, 0, 6)?.UInt16(networkId).UInt16(source).Byte(rsl)
            .Byte(advertisement.JoinPriority);

    private ByteWriter? Begin(ApiCommand command, int flags, int length, long expiresAt)
    {
        DueAt = 0;
        return Queue.Begin(command, flags, length, expiresAt);
    }
}
