using System.Net;
using System.Net.Sockets;
using System.Threading.Channels;

namespace WirelessHart.Gateway.HartIp;

/// <summary>A TCP connection with a queue of its own, so that a client that stops reading holds up nobody.</summary>
internal sealed class TcpPeer(Socket socket, CancellationToken stopping) : IHartIpPeer, IDisposable
{
    /// <summary>A client that leaves more messages unread than this, and the system's buffers, is cut off.</summary>
    public const int LongestQueue = 1024;

    private static readonly TimeSpan ClosingTime = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(10);

    private readonly Channel<byte[]> _outbox = Channel.CreateBounded<byte[]>(LongestQueue);
    private readonly CancellationTokenSource _ended = CancellationTokenSource.CreateLinkedTokenSource(stopping);
    private volatile bool _closed;

    public bool IsStream => true;

    public IPEndPoint Server { get; } = (IPEndPoint)socket.LocalEndPoint!;

    public IPEndPoint Client { get; } = (IPEndPoint)socket.RemoteEndPoint!;

    public void Send(byte[] message)
    {
        if (!_outbox.Writer.TryWrite(message))
        {
            Close();
        }
    }

    public void Close()
    {
        lock (_outbox)
        {
            if (!_closed)
            {
                _closed = true;
                _outbox.Writer.Complete();
                _ended.CancelAfter(ClosingTime);
            }
        }
    }

    /// <summary>Carries bytes both ways until either end closes.</summary>
    public async Task RunAsync(Func<byte[], Task> receive)
    {
        Task writing = UntilEnded(WriteAsync);
        await UntilEnded(() => ReadAsync(receive));
        await writing;
    }

    public void Dispose()
    {
        Close();
        socket.Dispose();
        _ended.Dispose();
    }

    private async Task UntilEnded(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (Exception problem) when (problem is SocketException or OperationCanceledException)
        {
            // The client has gone, or the server is stopping.
        }

        Close();
    }

    private async Task ReadAsync(Func<byte[], Task> receive)
    {
        socket.NoDelay = true;
        socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
        var buffer = new byte[HartIpMessage.MaxLength];
        while (await socket.ReceiveAsync(buffer, _ended.Token) is > 0 and var count && !_closed)
        {
            await receive(buffer[..count]);

            // No more requests are taken than the client takes responses.
            while (_outbox.Reader.Count > LongestQueue / 2)
            {
                await Task.Delay(Pause, _ended.Token);
            }
        }
    }

    private async Task WriteAsync()
    {
        await foreach (byte[] message in _outbox.Reader.ReadAllAsync(_ended.Token))
        {
            await socket.SendAsync(message, _ended.Token);
        }

        socket.Shutdown(SocketShutdown.Send);
    }
}
