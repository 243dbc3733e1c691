using System.Net;
using System.Net.Sockets;

namespace WirelessHart.Simulation.Live;

/// <summary>A serial line on a loopback TCP port. It has one client; a new one takes the place of the old.</summary>
internal sealed class TcpPort : IOutsidePort
{
    private const int PatienceMicroseconds = 50_000;

    private readonly TcpListener _listener;
    private readonly Lock _gate = new();
    private Socket? _client;

    /// <exception cref="SocketException">The port is taken.</exception>
    public TcpPort(int port)
    {
        _listener = new TcpListener(IPAddress.Loopback, port);
        _listener.Start();
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public int Read(byte[] buffer)
    {
        List<Socket> ready = _client == null ? [_listener.Server] : [_client, _listener.Server];
        Socket.Select(ready, null, null, PatienceMicroseconds);
        if (ready is [Socket client, ..] && client == _client)
        {
            int count = client.Receive(buffer, 0, buffer.Length, SocketFlags.None, out SocketError error);
            if (count == 0 && error != SocketError.WouldBlock)
            {
                Replace(null);
            }

            return count;
        }

        if (ready.Count > 0)
        {
            Accept();
        }

        return 0;
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        lock (_gate)
        {
            _client?.Send(bytes, SocketFlags.None, out _);
        }
    }

    public void Dispose()
    {
        Replace(null);
        _listener.Dispose();
    }

    private void Accept()
    {
        try
        {
            Socket client = _listener.AcceptSocket();
            Replace(client);
        }
        catch (SocketException)
        {
            // The client has gone again already.
            Replace(null);
        }
    }

    private void Replace(Socket? client)
    {
        lock (_gate)
        {
            _client?.Dispose();
            _client = client;
            client?.Blocking = false;
            client?.NoDelay = true;
        }
    }
}
