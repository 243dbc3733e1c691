using System.Text;
using Org.BouncyCastle.Tls;

namespace WirelessHart.Gateway.HartIp;

/// <summary>
/// Leads DTLS records to their connections. Nothing is kept for a client until it has returned a cookie, which shows
/// that its address is its own (RFC 6347 4.2.1).
/// </summary>
/// <param name="server">Is used only through <paramref name="onGatewayThread"/>.</param>
/// <param name="onGatewayThread">Runs a step with the server's time, and is cancelled when that stops.</param>
internal sealed class DtlsClients(HartIpServer server, Func<Action<long>, Task> onGatewayThread) : IDisposable
{
    /// <summary>Of unfinished handshakes, the oldest makes way beyond this many.</summary>
    public const int MostHandshakes = 16;

    private readonly DtlsVerifier _verifier = new(PskTls.Crypto);
    private readonly List<DtlsPeer> _peers = [];
    private int _threads;

    public static bool IsRecord(byte[] datagram) =>
        datagram is [>= (byte)ContentType.change_cipher_spec and <= (byte)ContentType.application_data, 0xFE, ..];

    public void Receive(IHartIpPeer from, byte[] datagram)
    {
        if (datagram.Length > Datagrams.Longest)
        {
            return;
        }

        lock (_peers)
        {
            // A client that starts again from the same port keeps its old connection until the new one stands.
            List<DtlsPeer> own = _peers.FindAll(peer => peer.Wire.Equals(from));
            own.ForEach(peer => peer.Offer(datagram));
            if (own.TrueForAll(peer => peer.Key != null) && Verify(from, datagram) is { } request)
            {
                Start(new DtlsPeer(from), request);
            }
        }
    }

    public void Dispose()
    {
        lock (_peers)
        {
            _peers.ForEach(peer => peer.Close());
        }
    }

    private DtlsRequest? Verify(IHartIpPeer from, byte[] datagram)
    {
        try
        {
            byte[] address = Encoding.ASCII.GetBytes($"{from.Client}");
            return _verifier.VerifyRequest(address, datagram, 0, datagram.Length, new Datagrams(from.Send, _ => null));
        }
        catch (Exception problem) when (problem is ArgumentException or InvalidOperationException)
        {
            // The library passes over most bad hellos, but throws at a reserved version.
            return null;
        }
    }

    private void Start(DtlsPeer peer, DtlsRequest request)
    {
        // A thread that has made way lives on until the gateway has heard of it. The client repeats its hello.
        if (_threads >= HartIpServer.MostSessions + HartIpServer.MostWaiting + (2 * MostHandshakes))
        {
            peer.Dispose();
            return;
        }

        if (_peers.FindAll(other => other.Key == null) is { Count: >= MostHandshakes } and [var oldest, ..])
        {
            _peers.Remove(oldest);
            oldest.Close();
        }

        _peers.Add(peer);
        _threads++;
        new Thread(() => Serve(peer, request)) { IsBackground = true, Name = "DTLS client" }.Start();
    }

    private void Serve(DtlsPeer peer, DtlsRequest request)
    {
        void Tell(Action<long> step) => onGatewayThread(step).GetAwaiter().GetResult();

        try
        {
            if (!peer.Accept(request, server.Keys))
            {
                Tell(_ => server.Refuse(peer.Wire));
                return;
            }

            lock (_peers)
            {
                _peers.FindAll(other => other != peer && other.Wire.Equals(peer.Wire)).ForEach(other => other.Close());
            }

            Tell(now => server.Secure(peer.Wire, peer, now));
            peer.Run(message => Tell(now => server.Receive(peer, message, now)));
            Tell(_ => server.Disconnect(peer));
        }
        catch (OperationCanceledException)
        {
            // The server is stopping.
        }
        finally
        {
            lock (_peers)
            {
                _peers.Remove(peer);
                _threads--;
            }

            peer.Dispose();
        }
    }
}
