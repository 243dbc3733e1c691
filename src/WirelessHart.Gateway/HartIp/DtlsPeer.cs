using System.Collections.Concurrent;
using System.Net;
using Org.BouncyCastle.Tls;

namespace WirelessHart.Gateway.HartIp;

/// <summary>A UDP client inside DTLS. The library blocks, so each has a thread, which waits in this class.</summary>
internal sealed class DtlsPeer(IHartIpPeer wire) : IHartIpPeer, IDisposable
{
    // What comes faster than it is dealt with is lost, as a datagram may be.
    private const int LongestQueue = 64;
    private const int WaitMilliseconds = 60_000;

    private readonly BlockingCollection<byte[]> _inbox = new(LongestQueue);
    private DtlsTransport? _dtls;
    private bool _ended;

    public IHartIpPeer Wire => wire;

    public bool IsStream => false;

    public IPEndPoint Server => wire.Server;

    public IPEndPoint Client => wire.Client;

    public HostKey? Key { get; private set; }

    public void Offer(byte[] datagram) => UnlessEnded(() => _inbox.TryAdd(datagram));

    /// <summary>Returns whether the client proved that it holds one of the keys.</summary>
    public bool Accept(DtlsRequest request, IReadOnlyList<HostKey> keys)
    {
        var server = new PskTls.Server(keys, datagrams: true);
        var datagrams = new Datagrams(wire.Send, Take, server.Suite);
        Try(() => _dtls = new DtlsServerProtocol().Accept(server, datagrams, request));
        Key = _dtls == null ? null : server.Key;
        return Key != null;
    }

    /// <summary>Hands over messages until either end closes.</summary>
    public void Run(Action<HartIpMessage> receive) => Try(() =>
    {
        for (var buffer = new byte[Datagrams.Longest]; ;)
        {
            int length = _dtls!.Receive(buffer, WaitMilliseconds);
            if (length > 0 && HartIpMessage.Parse(buffer.AsSpan(0, length)) is { } message)
            {
                receive(message);
            }
        }
    });

    public void Send(byte[] message) => UnlessEnded(() => Try(() => _dtls?.Send(message)));

    public void Close() => UnlessEnded(() =>
    {
        _ended = true;
        Try(() => _dtls?.Close());
        _inbox.CompleteAdding();
    });

    /// <summary>Call on the thread that ran it.</summary>
    public void Dispose()
    {
        Close();
        _inbox.Dispose();
    }

    private static void Try(Action step)
    {
        try
        {
            step();
        }
        catch (Exception problem) when (problem is not OperationCanceledException)
        {
            // Mostly an alert or a time-out. Nothing that a client makes the library throw may end the process.
        }
    }

    private byte[]? Take(int milliseconds) => _inbox.TryTake(out byte[]? datagram, milliseconds) || !_inbox.IsCompleted
        ? datagram
        : throw new IOException("The server has closed the connection.");

    private void UnlessEnded(Action action)
    {
        lock (_inbox)
        {
            if (!_ended)
            {
                action();
            }
        }
    }
}
