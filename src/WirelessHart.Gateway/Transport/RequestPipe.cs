using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Transport;

/// <summary>Acknowledged requests to one device in one session, one at a time (SPEC-085 9.2.4).</summary>
internal sealed class RequestPipe(
    DeviceRecord device, PeerSession session, PacketExchange exchange, GatewayOptions options, Scheduler clock,
    GatewayCounters counters, WakeQueue wakeQueue, ITransportListener listener)
{
    private const int LongestQueue = 64;
    private const int Attempts = 6;

    // Dropping a device costs its readings, so the manager goes on for longer with one that it still hears.
    private const int AttemptsWhileHeard = 24;

    private const long LeastWait = 6 * Time.Second;
    private const long WaitPerHop = 2 * Time.Second;
    private const long WaitWithoutRoute = 15 * Time.Second;
    private const long SlowAfter = 15 * Time.Second;

    // So many of the gateway's requests in a row, over so long, are lost to more than congestion.
    private const int OutOfStepFailures = 3;
    private const long OutOfStepTime = 600 * Time.Second;

    // Any command that the mote answers itself.
    private static readonly byte[] Harmless = new ByteWriter(3).UInt16(CommandNumber.ReadModuleRevision).Byte(0).Buffer;

    private readonly Queue<(byte[] Commands, Action<byte[]?> Done)> _requests = new();
    private int _sequence = options.Random.Below(Tpdu.SequenceMask + 1);
    private int _attempts;
    private long _retryAt = Time.Never;
    private long _wait;
    private long _openedAt;
    private SourceRoute? _route;

    // The join response shares its nonce with no other packet, so each repeat is the same bytes on the same route.
    private long? _joinCounter;
    private byte[]? _joinResponse;

    // Whether the device may not have had the last request. Its sequence number is then tried again, harmlessly.
    private bool _inDoubt;

    // The requests since the last answer that failed, and when the first did.
    private int _failures;
    private long _failingSince;

    public PeerSession Session { get; } = session;

    /// <summary>Takes the status bytes and the command of each transfer response.</summary>
    public Action<byte[]>? OnTransferResponse { get; set; }

    public bool IsIdle => _requests.Count == 0;

    /// <summary>Whether the open request has gone unanswered for longer than a sound mesh takes.</summary>
    public bool IsSlow => !IsIdle && (_attempts > 1 || clock.Now > _openedAt + SlowAfter);

    /// <summary>Whether the device is known to hold the session's key.</summary>
    public bool HasSession => _joinCounter == null;

    private bool IsManagers => Session.Peer == Nickname.Manager;

    /// <summary>Starts with the join response, which goes under the join key and is answered in the session.</summary>
    public void Open(byte[] commands, long joinCounter)
    {
        _joinCounter = joinCounter;
        Enqueue(commands, _ => (_joinCounter, _joinResponse) = (null, null));
    }

    public void Enqueue(byte[] commands, Action<byte[]?> done)
    {
        if (_requests.Count == LongestQueue || commands.Length > Tpdu.MaxLength - Tpdu.HeaderLength)
        {
            done(null);
            return;
        }

        _requests.Enqueue((commands, done));
        if (_requests.Count == 1)
        {
            SendNext();
        }
    }

    /// <summary>Sends a transfer request, which is neither acknowledged nor repeated (SPEC-085 Table 2).</summary>
    public void Post(byte[] command) =>
        exchange.Send(device, Session, [(byte)(Session.Counter & Tpdu.SequenceMask), 0, 0, .. command]);

    /// <summary>Takes the TPDU of an acknowledged response.</summary>
    public void OnResponse(ReadOnlySpan<byte> tpdu)
    {
        if (IsIdle || (tpdu[0] & Tpdu.SequenceMask) != _sequence)
        {
            return;
        }

        _route?.Edges.ForEach(edge => (edge.Unanswered, edge.HasFailed) = (0, false));
        _failures = 0;
        if (_inDoubt)
        {
            _inDoubt = false;
            SendNext();
        }
        else
        {
            Finish(tpdu[1..].ToArray());
        }
    }

    /// <summary>Call when there is a better way to the device than the open request took.</summary>
    public void RepeatSoon()
    {
        if (!IsIdle && _joinCounter == null)
        {
            (_retryAt, _route, _attempts) = (clock.Now, null, Math.Min(_attempts, 2));
        }
    }

    public void RunTimer()
    {
        if (clock.Now < _retryAt || _route?.LeftAt > clock.Now - _wait)
        {
            return;
        }

        _route?.Edges.ForEach(edge => edge.Unanswered++);
        if (_attempts < (IsManagers && device.IsMember && device.LastHeard > clock.Now - (60 * Time.Second)
            ? AttemptsWhileHeard
            : IsManagers ? Attempts : 1 + options.Retries))
        {
            counters.RequestsRepeated++;
            wakeQueue.Wake(device);
            Transmit();
        }
        else if (IsManagers)
        {
            listener.OnSessionFailed(device, SessionFailure.NoAnswer);
        }
        else
        {
            _inDoubt = true;
            NoteFailure();
            Finish(null);
        }
    }

    /// <summary>Fails every request.</summary>
    public void Close()
    {
        _retryAt = Time.Never;
        while (_requests.TryDequeue(out var request))
        {
            request.Done(null);
        }
    }

    // The two ends of a session can get out of step for good, as when more than 128 packets in a row are lost. The
    // device goes on publishing, so nothing else would notice. Only a new join starts the session afresh.
    private void NoteFailure()
    {
        _failingSince = _failures++ == 0 ? clock.Now : _failingSince;
        if (_failures >= OutOfStepFailures && clock.Now >= _failingSince + OutOfStepTime)
        {
            _failures = 0;

            // Later, since it may close this pipe.
            clock.At(clock.Now, () => listener.OnSessionFailed(device, SessionFailure.OutOfStep));
        }
    }

    private void Finish(byte[]? payload)
    {
        _retryAt = Time.Never;
        Action<byte[]?> done = _requests.Dequeue().Done;
        bool more = !IsIdle;
        done(payload);
        if (more && !IsIdle)
        {
            SendNext();
        }

        wakeQueue.Wake(IsManagers ? device : null);
    }

    private void SendNext()
    {
        _sequence = (_sequence + (_inDoubt ? 0 : 1)) & Tpdu.SequenceMask;
        (_attempts, _openedAt) = (0, clock.Now);
        counters.RequestsSent++;
        Transmit();
    }

    private void Transmit()
    {
        byte[] tpdu = [(byte)(Tpdu.Acknowledged | _sequence), 0, 0, .. _inDoubt ? Harmless : _requests.Peek().Commands];
        if (_joinCounter is not { } counter)
        {
            _route = exchange.Send(device, Session, tpdu);
        }
        else if ((_route = _joinResponse == null ? PacketExchange.RouteTo(device) : _route) != null)
        {
            _joinResponse ??= exchange.SealJoinResponse(device, _route, counter, tpdu);
            _route.Hops[0].AccessPoint?.Transmit(_joinResponse, Priority.Command, _route);
        }

        // A joining device answers in a shared cell, after a back-off.
        long wait = _route == null ? WaitWithoutRoute
            : LeastWait + (3 * _route.Delay) + (WaitPerHop * _route.Edges.Count)
                + (device.State == DeviceState.Joining ? LeastWait : 0);
        _wait = wait + (wait * Math.Min(_attempts++, 4) / 4);
        _retryAt = clock.Now + _wait;
    }
}
