using System.Net;
using WirelessHart.Gateway.Host;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.HartIp;

/// <summary>
/// Opens and ends the sessions of HART-IP (SPEC-085 section 10), without the sockets. It speaks version 1 if it has no
/// keys, and else only version 2. Its time is that of the clients, which differs from the network's when a simulation
/// runs fast.
/// </summary>
internal sealed class HartIpServer(
    HostInterface host, IReadOnlyList<HostKey>? keys = null, TimeProvider? calendar = null)
{
    public const int MostSessions = 64;

    /// <summary>
    /// Of the clients that have no session yet, the oldest makes way beyond this many. TCP and UDP are counted apart,
    /// since the sender of a datagram can be forged.
    /// </summary>
    public const int MostWaiting = 128;

    public const long LongestWait = 30 * Time.Second;

    // In milliseconds.
    public const long LeastInactivity = 1000;
    public const long MostInactivity = 3_600_000;

    // The status of Session Initiate. SPEC-085 10.4.1 has all but the first, which hipserver shows.
    public const int SecurityNotInitialized = 9;
    public const int VersionNotSupported = 14;
    public const int AllSessionsInUse = 15;

    private const int PrimaryMaster = 1;
    private const int InitiateLength = 5;

    private readonly Dictionary<IHartIpPeer, Session> _sessions = [];
    private readonly List<Waiting> _waiting = [];
    private readonly AuditLog _audit = new(calendar ?? TimeProvider.System, () => host.State.ChangeCounter);

    /// <summary>Raised when a session has opened under a key.</summary>
    public event Action<IPEndPoint, HostKey>? Admitted;

    /// <summary>Raised with the cause when a server that has keys turns a client away.</summary>
    public event Action<IPEndPoint, string>? Refused;

    public IReadOnlyList<HostKey> Keys { get; } = keys ?? [];

    public int Sessions => _sessions.Count;

    private int Version => Keys.Count > 0 ? HartIpMessage.SecureVersion : 1;

    /// <summary>
    /// Has the way of command 0 compiled, since a host that polls waits only 32 ms for the first, and that of a TLS
    /// handshake, which would hold up the network.
    /// </summary>
    public void WarmUp()
    {
        byte[] poll = HartFrame.Request(host.UniqueId, CommandNumber.ReadUniqueIdentifier).Emit(checkByte: true);
        var request = new HartIpMessage(MessageType.Request, MessageId.PassThrough, 0, 0, poll);
        new Session(host, _audit, new Nowhere(), request).Serve(request, 0);
        if (Keys.Count > 0)
        {
            Queue<byte[]> up = [], down = [];
            TlsRecords server = new(new PskTls.Server(Keys, datagrams: false), down.Enqueue);
            TlsRecords client = new(new PskTls.Client(Keys[0], datagrams: false), up.Enqueue);
            while (up.Count + down.Count > 0)
            {
                _ = up.Count > 0 ? server.Open(up.Dequeue()) : client.Open(down.Dequeue());
            }
        }
    }

    /// <summary>Takes a new TCP connection.</summary>
    public void Connect(IHartIpPeer peer, long now) => Wait(new Waiting(peer, now));

    /// <summary>Call when a handshake is complete. Its client may have initiated the session in the clear.</summary>
    public void Secure(IHartIpPeer plain, IHartIpPeer secured, long now)
    {
        HartIpMessage? welcome = StopWaiting(plain)?.Welcome;
        if (welcome == null)
        {
            Wait(new Waiting(secured, now));
        }
        else if (_sessions.Count < MostSessions)
        {
            Open(secured, welcome, now);
        }
        else
        {
            Refuse(secured, "all sessions are in use");
        }
    }

    /// <summary>Call when a handshake has failed.</summary>
    public void Refuse(IHartIpPeer peer) => Refuse(peer, "its handshake failed, as it does with a wrong key or name");

    public void Disconnect(IHartIpPeer peer) => End(peer, SessionStatus.Aborted);

    public void Receive(IHartIpPeer peer, HartIpMessage message, long now)
    {
        if (message.Type != MessageType.Request)
        {
            return;
        }

        if (message.Id == MessageId.Discovery && !peer.IsStream && Keys.Count == 0)
        {
            Discovery.Answer(host, peer, message);
        }
        else if (_sessions.TryGetValue(peer, out Session? session))
        {
            if (message.Version <= Version || message.Id == MessageId.SessionInitiate)
            {
                session.Serve(message, now);
                if (message.Id == MessageId.SessionClose)
                {
                    End(peer, SessionStatus.None);
                }
            }
        }
        else if (message.Id == MessageId.SessionInitiate)
        {
            Initiate(peer, message, now);
        }
    }

    /// <summary>Runs the time-outs. Call it a few times a second.</summary>
    public void Poll(long now)
    {
        _waiting.FindAll(entry => now >= entry.Since + LongestWait).ForEach(entry => Disconnect(entry.Peer));
        foreach (Session session in _sessions.Values.ToList())
        {
            session.Client.Delayed.Poll(now);

            // A client that waits for a reply which the gateway holds back is not idle.
            session.HeardAt = session.Client.Delayed.Held > 0 ? now : session.HeardAt;
            if (session.Inactivity > 0 && now >= session.HeardAt + session.Inactivity)
            {
                End(session.Peer, SessionStatus.TimedOut);
            }
        }
    }

    // Every answer carries the server's version, which tells a client what to use instead (SPEC-085 10.3.1.1).
    private void Initiate(IHartIpPeer peer, HartIpMessage request, long now)
    {
        int refusal = request.Version < Version ? VersionNotSupported
            : request.Version > Version && Keys.Count == 0 ? SecurityNotInitialized
            : request.Body.Length < InitiateLength ? HartCode.TooFewDataBytes
            : request.Body[0] != PrimaryMaster ? HartCode.InvalidSelection
            : _sessions.Count == MostSessions ? AllSessionsInUse
            : HartCode.Success;
        if (refusal != HartCode.Success)
        {
            peer.Send((request.Answer(refusal) with { Version = Version }).Emit());
            if (refusal == VersionNotSupported)
            {
                _audit.NoteRefusal(peer);
                Refused?.Invoke(peer.Client, "it speaks version 1");
            }

            return;
        }

        // Zero asks for no limit, which only TCP can do without.
        long asked = Bytes.Read(request.Body, 1, 4);
        long granted = asked != 0 ? Math.Clamp(asked, LeastInactivity, MostInactivity)
            : peer.IsStream ? 0 : MostInactivity;
        int status = request.Version > Version ? VersionNotSupported
            : granted == asked ? HartCode.Success : HartCode.SetToNearestValue;
        byte[] body = new ByteWriter(InitiateLength).Byte(PrimaryMaster).Integer(granted, 4).Buffer;
        HartIpMessage welcome = request.Answer(status, body) with { Version = Version };
        long since = StopWaiting(peer)?.Since ?? now;
        peer.Send(welcome.Emit());
        if (Keys.Count > 0 && peer.Key == null)
        {
            Wait(new Waiting(peer, since, welcome));
        }
        else
        {
            Open(peer, welcome, now);
        }
    }

    private void Open(IHartIpPeer peer, HartIpMessage welcome, long now)
    {
        var session = new Session(host, _audit, peer, welcome) { HeardAt = now };
        session.NoteEnd = _audit.Begin(peer, session.Client);
        _sessions.Add(peer, session);
        host.Attach(session.Client);
        if (peer.Key is { } key)
        {
            Admitted?.Invoke(peer.Client, key);
        }
    }

    private void Wait(Waiting client)
    {
        _waiting.Add(client);
        if (_waiting.FindAll(entry => entry.Kind == client.Kind) is { Count: > MostWaiting } and [var oldest, ..])
        {
            Disconnect(oldest.Peer);
        }
    }

    private Waiting? StopWaiting(IHartIpPeer peer)
    {
        Waiting? entry = _waiting.Find(entry => entry.Peer.Equals(peer));
        _waiting.Remove(entry!);
        return entry;
    }

    private void Refuse(IHartIpPeer peer, string cause)
    {
        _audit.NoteRefusal(peer);
        Refused?.Invoke(peer.Client, cause);
        Disconnect(peer);
    }

    private void End(IHartIpPeer peer, SessionStatus how)
    {
        StopWaiting(peer);
        if (_sessions.Remove(peer, out Session? session))
        {
            session.NoteEnd?.Invoke(how);
            host.Detach(session.Client);
        }

        peer.Close();
    }

    /// <summary>A client without a session. With a welcome, it has yet to prove that it holds a key.</summary>
    private sealed record Waiting(IHartIpPeer Peer, long Since, HartIpMessage? Welcome = null)
    {
        public (bool IsStream, bool IsKnown) Kind { get; } = (Peer.IsStream, Peer.Key != null);
    }

    private sealed class Nowhere : IHartIpPeer
    {
        public bool IsStream => false;

        public IPEndPoint Server => new(IPAddress.None, 0);

        public IPEndPoint Client => Server;

        public void Send(byte[] message)
        {
        }

        public void Close()
        {
        }
    }
}
