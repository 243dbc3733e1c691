using System.Collections.Concurrent;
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
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(100);

    private readonly HartIpServer _server;
    private readonly Action<Action> _post;
    private readonly Socket _tcp;
    private readonly UdpPort _udp;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly CancellationTokenSource _stop = new();
    private readonly CancellationToken _stopping;
    private readonly ConcurrentQueue<Task> _running = [];

    /// <summary>Listens, and has <paramref name="post"/> run the server's work on the gateway's thread.</summary>
    /// <exception cref="SocketException">The address cannot be used.</exception>
    public HartIpListener(HartIpServer server, IPEndPoint address, Action<Action> post)
    {
        (_server, _post, _stopping) = (server, post, _stop.Token);
        (_tcp, _udp) = Bind(address);
        Repeat(AcceptAsync);
        Repeat(TickAsync);
        _udp.Start(Repeat, ReceiveAsync, _stopping);
    }

    public IPEndPoint Address => (IPEndPoint)_tcp.LocalEndPoint!;

    private long Now => (long)_clock.Elapsed.TotalMicroseconds;

    public void Dispose()
    {
        lock (_clock)
        {
            _stop.Cancel();
        }

        while (_running.TryDequeue(out Task? loop))
        {
            loop.GetAwaiter().GetResult();
        }

        _tcp.Dispose();
        _udp.Dispose();
        _stop.Dispose();
    }

    // For port 0, the number that the system chooses for TCP may happen to be taken for UDP.
    private static (Socket Tcp, UdpPort Udp) Bind(IPEndPoint address)
    {
        for (int triesLeft = address.Port == 0 ? 10 : 0; ; triesLeft--)
        {
            var tcp = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                tcp.Bind(address);
                tcp.Listen();
                return (tcp, new UdpPort((IPEndPoint)tcp.LocalEndPoint!));
            }
            catch (SocketException)
            {
                tcp.Dispose();
                if (triesLeft == 0)
                {
                    throw;
                }
            }
        }
    }

    private void Repeat(Func<Task> step) => _running.Enqueue(Task.Run(async () =>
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
    }, CancellationToken.None));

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

    private Task ReceiveAsync(UdpPeer peer, byte[] datagram) => HartIpMessage.Parse(datagram) is { } message
        ? OnGatewayThread(() => _server.Receive(peer, message, Now))
        : Task.CompletedTask;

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
