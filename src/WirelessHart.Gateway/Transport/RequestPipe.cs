using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Transport;

/// <summary>Acknowledged requests to one device in one session, one at a time (SPEC-085 9.2.4).</summary>
internal sealed class RequestPipe(NetworkGateway gateway, DeviceRecord device, PeerSession session)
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
    private const int DeafFailures = 3;
    private const long DeafTime = 600 * Time.Second;

    // Any command that the mote answers itself.
    private static readonly byte[] Harmless = new ByteWriter(3).UInt16(CommandNumber.ReadModuleRevision).Byte(0).Buffer;

    private readonly Queue<(byte[] Commands, Action<byte[]?> Done)> _requests = new();
    private int _sequence = gateway.Options.Random.Below(Tpdu.SequenceMask + 1);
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

    public bool IsIdle => _requests.Count == 0;

    /// <summary>Whether the open request has gone unanswered for longer than a sound mesh takes.</summary>
    public bool IsSlow => !IsIdle && (_attempts > 1 || gateway.Now > _openedAt + SlowAfter);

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

    /// <summary>Takes the TPDU of an acknowledged response.</summary>
    public void OnResponse(ReadOnlySpan<byte> tpdu)
    {
        if (IsIdle || (tpdu[0] & Tpdu.SequenceMask) != _sequence)
        {
            return;
        }

        _route?.Edges.ForEach(edge => (edge.Doubt, edge.HasFailed) = (0, false));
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
            (_retryAt, _route, _attempts) = (gateway.Now, null, Math.Min(_attempts, 2));
        }
    }

    public void RunTimer()
    {
        if (gateway.Now < _retryAt || _route?.LeftAt > gateway.Now - _wait)
        {
            return;
        }

        _route?.Edges.ForEach(edge => edge.Doubt++);
        if (_attempts < (IsManagers && device.IsMember && device.LastHeard > gateway.Now - (60 * Time.Second)
            ? AttemptsWhileHeard
            : IsManagers ? Attempts : 1 + gateway.Retries))
        {
            gateway.Counters.RequestsRepeated++;
            gateway.Configurator.Wake(device);
            Transmit();
        }
        else if (IsManagers)
        {
            gateway.Health.GiveUp(device);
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
        _failingSince = _failures++ == 0 ? gateway.Now : _failingSince;
        if (_failures >= DeafFailures && gateway.Now >= _failingSince + DeafTime)
        {
            _failures = 0;

            // Later, since it may close this pipe.
            gateway.At(gateway.Now, () => gateway.Admissions.Expel(device));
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

        gateway.Configurator.Wake(IsManagers ? device : null);
    }

    private void SendNext()
    {
        _sequence = (_sequence + (_inDoubt ? 0 : 1)) & Tpdu.SequenceMask;
        (_attempts, _openedAt) = (0, gateway.Now);
        gateway.Counters.RequestsSent++;
        Transmit();
    }

    private void Transmit()
    {
        byte[] tpdu = [(byte)(Tpdu.Acknowledged | _sequence), 0, 0, .. _inDoubt ? Harmless : _requests.Peek().Commands];
        if (_joinCounter is not { } counter)
        {
            _route = gateway.Exchange.Send(device, Session, tpdu);
        }
        else if ((_route = _joinResponse == null ? PacketExchange.RouteTo(device) : _route) != null)
        {
            _joinResponse ??= gateway.Exchange.SealJoinResponse(device, _route, counter, tpdu);
            _route.Hops[0].AccessPoint?.Transmit(_joinResponse, Priority.Command, _route);
        }

        // A joining device answers in a shared cell, after a back-off.
        long wait = _route == null ? WaitWithoutRoute
            : LeastWait + (3 * _route.Delay) + (WaitPerHop * _route.Edges.Count)
                + (device.State == DeviceState.Joining ? LeastWait : 0);
        _wait = wait + (wait * Math.Min(_attempts++, 4) / 4);
        _retryAt = gateway.Now + _wait;
    }
}
