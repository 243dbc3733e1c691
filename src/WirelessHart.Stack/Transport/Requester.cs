using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Network;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Transport;

/// <summary>
/// The node as master (SPEC-085 9.2.4.1 and 9.2.4.2). It asks only the manager, one request at a time, and repeats that
/// until it is answered.
/// </summary>
internal sealed class Requester(
    Scheduler scheduler, Timers timers, NodeCounters counters, NodeSettings settings, PacketQueue queue,
    SessionTable sessions, PacketSender sender, Timetables timetables, ByteWriter scratch, ITransportListener listener)
    : TimedPart(scheduler)
{
    private const int MaxRetries = 5;
    private const int LongestRequest = Tpdu.HeaderLength + CommandReader.HeaderLength + Timetable.RequestLength;

    private readonly TransportPipe _pipe = new(LongestRequest) { Sequence = 0 };
    private int _retries;

    /// <summary>The sequence number of the last request.</summary>
    public int Sequence => _pipe.Sequence;

    /// <summary>
    /// Drops any open request, for a session that has ended. The first in the next has sequence number 1, as a
    /// SmartMesh mote's does; SPEC-085 9.2.2 describes a random one.
    /// </summary>
    public void Restart() => _pipe.Restart(0);

    /// <summary>Starts a request for <see cref="AskManager"/>. Its data follow.</summary>
    public ByteWriter BeginRequest(int command, int length)
    {
        int transport = Tpdu.Acknowledged | ((_pipe.Sequence + 1) & Tpdu.SequenceMask);
        return settings.WriteStatus(scratch.Clear().Byte(transport)).UInt16(command).Byte(length);
    }

    /// <summary>Returns false if the request cannot be sent now, as when another is open.</summary>
    public bool AskManager(ByteWriter request)
    {
        if (_pipe.Tpdu.Length > 0 || !Send(request))
        {
            return false;
        }

        _retries = 0;
        _pipe.Sequence = request.Buffer[0] & Tpdu.SequenceMask;
        _pipe.Tpdu.Copy(request.Buffer, 0, request.Length);
        _pipe.SendAt = WakeAt(Scheduler.Now + timers[TimerType.MaxReply]);
        return true;
    }

    /// <summary>Closes the request that a response answers. Returns false if it answers none.</summary>
    public bool Close(Session session, int transport)
    {
        if (session is not { Peer: Nickname.Manager, Type: SessionType.Unicast } || _pipe.Tpdu.Length == 0
            || _pipe.Sequence != (transport & Tpdu.SequenceMask))
        {
            counters.OutOfSequence++;
            return false;
        }

        // Another request may be waiting for the pipe.
        _pipe.Close();
        Scheduler.WakeAll();
        return true;
    }

    public override void OnDue()
    {
        if (!IsDue(_pipe.SendAt))
        {
            return;
        }

        if (++_retries > MaxRetries)
        {
            _pipe.Close();
            listener.OnManagerSilent();
            return;
        }

        // On a slow link the last copy may still be waiting, and another would only hold up the rest.
        _pipe.SendAt = WakeAt(Scheduler.Now + timers[TimerType.MaxReply]);
        if (queue.Find(_pipe.PacketTag) == null)
        {
            Send(_pipe.Tpdu);
        }
    }

    private bool Send(ByteWriter request)
    {
        bool queued = sessions.Find(SessionType.Unicast, Nickname.Manager) is { } session && SendResult.Queued
            == sender.Send(session, timetables.MaintenanceRoute(Nickname.Manager), Priority.Command, 0, request);
        _pipe.PacketTag = queued ? sender.LastTag : _pipe.PacketTag;
        return queued;
    }
}
