using System.Net;
using System.Net.Sockets;
using WirelessHart.Gateway.HartIp;
using WirelessHart.Protocol;

namespace WirelessHart.Nivis;

/// <summary>A client's HART-IP session over UDP with a server on loopback (SPEC-085 10.3).</summary>
internal sealed class HartIpSession : IDisposable
{
    private const int PrimaryMaster = 1;
    private const long InactivityTimeout = 60 * Time.Second;
    private const long KeepAliveInterval = 10 * Time.Second;

    // The Nivis gateway closes a session that is initiated twice, so the first answer is given ample time.
    private const long InitiateInterval = 20 * Time.Second;

    private readonly Socket _socket = new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
    private readonly byte[] _datagram = new byte[HartIpMessage.MaxLength];
    private EndPoint _server;
    private long _dueAt;
    private ushort _sequence;

    public HartIpSession(int port)
    {
        _server = new IPEndPoint(IPAddress.Loopback, port);
        _socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
    }

    public event Action? Opened;

    /// <summary>Raised for each message that does not concern the session itself.</summary>
    public event Action<HartIpMessage>? Received;

    public bool IsOpen { get; private set; }

    /// <summary>Sends a request, and returns the sequence number that its response will carry.</summary>
    public int Request(MessageId id, params byte[] body)
    {
        Send(new HartIpMessage(MessageType.Request, id, 0, ++_sequence, body));
        return _sequence;
    }

    public void Send(HartIpMessage message) => _socket.SendTo(message.Emit(), _server);

    /// <summary>Opens the session, keeps it alive, and reads what has arrived.</summary>
    public void Poll(long now)
    {
        if (now >= _dueAt)
        {
            _dueAt = now + (IsOpen ? KeepAliveInterval : InitiateInterval);
            _ = IsOpen
                ? Request(MessageId.KeepAlive)
                : Request(
                    MessageId.SessionInitiate,
                    new ByteWriter(5).Byte(PrimaryMaster).Integer(InactivityTimeout / Time.Millisecond, 4).Buffer);
        }

        while (_socket.Available > 0)
        {
            EndPoint sender = new IPEndPoint(IPAddress.Loopback, 0);
            int length = _socket.ReceiveFrom(_datagram, ref sender);
            if (HartIpMessage.Parse(_datagram.AsSpan(0, length)) is { } message)
            {
                Take(message, sender);
            }
        }
    }

    public void Dispose() => _socket.Dispose();

    private void Take(HartIpMessage message, EndPoint sender)
    {
        if (message is { Id: MessageId.SessionInitiate, Status: 0 } && !IsOpen)
        {
            // The server answers from the port that it has set aside for this session.
            _server = sender;
            IsOpen = true;
            Opened?.Invoke();
        }
        else if (message.Id == MessageId.SessionClose)
        {
            throw new CaseFailedException($"The gateway closed the session on {_server}.");
        }
        else if (message.Id is not (MessageId.SessionInitiate or MessageId.KeepAlive))
        {
            Received?.Invoke(message);
        }
    }
}
