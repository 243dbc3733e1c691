using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Gateway.Transport;

/// <summary>Acknowledged requests to one device in one session, in sequence (SPEC-085 9.2.4).</summary>
internal sealed class RequestPipe(
    DeviceRecord device, PeerSession session, PacketSender sender, GatewayOptions options, Scheduler clock,
    GatewayCounters counters, WakeQueue wakeQueue, ITransportListener listener)
{
    private const int LongestQueue = 64;
    private const int MostOpen = 6;

    // Dropping a device costs its readings, so the manager goes on for longer once it has joined.
    private const int AttemptsWhileJoining = 8;
    private const int AttemptsOfManager = 24;

    private const long LeastWait = 6 * Time.Second;
    private const long WaitPerHop = Time.Second;
    private const long WaitWithoutWay = 3 * Time.Second;

    // Twice the age at which motes discard a packet.
    private const long FormerSessionLife = 600 * Time.Second;

    // The first few are open: they have been sent, under the sequence numbers from _sequence on.
    private readonly List<(byte[] Commands, Action<byte[]?> Done)> _requests = [];
    private int _open;
    private int _sequence = options.Random.Below(Tpdu.SequenceMask + 1);
    private int _attempts;
    private long _retryAt = Time.Never;
    private long _wait;
    private WayDown? _way;

    // The join response shares its nonce with no other packet, so each repeat is the same bytes on the same way.
    private long? _joinCounter;
    private byte[]? _joinResponse;

    // Requests wait while the session is being made anew.
    private bool _isPaused;
    private PeerSession? _former;
    private long _formerEnd;

    public PeerSession Session { get; private set; } = session;

    /// <summary>The session before this one, while packets may still arrive in it.</summary>
    public PeerSession? FormerSession => clock.Now < _formerEnd ? _former : null;

    public bool NeedsNewSession { get; private set; }

    /// <summary>Takes the status bytes and the command of each transfer response.</summary>
    public Action<byte[]>? OnTransferResponse { get; set; }

    public bool IsIdle => _requests.Count == 0;

    /// <summary>Whether the open request has had to be repeated.</summary>
    public bool IsSlow => !IsIdle && _attempts > 1;

    /// <summary>Whether a device that does not answer can be sent one more request, the last having left.</summary>
    public bool MayOvertake => _open is > 0 and < MostOpen && _joinCounter == null && _way?.LeftAt != Time.Never
        && (device.IsSuspect || (IsSlow && (device.IsShortOfCells || device.Parents.Any(parent => parent.IsSuspect))));

    private int MostAttempts =>
        !IsManagers ? 1 + options.Retries : device.IsMember ? AttemptsOfManager : AttemptsWhileJoining;

    private bool IsManagers => Session.Peer == Nickname.Manager;

    /// <summary>Starts with the join response, which goes under the join key and is answered in the session.</summary>
    public void Open(byte[] commands, long joinCounter)
    {
        _joinCounter = joinCounter;
        Enqueue(commands, _ => (_joinCounter, _joinResponse) = (null, null));
    }

    public void Enqueue(byte[] commands, Action<byte[]?> done)
    {
        if (_requests.Count >= LongestQueue || commands.Length > Tpdu.MaxLength - Tpdu.HeaderLength)
        {
            done(null);
            return;
        }

        _requests.Add((commands, done));
        SendIfFree();
    }

    /// <summary>
    /// Sends a request without waiting for the answers to those that are open, which go again before it. A device whose
    /// way up is dead cannot answer until it has had the request that mends it. It takes requests only in sequence, so
    /// an answer shows that the earlier ones were carried out too. If their own answers are lost, they end with null.
    /// </summary>
    public void Overtake(byte[] commands, Action<byte[]?> done)
    {
        _requests.Insert(_open, (commands, done));
        SendNext();
    }

    /// <summary>Sends a transfer request, which is neither acknowledged nor repeated (SPEC-085 Table 2).</summary>
    public void Post(byte[] command) =>
        sender.Send(device, Session, [(byte)(Session.Counter & Tpdu.SequenceMask), 0, 0, .. command]);

    /// <summary>Takes the TPDU of an acknowledged response.</summary>
    public void OnResponse(ReadOnlySpan<byte> tpdu)
    {
        int overtaken = (tpdu[0] - _sequence) & Tpdu.SequenceMask;
        if (overtaken >= _open)
        {
            return;
        }

        _sequence = (_sequence + overtaken + 1) & Tpdu.SequenceMask;
        Finish(overtaken, tpdu[1..].ToArray());
    }

    /// <summary>
    /// Call when the transport has failed. The two ends may be out of step for good, in their sequence numbers or their
    /// counters, so nothing more is sent until the manager has made the session anew (SPEC-085 9.2.4.2).
    /// </summary>
    public void AskForNewSession()
    {
        NeedsNewSession |= !_isPaused;
        _isPaused = true;
        wakeQueue.Wake(device);
        if (_open > 0)
        {
            Finish(0, null);
        }
    }

    /// <summary>Takes the session that is being written. Call <see cref="Resume"/> once the device has it.</summary>
    public void Replace(PeerSession next)
    {
        (_former, _formerEnd, Session, NeedsNewSession) = (Session, clock.Now + FormerSessionLife, next, false);

        // A late answer to the request that failed must not pass for that to the next.
        _sequence = (_sequence + 1) & Tpdu.SequenceMask;
    }

    public void Resume()
    {
        _isPaused = false;
        SendIfFree();
    }

    public void RunTimer()
    {
        // The wait starts when the packet leaves the access point, and ends early if a relay on its way falls silent.
        bool isDue = _way is { IsAlive: false } || (clock.Now >= _retryAt && !(_way?.LeftAt > clock.Now - _wait));
        if (_open == 0 || !isDue)
        {
            return;
        }

        if (_attempts < MostAttempts)
        {
            counters.RequestsRepeated += _way != null ? 1 : 0;

            // Two repeats in three probe for another way, and the third goes by graph again.
            Transmit(failed: device.IsSuspect || _attempts % 3 != 0 ? _way : null);
        }
        else if (IsManagers)
        {
            listener.OnSessionFailed(device, SessionFailure.NoAnswer);
        }
        else
        {
            AskForNewSession();
        }
    }

    /// <summary>Fails every request.</summary>
    public void Close()
    {
        var failed = _requests.ToList();
        _requests.Clear();
        (_open, _retryAt) = (0, Time.Never);
        failed.ForEach(request => request.Done(null));
    }

    private void Finish(int overtaken, byte[]? payload)
    {
        var finished = _requests[..(overtaken + 1)];
        _requests.RemoveRange(0, finished.Count);
        _open -= finished.Count;
        _retryAt = _open > 0 ? _retryAt : Time.Never;
        for (int index = 0; index <= overtaken; index++)
        {
            finished[index].Done(index == overtaken ? payload : null);
        }

        SendIfFree();
        wakeQueue.Wake(IsManagers ? device : null);
    }

    private void SendIfFree()
    {
        if (_open == 0 && !IsIdle && !_isPaused)
        {
            SendNext();
        }
    }

    private void SendNext()
    {
        _attempts = _open++ == 0 ? 0 : 1;
        counters.RequestsSent++;
        Transmit(failed: _open > 1 ? _way : null);
    }

    private void Transmit(WayDown? failed)
    {
        for (int index = 0; index < _open; index++)
        {
            int transport = Tpdu.Acknowledged | ((_sequence + index) & Tpdu.SequenceMask);
            byte[] tpdu = [(byte)transport, 0, 0, .. _requests[index].Commands];
            if (_joinCounter is not { } counter)
            {
                // Relays send the oldest packet first, which keeps these in sequence.
                _way = sender.Send(device, Session, tpdu, failed, slotsOld: _open - 1 - index);
            }
            else if ((_way = _joinResponse == null ? WayDown.BySourceRoute(device.Proxy!) : _way) != null)
            {
                _joinResponse ??= sender.SealJoinResponse(device, _way, counter, tpdu);
                _way.AccessPoint.AccessPoint?.Transmit(_joinResponse, Priority.Command, _way);
            }
        }

        if (_way == null && IsManagers && device.IsMember)
        {
            _retryAt = clock.Now + WaitWithoutWay;
            return;
        }

        // A joining device answers in a shared cell, after a back-off.
        long wait = _way == null ? 2 * LeastWait
            : LeastWait + ((2 + _open) * _way.Delay) + (WaitPerHop * _way.Edges.Count)
                + (device.State == DeviceState.Joining ? LeastWait : 0);
        _wait = wait + (wait * Math.Min(_attempts++, 4) / 4);

        // Repeats to a device that may be dead take up places in its parents' queues.
        _wait *= device.IsSuspect ? _attempts : 1;
        _retryAt = clock.Now + _wait;
    }
}
