using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Network;

/// <summary>
/// Requests and responses, as master and as slave (SPEC-085 9.2). A payload here is a TPDU without its transport
/// byte: two status bytes, then commands.
/// </summary>
internal sealed class TransportLayer(WirelessNode node)
{
    public const int StatusLength = 2;

    private const int MaxRetries = 5;
    private const long WaitForRoom = Time.Second;

    private readonly ByteWriter _tpdu = new(Tpdu.MaxLength);
    private readonly ByteWriter _request = new(StatusLength + CommandReader.HeaderLength + Timetables.RequestLength);
    private readonly CommandReader _commands = new();

    /// <summary>Whether the answer to the manager's last request has yet to be queued.</summary>
    public bool OwesResponse =>
        node.Sessions.Find(SessionType.Unicast, Nickname.Manager) is { Slave.SendAt: not Time.Never };

    /// <summary>Starts a payload of the node's own with the status bytes that the application last set.</summary>
    public ByteWriter WriteStatus(ByteWriter payload) =>
        payload.Copy(node.Settings.Values, NodeSettings.OffsetOf(Setting.DeviceStatus), StatusLength);

    /// <summary>
    /// Sends a payload under a transport byte. An acknowledged request is repeated until it is answered, and an
    /// acknowledged response must carry its request's sequence number. Otherwise the number is chosen here.
    /// </summary>
    public SendResult Send(
        int peer, int transport, Route? route, Priority priority, int urgency, byte[] payload, int offset, int count)
    {
        Session? session = node.Sessions.Find(SessionType.Unicast, peer);
        if (session == null || count >= Tpdu.MaxLength)
        {
            return session == null ? SendResult.NoSession : SendResult.TooLong;
        }

        bool acknowledged = (transport & Tpdu.Acknowledged) != 0, response = (transport & Tpdu.Response) != 0;
        TransportPipe? pipe = !acknowledged ? null : response ? OpenSlavePipe(peer, transport) : session.Master;
        if (acknowledged && (pipe == null || pipe.Tpdu.Length > 0))
        {
            return response ? SendResult.NoRequest : SendResult.NoRoom;
        }

        int sequence = pipe == null ? session.UnacknowledgedSent : response ? pipe.Sequence : pipe.Sequence + 1;
        _tpdu.Clear().Byte((transport & ~Tpdu.SequenceMask) | (sequence & Tpdu.SequenceMask))
            .Copy(payload, offset, count);
        if (pipe != null && response && (transport & Tpdu.Broadcast) != 0)
        {
            return _tpdu.Length > node.Network.TpduRoom(peer) ? SendResult.TooLong : Hold(pipe, _tpdu, priority, true);
        }

        SendResult result = node.Network.Send(session, route, priority, urgency, _tpdu);
        if (result == SendResult.Queued && pipe != null)
        {
            pipe.Sequence = sequence & Tpdu.SequenceMask;
            pipe.Priority = priority;
            pipe.Tpdu.Copy(_tpdu.Buffer, 0, _tpdu.Length);
            pipe.SendAt = response ? Time.Never : node.WakeAt(node.Now + node.Timers[TimerType.MaxReply]);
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

        int transport = buffer[offset];
        bool acknowledged = (transport & Tpdu.Acknowledged) != 0, response = (transport & Tpdu.Response) != 0;
        bool broadcast = session.Type == SessionType.Broadcast;

        // SPEC-085 9.2.4.4: a broadcast that is repeated to one device stays in the broadcast pipe.
        if (acknowledged && !response && (transport & Tpdu.Broadcast) != 0)
        {
            session = node.Sessions.Find(SessionType.Broadcast, session.Peer) ?? session;
        }

        if (acknowledged
            && !(response ? ClosesRequest(session.Master, transport) : IsNewRequest(session, transport, broadcast)))
        {
            return;
        }

        int peer = session.Peer;
        if (!HoldsWirelessCommand(buffer, offset, count))
        {
            if (acknowledged && response && peer == Nickname.Manager)
            {
                // It does not answer what the node itself may have asked.
                OnRequestLost();
            }

            node.Listener.OnData(peer, transport, buffer, offset + 1, count - 1);
        }
        else if (!response)
        {
            SessionType type = session.Type;
            node.Commands.IsInBroadcast = broadcast;
            Execute(peer, buffer, offset, count);
            node.Commands.IsInBroadcast = false;
            Answer(type, peer, transport, broadcast);
        }
        else if (acknowledged && !(peer == Nickname.Manager && TakeManagerResponse())
            && !HoldsKey(buffer, offset, count))
        {
            node.Listener.OnData(peer, transport, buffer, offset + 1, count - 1);
        }
    }

    /// <summary>Call when the node's open request to the manager will never be answered.</summary>
    public void OnRequestLost()
    {
        node.Timetables.OnRequestLost();
        node.Relay.OnRequestLost();
    }

    /// <summary>Carries out a join response, and answers it in the session that it creates.</summary>
    public bool OnJoinResponse(byte[] buffer, int offset, int count)
    {
        if (count < Tpdu.HeaderLength)
        {
            return false;
        }

        Execute(Nickname.Manager, buffer, offset, count);
        Session? session = node.Sessions.Find(SessionType.Unicast, Nickname.Manager);
        if (session == null || !node.Link.HasNetworkKey || node.Link.Nickname == Nickname.None)
        {
            return false;
        }

        Answer(SessionType.Unicast, Nickname.Manager, buffer[offset], broadcast: false);
        return true;
    }

    public void RunTimers()
    {
        for (int index = 0; index < node.Sessions.Count; index++)
        {
            Session session = node.Sessions.Entries[index];
            if (node.IsDue(session.Slave.SendAt))
            {
                SendResponse(session);
            }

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

    // A repeated request gets the cached response, unless that is still in the queue. If the application has given
    // none, it is asked again.
    private bool IsNewRequest(Session session, int transport, bool broadcast)
    {
        TransportPipe pipe = session.Slave;
        int sequence = transport & Tpdu.SequenceMask;
        if (sequence == pipe.Sequence)
        {
            if (pipe.Tpdu.Length > 0 && pipe.SendAt == Time.Never && node.Queue.Find(pipe.PacketTag) == null)
            {
                Schedule(pipe, broadcast);
            }

            return pipe.Tpdu.Length == 0;
        }

        if (pipe.Sequence != TransportPipe.Unused && sequence != ((pipe.Sequence + 1) & Tpdu.SequenceMask))
        {
            node.Counters.OutOfSequence++;
            return false;
        }

        pipe.Sequence = sequence;
        pipe.Close();
        return true;
    }

    private TransportPipe? OpenSlavePipe(int peer, int transport)
    {
        Session? session = node.Sessions.Find(
            (transport & Tpdu.Broadcast) != 0 ? SessionType.Broadcast : SessionType.Unicast, peer);
        return session != null && session.Slave.Sequence == (transport & Tpdu.SequenceMask) ? session.Slave : null;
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

    // The response is built apart from _tpdu, which a command may use to send something.
    private void Execute(int peer, byte[] buffer, int offset, int count)
    {
        ByteWriter response = WriteStatus(node.Commands.Response.Clear().Byte(buffer[offset] | Tpdu.Response));
        Origin origin = peer == Nickname.Manager ? Origin.Manager
            : peer == Nickname.Gateway ? Origin.Gateway
            : Origin.Peer;
        int room = node.Network.TpduRoom(peer);
        node.Commands.Execute(origin, buffer, offset + Tpdu.HeaderLength, count - Tpdu.HeaderLength, response, room);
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

    // The commands may have deleted the session that they came in, or made it anew, so it is looked up again.
    private void Answer(SessionType type, int peer, int transport, bool broadcast)
    {
        Session? session = node.Sessions.Find(type, peer);
        Priority priority = peer == Nickname.Manager ? Priority.Command : Priority.Normal;
        if (session != null && (transport & Tpdu.Acknowledged) != 0)
        {
            session.Slave.Sequence = transport & Tpdu.SequenceMask;
            Hold(session.Slave, node.Commands.Response, priority, broadcast);
        }
        else if (session != null && !broadcast)
        {
            node.Network.Send(session, null, priority, 0, node.Commands.Response);
        }
    }

    private SendResult Hold(TransportPipe pipe, ByteWriter response, Priority priority, bool broadcast)
    {
        pipe.Tpdu.Clear().Copy(response.Buffer, 0, response.Length);
        pipe.Priority = priority;
        Schedule(pipe, broadcast);
        return SendResult.Queued;
    }

    // SPEC-085 9.3.3.2: the answers to a broadcast are spread out. The others wait only for the tables to settle.
    private void Schedule(TransportPipe pipe, bool broadcast)
    {
        int slots = broadcast ? (int)(node.Timers[TimerType.BroadcastReply] / Time.Slot) : 0;
        pipe.SendAt = node.WakeAt(node.Now + (slots > 0 ? node.Ports.Random.Below(slots) * Time.Slot : 0));
    }

    // SPEC-085 9.2.3: even the answer to a broadcast goes in the unicast session.
    private void SendResponse(Session session)
    {
        TransportPipe pipe = session.Slave;
        Session? unicast = node.Sessions.Find(SessionType.Unicast, session.Peer);
        SendResult result =
            unicast == null ? SendResult.NoSession : node.Network.Send(unicast, null, pipe.Priority, 0, pipe.Tpdu);
        pipe.PacketTag = result == SendResult.Queued ? node.Network.LastTag : TransportPipe.Unused;
        pipe.SendAt = result == SendResult.NoRoom ? node.WakeAt(node.Now + WaitForRoom) : Time.Never;
    }

    private void Retry(Session session)
    {
        TransportPipe pipe = session.Master;
        if (++pipe.Attempts <= MaxRetries)
        {
            pipe.SendAt = node.WakeAt(node.Now + node.Timers[TimerType.MaxReply]);
            node.Network.Send(session, null, pipe.Priority, 0, pipe.Tpdu);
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
