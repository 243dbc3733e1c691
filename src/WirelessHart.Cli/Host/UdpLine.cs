using System.Net;
using System.Net.Sockets;
using Org.BouncyCastle.Tls;
using WirelessHart.Gateway.HartIp;

namespace WirelessHart.Cli.Host;

/// <summary>A client's datagrams, in the clear or inside DTLS.</summary>
internal sealed class UdpLine(IPEndPoint server, CancellationToken cancellation) : IHartIpLine
{
    private readonly Socket _socket = new(server.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
    private readonly byte[] _buffer = new byte[ushort.MaxValue];
    private IPEndPoint _server = server;
    private bool _answered;
    private DtlsTransport? _dtls;

    public bool IsLossy => true;

    public void Send(HartIpMessage message)
    {
        if (_dtls == null)
        {
            Write(message.Emit());
        }
        else
        {
            _dtls.Send(message.Emit());
        }
    }

    public HartIpMessage? Receive(TimeSpan wait)
    {
        // To the library, no time at all means for ever.
        int milliseconds = Math.Max(1, (int)wait.TotalMilliseconds);
        if (_dtls == null)
        {
            return HartIpMessage.Parse(Read(milliseconds));
        }

        var record = new byte[Datagrams.Longest];
        return HartIpMessage.Parse(record.AsSpan(0, Math.Max(0, _dtls.Receive(record, milliseconds))));
    }

    public bool Secure(HostKey key, TimeSpan patience)
    {
        try
        {
            var client = new PskTls.Client(key, datagrams: true, (int)patience.TotalMilliseconds);
            _dtls = new DtlsClientProtocol().Connect(client, new Datagrams(Write, Read, client.Suite));
        }
        catch (IOException)
        {
            cancellation.ThrowIfCancellationRequested();
        }

        return _dtls != null;
    }

    public void Dispose()
    {
        _dtls?.Close();
        _socket.Dispose();
    }

    private void Write(byte[] datagram)
    {
        try
        {
            _socket.SendTo(datagram, _server);
        }
        catch (SocketException problem)
        {
            throw new IOException(problem.Message, problem);
        }
    }

    private byte[]? Read(int milliseconds)
    {
        EndPoint sender = _server;
        if (!_socket.Poll(TimeSpan.FromMilliseconds(milliseconds), SelectMode.SelectRead))
        {
            cancellation.ThrowIfCancellationRequested();
            return null;
        }

        int length = _socket.ReceiveFrom(_buffer, ref sender);
        var from = (IPEndPoint)sender;
        if (!from.Address.Equals(_server.Address) || (_answered && from.Port != _server.Port))
        {
            return null;
        }

        // A server may answer from the port that it has set aside for the session (SPEC-085 10.4.1).
        (_server, _answered) = (from, true);
        return _buffer[..length];
    }
}
