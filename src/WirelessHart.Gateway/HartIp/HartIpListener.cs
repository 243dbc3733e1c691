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
    /// <summary>SPEC-085 10.1.2.</summary>
    public const int WellKnownPort = 5094;

    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(100);

    // Listeners that share a server must give it the same time.
    private static readonly Stopwatch Clock = Stopwatch.StartNew();

    private readonly HartIpServer _server;
    private readonly Action<Action> _post;
    private readonly Socket _tcp;
    private readonly UdpPort _udp;
    private readonly DtlsClients? _dtls;
    private readonly Lock _posting = new();
    private readonly CancellationTokenSource _stop = new();
    private readonly CancellationToken _stopping;
    private readonly ConcurrentQueue<Task> _running = [];

    /// <summary>Listens, and has <paramref name="post"/> run the server's work on the gateway's thread.</summary>
    /// <exception cref="SocketException">The address cannot be used.</exception>
    public HartIpListener(HartIpServer server, IPEndPoint address, Action<Action> post)
    {
        (_server, _post, _stopping) = (server, post, _stop.Token);
        (_tcp, _udp) = Bind(address);
        _dtls = server.Keys.Count > 0 ? new DtlsClients(server, OnGatewayThread) : null;
        Repeat(AcceptAsync);
        Repeat(TickAsync);
        _udp.Start(Repeat, ReceiveAsync, _stopping);
    }

    public IPEndPoint Address => (IPEndPoint)_tcp.LocalEndPoint!;

    public void Dispose()
    {
        lock (_posting)
        {
            _stop.Cancel();
        }

        while (_running.TryDequeue(out Task? loop))
        {
            loop.GetAwaiter().GetResult();
        }

        _dtls?.Dispose();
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

    private Task OnGatewayThread(Action<long> action)
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_posting)
        {
            _stopping.ThrowIfCancellationRequested();
            _post(() =>
            {
                action((long)Clock.Elapsed.TotalMicroseconds);
                done.SetResult();
            });
        }

        return done.Task.WaitAsync(_stopping);
    }

    private async Task TickAsync()
    {
        await Task.Delay(Tick, _stopping);
        await OnGatewayThread(_server.Poll);
    }

    private async Task ReceiveAsync(UdpPeer peer, byte[] datagram)
    {
        if (DtlsClients.IsRecord(datagram))
        {
            _dtls?.Receive(peer, datagram);
        }
        else if (HartIpMessage.Parse(datagram) is { } message)
        {
            await OnGatewayThread(now => _server.Receive(peer, message, now));
        }
    }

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
            var connection = new Connection(peer, _server);
            using (peer)
            {
                await OnGatewayThread(now => _server.Connect(connection, now));
                connected.SetResult();
                await peer.RunAsync(bytes => OnGatewayThread(now => connection.Feed(bytes, now)));
            }

            await OnGatewayThread(_ => _server.Disconnect(connection));
        }
        catch (OperationCanceledException)
        {
            // The server is stopping.
        }
    }
}
