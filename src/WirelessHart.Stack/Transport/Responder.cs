using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Network;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Transport;

/// <summary>
/// The node as slave (SPEC-085 9.2.4.4 and 9.2.4.5). It has each request carried out once, by the node or by the
/// application, and sends the response on the peer's maintenance timetable.
/// </summary>
internal sealed class Responder(
    Scheduler scheduler, NodeState state, Timers timers, NodeCounters counters, IRandom random, NodeSettings settings,
    LinkSettings linkSettings, PacketQueue queue, SessionTable sessions, PacketSender sender, TransportPipes pipes,
    Timetables timetables, ByteWriter scratch, ByteWriter outgoing, CommandReader reader, ITransportListener listener)
    : TimedPart(scheduler)
{
    private const long WaitForRoom = Time.Second;

    // An answer goes before the packets of its priority that the node relays, or a busy relay could not be given cells.
    private const int Urgency = 1;

    // The kinds of command in a request.
    private const int Wireless = 1;
    private const int Identity = 2;
    private const int Application = 4;
    private const int SourceRoute = 8;

    private const int RoomBehindLongestRoute = Tpdu.MaxLength - (2 * Npdu.MaxRouteLength);

    private readonly CommandReader _reader = reader;
    private readonly UnacknowledgedRequests _unacknowledged = new();
    private readonly ResponseMerger _merger = new(reader);

    /// <summary>Whether a response has yet to be queued.</summary>
    public bool OwesResponse
    {
        get
        {
            bool owes = false;
            for (int index = 0; index < sessions.Count; index++)
            {
                owes |= pipes.Slaves[sessions.Entries[index].Place].SendAt != Time.Never;
            }

            return owes;
        }
    }

    public void Forget()
    {
        _unacknowledged.Clear();
        _merger.Clear();
    }

    /// <summary>Takes the TPDU of a request.</summary>
    public void OnRequest(Session session, byte[] buffer, int offset, int count)
    {
        int transport = buffer[offset], peer = session.Peer;
        bool acknowledged = (transport & Tpdu.Acknowledged) != 0, broadcast = session.Type == SessionType.Broadcast;
        Session owner = PipeOwner(peer, transport) ?? session;
        bool repeated = acknowledged && (transport & Tpdu.SequenceMask) == pipes.Slaves[owner.Place].Sequence;
        if (acknowledged && !NeedsAnswer(pipes.Slaves[owner.Place], transport, broadcast))
        {
            return;
        }

        // The node gives the identity too while the application may not send, and an access point has no application.
        int kinds = KindsIn(buffer, offset, count);
        if ((kinds & Wireless) == 0 && !state.IsAccessPoint
            && (kinds != Identity || state.Current == MoteState.Operational))
        {
            _merger.ClearIfFor(peer, transport);
            PassOn(peer, transport, broadcast, buffer, offset + 1, count - 1);
            return;
        }

        if (!repeated || !_merger.Holds(peer, transport))
        {
            SessionType pipeType = owner.Type;
            ByteWriter response = Execute(peer, broadcast, buffer, offset, count);
            if ((kinds & Application) == 0 || state.IsAccessPoint)
            {
                Answer(pipeType, peer, response, broadcast);
                return;
            }

            if (!_merger.Hold(peer, response, Scheduler.Now, Scheduler.Now + timers[TimerType.MaxReply]))
            {
                _merger.MarkBusy(response);
                Answer(pipeType, peer, response, broadcast);
                return;
            }
        }

        // The wireless response is kept elsewhere by now, so its buffer can hold the application's share.
        ByteWriter share = scratch.Clear().Copy(buffer, offset + 1, Tpdu.StatusLength);
        _merger.CopyApplicationCommands(buffer, offset + Tpdu.HeaderLength, count - Tpdu.HeaderLength, share);
        PassOn(peer, transport, broadcast, share.Buffer, 0, share.Length);
    }

    /// <summary>Carries out a join response, and answers it in the session that it creates.</summary>
    public bool OnJoinResponse(byte[] buffer, int offset, int count)
    {
        if (count < Tpdu.HeaderLength)
        {
            return false;
        }

        ByteWriter response = Execute(Nickname.Manager, broadcast: false, buffer, offset, count);
        if (sessions.Find(SessionType.Unicast, Nickname.Manager) == null || !linkSettings.HasNetworkKey
            || linkSettings.Nickname == Nickname.None)
        {
            return false;
        }

        Answer(SessionType.Unicast, Nickname.Manager, response, broadcast: false);
        return true;
    }

    /// <summary>
    /// Takes the application's answer to a request: two status bytes, then responses. For an acknowledged request the
    /// transport byte must have its sequence number.
    /// </summary>
    public SendResult Reply(int peer, int transport, byte[] payload, int offset, int count)
    {
        TransportPipe? pipe = null;
        int entry = UnacknowledgedRequests.None;
        if ((transport & Tpdu.Acknowledged) != 0)
        {
            // The vendor's libraries can neither see nor set the broadcast bit.
            transport |= OpenPipe(peer, transport) == null ? Tpdu.Broadcast : 0;
            pipe = OpenPipe(peer, transport);
        }
        else if ((entry = _unacknowledged.Find(peer, FirstCommand(payload, offset, count))) >= 0)
        {
            transport = _unacknowledged.TransportOf(entry);
        }

        if (pipe == null && entry < 0)
        {
            return SendResult.NoRequest;
        }

        const int Status = Tpdu.StatusLength;
        outgoing.Clear().Byte(transport | Tpdu.Response).Copy(payload, offset, Status);
        bool withOwn = _merger.Holds(peer, transport);
        int room = timetables.Room(peer);
        SendResult result = !_merger.Merge(withOwn, payload, offset + Status, count - Status, outgoing, room)
            ? SendResult.TooLong
            : pipe == null ? Send(peer, outgoing)
            : Hold(pipe, outgoing, (transport & Tpdu.Broadcast) != 0);
        if (result == SendResult.Queued)
        {
            _merger.ClearIfFor(peer, transport);
            if (entry >= 0)
            {
                _unacknowledged.Remove(entry);
            }
        }

        return result;
    }

    /// <summary>Ends the random wait of the answers to broadcasts, for a node that is leaving.</summary>
    public void SendResponsesNow()
    {
        for (int index = 0; index < sessions.Count; index++)
        {
            TransportPipe pipe = pipes.Slaves[sessions.Entries[index].Place];
            pipe.SendAt = pipe.SendAt == Time.Never ? Time.Never : WakeAt(Scheduler.Now);
        }
    }

    public override void OnDue()
    {
        for (int index = 0; index < sessions.Count; index++)
        {
            Session session = sessions.Entries[index];
            TransportPipe pipe = pipes.Slaves[session.Place];
            if (IsDue(pipe.SendAt))
            {
                SendResult result = Send(session.Peer, pipe.Tpdu);
                pipe.PacketTag = result == SendResult.Queued ? sender.LastTag : TransportPipe.Unused;

                // The quota is not awaited in one sleep, since the manager may shorten the period meanwhile.
                long retryAt = Scheduler.Now + WaitForRoom;
                pipe.SendAt = WakeAt(result == SendResult.NoRoom ? retryAt
                    : result == SendResult.OverQuota
                        ? Time.Earlier(retryAt, timetables.ForResponsesTo(session.Peer)!.QuotaAt)
                    : Time.Never);
            }
        }
    }

    private static int FirstCommand(byte[] payload, int offset, int count) =>
        count >= Tpdu.StatusLength + 2 ? Bytes.ReadUInt16(payload, offset + Tpdu.StatusLength) : 0;

    // SPEC-085 9.2.4.4: the broadcast bit chooses the pipe, in whichever session the request came.
    private Session? PipeOwner(int peer, int transport) =>
        sessions.Find((transport & Tpdu.Broadcast) != 0 ? SessionType.Broadcast : SessionType.Unicast, peer);

    // The pipe whose request has this transport byte, and has not been answered.
    private TransportPipe? OpenPipe(int peer, int transport)
    {
        TransportPipe? pipe = PipeOwner(peer, transport) is { } owner ? pipes.Slaves[owner.Place] : null;
        return pipe is { Tpdu.Length: 0 } && pipe.Sequence == (transport & Tpdu.SequenceMask) ? pipe : null;
    }

    // A repeated request gets the cached response, unless that is still in the queue. If the application has given
    // none, it is asked again.
    private bool NeedsAnswer(TransportPipe pipe, int transport, bool broadcast)
    {
        int sequence = transport & Tpdu.SequenceMask;
        if (sequence == pipe.Sequence)
        {
            if (pipe.Tpdu.Length > 0 && pipe.SendAt == Time.Never && queue.Find(pipe.PacketTag) == null)
            {
                SendSoon(pipe, broadcast);
            }

            return pipe.Tpdu.Length == 0;
        }

        if (pipe.Sequence != TransportPipe.Unused && sequence != ((pipe.Sequence + 1) & Tpdu.SequenceMask))
        {
            counters.OutOfSequence++;
            return false;
        }

        pipe.Sequence = sequence;
        pipe.Close();
        return true;
    }

    private int KindsIn(byte[] tpdu, int offset, int count)
    {
        int kinds = 0;
        for (_reader.Start(tpdu, offset + Tpdu.HeaderLength, count - Tpdu.HeaderLength); _reader.MoveNext();)
        {
            // Raw data have no byte count, so what follows must not be taken for commands.
            if (kinds == 0 && _reader.Number == CommandNumber.RawData)
            {
                return Application;
            }

            kinds |= _reader.Number == CommandNumber.WriteSourceRoute ? Wireless | SourceRoute
                : CommandNumber.IsWireless(_reader.Number) ? Wireless
                : _reader.Number is CommandNumber.ReadUniqueIdentifier or CommandNumber.ReadLongTag ? Identity
                : Application;
        }

        return kinds;
    }

    private void PassOn(int peer, int transport, bool broadcast, byte[] payload, int offset, int count)
    {
        if ((transport & Tpdu.Acknowledged) == 0)
        {
            // The application is told whether it was a broadcast, so that it can keep silent if it is not meant.
            _unacknowledged.Add(peer, FirstCommand(payload, offset, count), transport, broadcast);
            transport |= broadcast ? Tpdu.Broadcast : 0;
        }

        listener.OnData(peer, transport, payload, offset, count);
    }

    private ByteWriter Execute(int peer, bool broadcast, byte[] buffer, int offset, int count)
    {
        ByteWriter response = settings.WriteStatus(scratch.Clear().Byte(buffer[offset] | Tpdu.Response));

        // The response must fit behind the source route that the request may write.
        int room = (KindsIn(buffer, offset, count) & SourceRoute) != 0
            ? RoomBehindLongestRoute
            : timetables.Room(peer);
        listener.Execute(
            peer, broadcast, buffer, offset + Tpdu.HeaderLength, count - Tpdu.HeaderLength, response, room);
        return response;
    }

    // The commands may have deleted the session that they came in, or made it anew, so it is looked up again.
    private void Answer(SessionType pipeType, int peer, ByteWriter response, bool broadcast)
    {
        int transport = response.Buffer[0];
        bool acknowledged = (transport & Tpdu.Acknowledged) != 0;
        if (acknowledged && sessions.Find(pipeType, peer) is { } session)
        {
            pipes.Slaves[session.Place].Sequence = transport & Tpdu.SequenceMask;
            Hold(pipes.Slaves[session.Place], response, broadcast);
        }
        else if (!acknowledged && !broadcast)
        {
            // An unacknowledged broadcast is answered only by the one device that it searches for (SPEC-085 9.3.3.2).
            Send(peer, response);
        }
    }

    private SendResult Hold(TransportPipe pipe, ByteWriter response, bool broadcast)
    {
        pipe.Tpdu.Clear().Copy(response.Buffer, 0, response.Length);
        SendSoon(pipe, broadcast);
        return SendResult.Queued;
    }

    // SPEC-085 9.3.3.2: the answers to a broadcast are spread out. The others wait only for the tables to settle.
    private void SendSoon(TransportPipe pipe, bool broadcast)
    {
        bool waits = broadcast && !state.IsLeaving;
        int slots = waits ? (int)(timers[TimerType.BroadcastReply] / Time.Slot) : 0;
        pipe.SendAt = WakeAt(Scheduler.Now + (slots > 0 ? random.Below(slots) * Time.Slot : 0));
    }

    // Even the answer to a broadcast goes in the unicast session (SPEC-085 9.2.3). The manager sets no quota (9.4.2.1).
    private SendResult Send(int peer, ByteWriter tpdu)
    {
        Session? session = sessions.Find(SessionType.Unicast, peer);
        Priority priority = peer == Nickname.Manager ? Priority.Command : Priority.Normal;
        Timetable? quota = peer == Nickname.Manager ? null : timetables.ForResponsesTo(peer);
        SendResult result = session == null ? SendResult.NoSession
            : quota != null && !quota.HasQuota(Scheduler.Now) ? SendResult.OverQuota
            : sender.Send(session, timetables.MaintenanceRoute(peer), priority, Urgency, tpdu);
        if (result == SendResult.Queued)
        {
            quota?.Charge(Scheduler.Now);
        }

        return result;
    }
}
