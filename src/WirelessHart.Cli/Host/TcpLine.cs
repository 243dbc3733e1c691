using System.Diagnostics;
using System.Net.Sockets;
using WirelessHart.Gateway.HartIp;

namespace WirelessHart.Cli.Host;

/// <summary>A client's TCP connection, in the clear or inside TLS.</summary>
internal sealed class TcpLine(Socket socket, CancellationToken cancellation) : IHartIpLine
{
    private static readonly TimeSpan Step = TimeSpan.FromMilliseconds(100);

    private readonly byte[] _buffer = new byte[4096];
    private MessageSplitter _splitter = new();
    private Queue<HartIpMessage> _messages = [];
    private TlsRecords? _tls;
    private bool _ended;

    public bool IsLossy => false;

    public void Send(HartIpMessage message)
    {
        Action<byte[]> send = _tls == null ? Write : _tls.Send;
        send(message.Emit());
    }

    public HartIpMessage? Receive(TimeSpan wait)
    {
        if (_messages.Count == 0)
        {
            Read(wait);
        }

        return _messages.TryDequeue(out HartIpMessage? message) ? message
            : _splitter.IsBroken ? throw new IOException("what it sends is not HART-IP")
            : _ended ? throw new IOException("it has closed the connection")
            : null;
    }

    public bool Secure(HostKey key, TimeSpan patience)
    {
        // Nothing that came in the clear may pass for the server's word.
        (_splitter, _messages) = (new MessageSplitter(), []);
        _tls = new TlsRecords(new PskTls.Client(key, datagrams: false), Write);
        for (var clock = Stopwatch.StartNew(); !_tls.IsOpen && !_ended && clock.Elapsed < patience; Read(Step))
        {
            cancellation.ThrowIfCancellationRequested();
        }

        return _tls.IsOpen;
    }

    public void Dispose()
    {
        _tls?.Close();
        socket.Dispose();
    }

    private void Write(byte[] bytes)
    {
        socket.Send(bytes, SocketFlags.None, out SocketError error);
        _ended |= error != SocketError.Success;
    }

    private void Read(TimeSpan wait)
    {
        if (socket.Poll(wait, SelectMode.SelectRead))
        {
            byte[] bytes = _buffer[..socket.Receive(_buffer, SocketFlags.None, out _)];
            _splitter.Feed(_tls?.Open(bytes) ?? bytes).ForEach(_messages.Enqueue);
            _ended |= bytes.Length == 0 || _tls is { IsClosed: true };
        }
    }
}
