using System.Net;

namespace WirelessHart.Gateway.HartIp;

/// <summary>
/// Turns the bytes of a TCP connection into messages for the server. If that has keys, TLS may begin after any message:
/// the standard's clients start it after Session Initiate, and others at once.
/// </summary>
internal sealed class Connection(IHartIpPeer wire, HartIpServer server) : IHartIpPeer
{
    private readonly MessageSplitter _splitter = new();
    private PskTls.Server? _handshake;
    private TlsRecords? _tls;
    private bool _closed;

    public bool IsStream => true;

    public IPEndPoint Server => wire.Server;

    public IPEndPoint Client => wire.Client;

    public HostKey? Key { get; private set; }

    public void Feed(byte[] bytes, long now)
    {
        int at = 0;
        for (; server.Keys.Count > 0 && _tls == null && at < bytes.Length && !_closed; at++)
        {
            if (_splitter.IsBetweenMessages && bytes[at] == PskTls.Handshake)
            {
                _tls = new TlsRecords(_handshake = new PskTls.Server(server.Keys, datagrams: false), wire.Send);
                break;
            }

            Deliver(bytes.AsSpan(at, 1), now);
        }

        byte[] data = _tls?.Open(bytes[at..]) ?? bytes[at..];
        if (Key == null && _handshake?.Key is { } key && !_closed)
        {
            Key = key;
            server.Secure(this, this, now);
        }

        Deliver(data, now);
        if (_tls is { IsClosed: true } && !_closed)
        {
            Action<IHartIpPeer> end = Key == null ? server.Refuse : server.Disconnect;
            end(this);
        }
    }

    public void Send(byte[] message)
    {
        Action<byte[]> send = _tls == null ? wire.Send : _tls.Send;
        send(message);
    }

    public void Close()
    {
        _closed = true;
        _tls?.Close();
        wire.Close();
    }

    private void Deliver(ReadOnlySpan<byte> bytes, long now)
    {
        foreach (HartIpMessage message in _splitter.Feed(bytes).TakeWhile(_ => !_closed))
        {
            server.Receive(this, message, now);
        }

        if (_splitter.IsBroken && !_closed)
        {
            server.Disconnect(this);
        }
    }
}
