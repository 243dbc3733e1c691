using System.Net;
using System.Net.Sockets;
using WirelessHart.Gateway.Host;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.HartIp;

/// <summary>
/// The sessions of HART-IP version 1 (SPEC-085 section 10), without the sockets. Its time is that of the clients, which
/// differs from the network's when a simulation runs fast.
/// </summary>
internal sealed class HartIpServer(HostInterface host)
{
    public const int MostSessions = 64;

    /// <summary>Of TCP connections that have no session yet, the oldest makes way beyond this many.</summary>
    public const int MostWaiting = 128;

    public const long LongestWait = 30 * Time.Second;

    // In milliseconds.
    public const long LeastInactivity = 1000;
    public const long MostInactivity = 3_600_000;

    private const int PrimaryMaster = 1;
    private const int InitiateLength = 5;
    private const int SecurityNotInitialized = 9;
    private const int AllSessionsInUse = 15;
    private const int UnsupportedMessageId = 15;
    private const int AlreadyEstablished = 16;

    // SPEC-085 10.6.3.
    private static readonly byte[] DiscoveryGuid = Convert.FromHexString("4C0F38AC48AE4935B6898F21F85FC030");

    private readonly Dictionary<IHartIpPeer, Session> _sessions = [];
    private readonly List<(IHartIpPeer Peer, long Since)> _waiting = [];

    public int Sessions => _sessions.Count;

    /// <summary>Has the way of command 0 compiled, since a host that polls waits only 32 ms for the first.</summary>
    public void WarmUp()
    {
        byte[] poll = HartFrame.Request(host.UniqueId, CommandNumber.ReadUniqueIdentifier).Emit(checkByte: true);
        var request = new HartIpMessage(MessageType.Request, MessageId.PassThrough, 0, 0, poll);
        Serve(new Session(new Nowhere(), request, 0), request, 0);
    }

    /// <summary>Takes a new TCP connection.</summary>
    public void Connect(IHartIpPeer peer, long now)
    {
        _waiting.Add((peer, now));
        if (_waiting.Count > MostWaiting)
        {
            Disconnect(_waiting[0].Peer);
        }
    }

    public void Disconnect(IHartIpPeer peer)
    {
        _waiting.RemoveAll(entry => entry.Peer == peer);
        if (_sessions.Remove(peer, out Session? session))
        {
            host.Detach(session.Client);
        }

        peer.Close();
    }

    public void Receive(IHartIpPeer peer, HartIpMessage message, long now)
    {
        if (message.Type != MessageType.Request)
        {
            return;
        }

        if (message.Version > 1)
        {
            // The answer is of version 1, which tells the client what to fall back to (SPEC-085 10.3.1.1).
            if (message.Id == MessageId.SessionInitiate)
            {
                peer.Send(message.Answer(SecurityNotInitialized).Emit());
            }
        }
        else if (message.Id == MessageId.Discovery && !peer.IsStream)
        {
            Discover(peer, message);
        }
        else if (_sessions.TryGetValue(peer, out Session? session))
        {
            session.HeardAt = now;
            session.Client.Received++;
            Serve(session, message, now);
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
                Disconnect(session.Peer);
            }
        }
    }

    private void Initiate(IHartIpPeer peer, HartIpMessage request, long now)
    {
        int refusal = request.Body.Length < InitiateLength ? HartCode.TooFewDataBytes
            : request.Body[0] != PrimaryMaster ? HartCode.InvalidSelection
            : _sessions.Count == MostSessions ? AllSessionsInUse
            : HartCode.Success;
        if (refusal != HartCode.Success)
        {
            peer.Send(request.Answer(refusal).Emit());
            return;
        }

        // Zero asks for no limit, which only TCP can do without.
        long asked = Bytes.Read(request.Body, 1, 4);
        long granted = asked != 0 ? Math.Clamp(asked, LeastInactivity, MostInactivity)
            : peer.IsStream ? 0 : MostInactivity;
        HartIpMessage welcome = request.Answer(
            granted == asked ? HartCode.Success : HartCode.SetToNearestValue,
            new ByteWriter(InitiateLength).Byte(PrimaryMaster).Integer(granted, 4).Buffer);
        var session = new Session(peer, welcome, granted * Time.Millisecond) { HeardAt = now };
        _waiting.RemoveAll(entry => entry.Peer == peer);
        _sessions.Add(peer, session);
        host.Attach(session.Client);
        session.Client.Received++;
        session.Send(welcome);
    }

    private void Serve(Session session, HartIpMessage request, long now)
    {
        switch (request.Id)
        {
            case MessageId.SessionInitiate:
                // Over UDP the first response may have been lost.
                bool repeated = !session.Peer.IsStream && request.Sequence == session.Welcome.Sequence
                    && session.Client.Received == ++session.Initiates;
                session.Send(repeated ? session.Welcome : request.Answer(AlreadyEstablished));
                break;
            case MessageId.SessionClose:
                session.Send(request.Answer(HartCode.Success));
                Disconnect(session.Peer);
                break;
            case MessageId.KeepAlive:
                session.Send(request.Answer(HartCode.Success));
                break;
            case MessageId.PassThrough:
                PassThrough(session, request, now);
                break;
            default:
                session.Send(request.Answer(UnsupportedMessageId));
                break;
        }
    }

    private void PassThrough(Session session, HartIpMessage request, long now)
    {
        if (HartFrame.Parse(request.Body, checkByte: true) is not { } frame)
        {
            session.Send(request.Answer(HartCode.TooFewDataBytes));
        }
        else if (!frame.IsPlainRequest)
        {
            session.Send(request.Answer(HartCode.DeviceSpecificError));
        }
        else if (session.Client.Delayed.Held >= DelayedRequests.MostHeld)
        {
            session.Send(request.Answer(HartCode.Success) with { Type = MessageType.Nak });
        }
        else
        {
            host.Router.Route(
                session.Client, frame, now,
                response => session.Send(request.Answer(HartCode.Success, response.Emit(checkByte: true))));
        }
    }

    private void Discover(IHartIpPeer peer, HartIpMessage request)
    {
        const int PayloadVersion = 1, ByteCountAt = 18, AddressLength = 16;
        if (!request.Body.AsSpan().StartsWith(DiscoveryGuid))
        {
            return;
        }

        IPEndPoint server = peer.Server;
        byte[] address = server.Address.GetAddressBytes();
        Array.Resize(ref address, AddressLength);
        ByteWriter body = new ByteWriter(HartIpMessage.MaxLength).Copy(DiscoveryGuid).Byte(PayloadVersion)
            .Byte(server.AddressFamily == AddressFamily.InterNetworkV6 ? 1 : 0).UInt16(0).Copy(address)
            .UInt16(server.Port);
        foreach (int number in (int[])[CommandNumber.ReadUniqueIdentifier, CommandNumber.ReadLongTag])
        {
            Reply reply = host.Execute(HostClient.Nobody(), number, []);
            body.UInt16(number).Byte(2 + reply.Data.Length).Byte(reply.Code).Byte(reply.Status).Copy(reply.Data);
        }

        Bytes.WriteUInt16(body.Buffer, ByteCountAt, body.Length);
        peer.Send(request.Answer(HartCode.Success, body.ToArray()).Emit());
    }

    private sealed class Nowhere : IHartIpPeer
    {
        public bool IsStream => false;

        public IPEndPoint Server => new(IPAddress.None, 0);

        public void Send(byte[] message)
        {
        }

        public void Close()
        {
        }
    }

    private sealed class Session
    {
        private int _publications;

        public Session(IHartIpPeer peer, HartIpMessage welcome, long inactivity)
        {
            (Peer, Welcome, Inactivity) = (peer, welcome, inactivity);
            Client = new HostClient(frame => Send(new HartIpMessage(
                MessageType.Publish, MessageId.PassThrough, 0, _publications++, frame.Emit(checkByte: true))));
        }

        public IHartIpPeer Peer { get; }

        public HartIpMessage Welcome { get; }

        public long Inactivity { get; }

        public HostClient Client { get; }

        public long HeardAt { get; set; }

        public int Initiates { get; set; } = 1;

        public void Send(HartIpMessage message)
        {
            Client.Returned++;
            Peer.Send(message.Emit());
        }
    }
}
