using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack;
using WirelessHart.Stack.Network;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Mote.Api;

/// <summary>
/// Turns what happens in the node and on the board into notifications (Serial API Guide 6). Events are bits that
/// gather until the host takes them, so none is ever lost; the rest wait in a queue.
/// </summary>
internal sealed class Notifications : INodeListener
{
    private const long SupplyInterval = 30 * Time.Second;

    // In time-outs of the host. By then the sender of a request has repeated it or given up.
    private const int Lifetime = 120;

    public readonly NotificationQueue Queue = new();
    public readonly MoteCore Core;
    public readonly ScratchpadFile File;

    /// <summary>The events that are yet to be sent.</summary>
    public MoteEvents Events = MoteEvents.Boot;

    /// <summary>The events that are sent and not yet acknowledged.</summary>
    public MoteEvents EventsInFlight;

    public MoteAlarms Alarms;

    /// <summary>How often a HART command has changed the configuration.</summary>
    public int Changes;

    private long _reviewAt;

    public Notifications(MotePorts ports)
    {
        Core = new MoteCore(ports, this);
        File = new ScratchpadFile(ports);
        if (Core.IsZeroized)
        {
            File.Erase();
        }
    }

    public bool HasEvents => (Events | EventsInFlight) != MoteEvents.None;

    private long Expiry => Core.Node.Now + (Lifetime * Core.Ports.HostTimeout);

    /// <summary>Looks at the time pin and the alarms, and returns when to look again.</summary>
    public long Watch(long now)
    {
        WirelessNode node = Core.Node;
        long strobe = Core.Board.TakeTimeStrobe();
        if (strobe != Time.Never && Queue.Begin(ApiCommand.TimeIndication, 0, NetworkTime.Length, Expiry) is { } time)
        {
            NetworkTime.Write(node.Clock, strobe, time);
        }

        if (now >= _reviewAt || node.Held.IsReady == ((Alarms & MoteAlarms.NotReadyToSend) != 0))
        {
            ReviewAlarms();
        }

        return _reviewAt;
    }

    public void ReviewAlarms()
    {
        _reviewAt = Core.Node.Now + SupplyInterval;
        MoteAlarms alarms = Core.Alarms | (File.HasFailed ? MoteAlarms.StorageError : MoteAlarms.None)
            | (Core.Node.Held.IsReady ? MoteAlarms.None : MoteAlarms.NotReadyToSend);
        if (alarms != Alarms)
        {
            Alarms = alarms;
            OnEvents(MoteEvents.AlarmsChanged);
        }
    }

    /// <summary>Writes the notification to send next. Returns false if there is none.</summary>
    public bool WriteNext(ByteWriter frame)
    {
        Queue.DropStale(Core.Node.Now);
        EventsInFlight = (EventsInFlight | Events) & (MoteEvents)Core.Node.Settings.Read(Setting.EventMask);
        Events = MoteEvents.None;
        if (EventsInFlight != MoteEvents.None)
        {
            frame.Byte((int)ApiCommand.Events).UInt16(0).Int32((int)EventsInFlight).Byte((int)Core.Node.State)
                .Int32((int)Alarms);
        }
        else if (Queue.Entries.Length > 0)
        {
            Queue.CopyFirst(frame);
        }

        return frame.Length > 0;
    }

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
        Events |= events;
        Changes += (events & MoteEvents.ConfigurationChanged) != 0 ? 1 : 0;

        // A join fails, for one, when its counter cannot be stored.
        _reviewAt = events == MoteEvents.AlarmsChanged ? _reviewAt : 0;
    }

    public void OnData(int source, int transport, byte[] buffer, int offset, int count)
    {
        bool acknowledged = (transport & Tpdu.Acknowledged) != 0;
        int flags = (acknowledged ? ApiHeader.TransportAcknowledged : 0)
            | ((transport & Tpdu.Response) != 0 ? ApiHeader.TransportResponse : 0)
            | ((transport & Tpdu.Broadcast) != 0 ? ApiHeader.TransportBroadcast : 0);
        Queue.Begin(ApiCommand.DataReceived, flags, 4 + count, Expiry)?
            .UInt16(source).Byte(acknowledged ? transport & Tpdu.SequenceMask : 0).Byte(count)
            .Copy(buffer, offset, count);
    }

    // The pending bit stays clear: the event says as much, and the vendor's Python library cannot parse the bit.
    public void OnTimetable(ServiceEvent change, Timetable timetable, int code)
    {
        if (Queue.Begin(ApiCommand.ServiceIndication, 0, 2 + Services.Length, Time.Never) is { } payload)
        {
            Services.Write(timetable, 0, payload.Byte((int)change).Byte(code));
        }
    }

    public void OnSuspended(long duration) =>
        Queue.Begin(ApiCommand.SuspendStarted, 0, 4, Time.Never)?
            .Integer(Time.Earlier(duration / Time.Second, 0xFFFFFFFF), 4);

    public void OnAdvertisement(int networkId, int source, int rsl, Advertisement advertisement) =>
        Queue.Begin(ApiCommand.AdvReceived, 0, 6, Expiry)?.UInt16(networkId).UInt16(source).Byte(rsl)
            .Byte(advertisement.JoinPriority);
}
