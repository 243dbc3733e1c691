using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Network;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Transport;

/// <summary>
/// The node as master and publisher (SPEC-085 9.2.4.1). A payload here is a TPDU without its transport byte: two status
/// bytes, then commands.
/// </summary>
internal sealed class Requester(
    Scheduler scheduler, Timers timers, NodeCounters counters, NodeSettings settings, PacketQueue queue,
    SessionTable sessions, PacketSender sender, TransportPipes pipes, Timetables timetables,
    ITransportListener listener)
    : TimedPart(scheduler)
{
    private const int MaxRetries = 5;
    private const int LongestRequest = Tpdu.StatusLength + CommandReader.HeaderLength + Timetable.RequestLength;

    private readonly ByteWriter _tpdu = new(Tpdu.MaxLength);
    private readonly ByteWriter _request = new(LongestRequest);

    /// <summary>
    /// Sends a payload under a transport byte, whose sequence number is chosen here. An acknowledged request is
    /// repeated until it is answered.
    /// </summary>
    public SendResult Send(
        int peer, int transport, Route? route, Priority priority, int urgency, byte[] payload, int offset, int count)
    {
        Session? session = sessions.Find(SessionType.Unicast, peer);
        if (session == null || count >= Tpdu.MaxLength)
        {
            return session == null ? SendResult.NoSession : SendResult.TooLong;
        }

        TransportPipe? pipe = (transport & Tpdu.Acknowledged) != 0 ? pipes.Masters[session.Place] : null;
        if (pipe is { Tpdu.Length: > 0 })
        {
            return SendResult.NoRoom;
        }

        int sequence = (pipe == null ? pipes.PacketCounters[session.Place] : pipe.Sequence + 1) & Tpdu.SequenceMask;
        _tpdu.Clear().Byte(transport | sequence).Copy(payload, offset, count);
        SendResult result = sender.Send(session, route ?? timetables.MaintenanceRoute(peer), priority, urgency, _tpdu);
        if (result == SendResult.Queued && pipe != null)
        {
            pipe.Sequence = sequence;
            pipe.PacketTag = sender.LastTag;
            pipe.Tpdu.Copy(_tpdu.Buffer, 0, _tpdu.Length);
            pipe.SendAt = WakeAt(Scheduler.Now + timers[TimerType.MaxReply]);
        }
        else if (result == SendResult.Queued)
        {
            pipes.PacketCounters[session.Place]++;
        }

        return result;
    }

    /// <summary>Starts a request of the node's own for <see cref="AskManager"/>. Its data follow.</summary>
    public ByteWriter BeginRequest(int command, int length) =>
        settings.WriteStatus(_request.Clear()).UInt16(command).Byte(length);

    /// <summary>Returns false if the request cannot be sent now, as when another is open.</summary>
    public bool AskManager(ByteWriter request) => SendResult.Queued
        == Send(Nickname.Manager, Tpdu.Acknowledged, null, Priority.Command, 0, request.Buffer, 0, request.Length);

    /// <summary>Closes the request that a response answers. Returns false if it answers none.</summary>
    public bool Close(Session session, int transport)
    {
        TransportPipe pipe = pipes.Masters[session.Place];
        if (pipe.Tpdu.Length == 0 || pipe.Sequence != (transport & Tpdu.SequenceMask))
        {
            counters.OutOfSequence++;
            return false;
        }

        // Another request may be waiting for the pipe.
        pipe.Close();
        Scheduler.WakeAll();
        return true;
    }

    public override void OnDue()
    {
        for (int index = 0; index < sessions.Count; index++)
        {
            Session session = sessions.Entries[index];
            if (IsDue(pipes.Masters[session.Place].SendAt))
            {
                Retry(session);
            }
        }
    }

    private void Retry(Session session)
    {
        TransportPipe pipe = pipes.Masters[session.Place];
        if (++pipe.Attempts <= MaxRetries)
        {
            pipe.SendAt = WakeAt(Scheduler.Now + timers[TimerType.MaxReply]);

            // On a slow link the last copy may still be waiting, and another would only hold up the rest.
            if (queue.Find(pipe.PacketTag) == null && SendResult.Queued == sender.Send(
                session, timetables.MaintenanceRoute(session.Peer), Responder.PriorityTo(session.Peer), 0, pipe.Tpdu))
            {
                pipe.PacketTag = sender.LastTag;
            }

            return;
        }

        pipe.Close();
        listener.OnTransportFailed(session.Peer);
    }
}
