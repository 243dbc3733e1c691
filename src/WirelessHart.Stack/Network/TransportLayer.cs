using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Network;

/// <summary>
/// The node as master and publisher (SPEC-085 9.2). A payload here is a TPDU without its transport byte: two status
/// bytes, then commands.
/// </summary>
internal sealed class TransportLayer(WirelessNode node)
{
    public const int StatusLength = 2;

    private const int MaxRetries = 5;

    private readonly ByteWriter _tpdu = new(Tpdu.MaxLength);
    private readonly ByteWriter _request = new(StatusLength + CommandReader.HeaderLength + Timetables.RequestLength);
    private readonly CommandReader _commands = new();

    /// <summary>Starts a payload of the node's own with the status bytes that the application last set.</summary>
    public ByteWriter WriteStatus(ByteWriter payload) =>
        payload.Copy(node.Settings.Values, NodeSettings.OffsetOf(Setting.DeviceStatus), StatusLength);

    /// <summary>The route of whatever has no timetable, or null for the default (SPEC-085 Table 18).</summary>
    public Route? MaintenanceRoute(int peer) =>
        node.Timetables.ForResponsesTo(peer) is { } timetable ? node.Routes.Find(timetable.RouteId) : null;

    /// <summary>The longest TPDU that fits on that route.</summary>
    public int Room(int peer) => node.Network.TpduRoom(peer, MaintenanceRoute(peer));

    /// <summary>
    /// Sends a payload under a transport byte, whose sequence number is chosen here. An acknowledged request is
    /// repeated until it is answered.
    /// </summary>
    public SendResult Send(
        int peer, int transport, Route? route, Priority priority, int urgency, byte[] payload, int offset, int count)
    {
        Session? session = node.Sessions.Find(SessionType.Unicast, peer);
        if (session == null || count >= Tpdu.MaxLength)
        {
            return session == null ? SendResult.NoSession : SendResult.TooLong;
        }

        TransportPipe? pipe = (transport & Tpdu.Acknowledged) != 0 ? session.Master : null;
        if (pipe is { Tpdu.Length: > 0 })
        {
            return SendResult.NoRoom;
        }

        int sequence = (pipe == null ? session.UnacknowledgedSent : pipe.Sequence + 1) & Tpdu.SequenceMask;
        _tpdu.Clear().Byte(transport | sequence).Copy(payload, offset, count);
        SendResult result = node.Network.Send(session, route ?? MaintenanceRoute(peer), priority, urgency, _tpdu);
        if (result == SendResult.Queued && pipe != null)
        {
            pipe.Sequence = sequence;
            pipe.PacketTag = node.Network.LastTag;
            pipe.Tpdu.Copy(_tpdu.Buffer, 0, _tpdu.Length);
            pipe.SendAt = node.WakeAt(node.Now + node.Timers[TimerType.MaxReply]);
        }
        else if (result == SendResult.Queued)
        {
            session.UnacknowledgedSent++;
        }

        return result;
    }

    /// <summary>Starts a request of the node's own for <see cref="AskManager"/>. Its data follow.</summary>
    public ByteWriter BeginRequest(int command, int length) =>
        WriteStatus(_request.Clear()).UInt16(command).Byte(length);

    /// <summary>Returns false if the request cannot be sent now, as when another is open.</summary>
    public bool AskManager(ByteWriter request) => SendResult.Queued
        == Send(Nickname.Manager, Tpdu.Acknowledged, null, Priority.Command, 0, request.Buffer, 0, request.Length);

    public void OnTpdu(Session session, byte[] buffer, int offset, int count)
    {
        if (count < Tpdu.HeaderLength)
        {
            node.Counters.Malformed++;
            return;
        }

        int transport = buffer[offset], peer = session.Peer;
        bool acknowledged = (transport & Tpdu.Acknowledged) != 0;
        if ((transport & Tpdu.Response) == 0)
        {
            node.Responder.OnRequest(session, buffer, offset, count);
        }
        else if (!acknowledged || ClosesRequest(session.Master, transport))
        {
            if (!HoldsWirelessCommand(buffer, offset, count))
            {
                if (acknowledged && peer == Nickname.Manager)
                {
                    // It does not answer what the node itself may have asked.
                    OnRequestLost();
                }

                node.Listener.OnData(peer, transport, buffer, offset + 1, count - 1);
            }
            else if (acknowledged && !(peer == Nickname.Manager && TakeManagerResponse())
                && !HoldsKey(buffer, offset, count))
            {
                node.Listener.OnData(peer, transport, buffer, offset + 1, count - 1);
            }
        }
    }

    /// <summary>Call when the node's open request to the manager will never be answered.</summary>
    public void OnRequestLost()
    {
        node.Timetables.OnRequestLost();
        node.Relay.OnRequestLost();
    }

    public void RunTimers()
    {
        for (int index = 0; index < node.Sessions.Count; index++)
        {
            Session session = node.Sessions.Entries[index];
            if (node.IsDue(session.Master.SendAt))
            {
                Retry(session);
            }
        }
    }

    private bool ClosesRequest(TransportPipe pipe, int transport)
    {
        if (pipe.Tpdu.Length == 0 || pipe.Sequence != (transport & Tpdu.SequenceMask))
        {
            node.Counters.OutOfSequence++;
            return false;
        }

        pipe.Close();
        node.WakeAt(node.Now);
        return true;
    }

    // Leaves the reader at the first such command.
    private bool HoldsWirelessCommand(byte[] buffer, int offset, int count)
    {
        for (_commands.Start(buffer, offset + Tpdu.HeaderLength, count - Tpdu.HeaderLength); _commands.MoveNext();)
        {
            if (CommandNumber.IsWireless(_commands.Number))
            {
                return true;
            }
        }

        return false;
    }

    private bool TakeManagerResponse() => node.Timetables.OnResponse(_commands) || node.Relay.OnResponse(_commands);

    // The application can make any request, but a session key is for the node alone.
    private bool HoldsKey(byte[] buffer, int offset, int count)
    {
        for (_commands.Start(buffer, offset + Tpdu.HeaderLength, count - Tpdu.HeaderLength); _commands.MoveNext();)
        {
            if (_commands.Number == CommandNumber.RequestSession)
            {
                return true;
            }
        }

        return false;
    }

    private void Retry(Session session)
    {
        TransportPipe pipe = session.Master;
        if (++pipe.Attempts <= MaxRetries)
        {
            pipe.SendAt = node.WakeAt(node.Now + node.Timers[TimerType.MaxReply]);

            // On a slow link the last copy may still be waiting, and another would only hold up the rest.
            if (node.Queue.Find(pipe.PacketTag) == null && SendResult.Queued == node.Network.Send(
                session, MaintenanceRoute(session.Peer), Responder.PriorityTo(session.Peer), 0, pipe.Tpdu))
            {
                pipe.PacketTag = node.Network.LastTag;
            }

            return;
        }

        pipe.Close();
        node.Health.Alarm(CommandNumber.TransportFailed, session.Peer);

        // SPEC-155 7.24: a device that cannot reach the manager sends the alarm and joins anew.
        if (session.Peer == Nickname.Manager)
        {
            node.Membership.Leave();
        }
    }
}
