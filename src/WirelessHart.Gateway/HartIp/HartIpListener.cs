using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace WirelessHart.Gateway.HartIp;

/// <summary>
/// The TCP and UDP sockets of a <see cref="HartIpServer"/>. Each reader waits until the gateway's thread has dealt with
/// what it handed over, so no client can fill that thread's inbox.
/// </summary>
internal sealed class HartIpListener : IDisposable
{
    private const int LongestDatagram = 65536;
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(100);

    private readonly HartIpServer _server;
    private readonly Action<Action> _post;
    private readonly Socket _tcp;
    private readonly Socket _udp;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly CancellationTokenSource _stop = new();
    private readonly CancellationToken _stopping;
    private readonly Task _running;

    /// <summary>Listens, and has <paramref name="post"/> run the server's work on the gateway's thread.</summary>
    /// <exception cref="SocketException">The address cannot be used.</exception>
    public HartIpListener(HartIpServer server, IPEndPoint address, Action<Action> post)
    {
        (_server, _post, _stopping) = (server, post, _stop.Token);
        (_tcp, _udp) = Bind(address);
        _running = Task.WhenAll(
            Repeat(AcceptAsync), Repeat(ReceiveAsync(new byte[LongestDatagram])), Repeat(TickAsync));
    }

    public IPEndPoint Address => (IPEndPoint)_tcp.LocalEndPoint!;

    private long Now => (long)_clock.Elapsed.TotalMicroseconds;

    public void Dispose()
    {
        lock (_clock)
        {
            _stop.Cancel();
        }

        _running.GetAwaiter().GetResult();
        _tcp.Dispose();
        _udp.Dispose();
        _stop.Dispose();
    }

    // For port 0, the number that the system chooses for TCP may happen to be taken for UDP.
    private static (Socket Tcp, Socket Udp) Bind(IPEndPoint address)
    {
        for (int triesLeft = address.Port == 0 ? 10 : 0; ; triesLeft--)
        {
            var tcp = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            var udp = new Socket(address.AddressFamily, SocketType.Dgram, ProtocolType.Udp) { Blocking = false };
            try
            {
                tcp.Bind(address);
                udp.Bind(tcp.LocalEndPoint!);
                tcp.Listen();
                return (tcp, udp);
            }
            catch (SocketException)
            {
                tcp.Dispose();
                udp.Dispose();
                if (triesLeft == 0)
                {
                    throw;
                }
            }
        }
    }

    private Task Repeat(Func<Task> step) => Task.Run(async () =>
    {
        while (!_stopping.IsCancellationRequested)
        {
            try
            {
                await step();
            }
            catch (Exception problem) when (problem is SocketException or OperationCanceledException)
            {
                // One client's trouble, or a passing lack of descriptors.
                await Task.Delay(1, CancellationToken.None);
            }
        }
    }, CancellationToken.None);

    private Task OnGatewayThread(Action action)
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_clock)
        {
            _stopping.ThrowIfCancellationRequested();
            _post(() =>
            {
                action();
                done.SetResult();
            });
        }

        return done.Task.WaitAsync(_stopping);
    }

    private async Task TickAsync()
    {
        await Task.Delay(Tick, _stopping);
        await OnGatewayThread(() => _server.Poll(Now));
    }

    private Func<Task> ReceiveAsync(byte[] buffer) => async () =>
    {
        SocketReceiveFromResult datagram = await _udp.ReceiveFromAsync(buffer, _udp.LocalEndPoint!, _stopping);
        if (HartIpMessage.Parse(buffer.AsSpan(0, datagram.ReceivedBytes)) is { } message)
        {
            await OnGatewayThread(() => _server.Receive(new UdpPeer(_udp, datagram.RemoteEndPoint), message, Now));
        }
    };

    private async Task AcceptAsync()
    {
        var peer = new TcpPeer(await _tcp.AcceptAsync(_stopping), _stopping);
        var connected = new TaskCompletionSource();
        _ = ServeAsync(peer, connected);
        await connected.Task.WaitAsync(_stopping);
    }

    private async Task ServeAsync(TcpPeer peer, TaskCompletionSource connected)
    {
        try
        {
            using (peer)
            {
                await OnGatewayThread(() => _server.Connect(peer, Now));
                connected.SetResult();
                await peer.RunAsync(messages =>
                    OnGatewayThread(() => messages.ForEach(message => _server.Receive(peer, message, Now))));
            }

            await OnGatewayThread(() => _server.Disconnect(peer));
        }
        catch (OperationCanceledException)
        {
            // The server is stopping.
        }
    }
}
