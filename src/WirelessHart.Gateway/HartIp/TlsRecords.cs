using Org.BouncyCastle.Tls;

namespace WirelessHart.Gateway.HartIp;

/// <summary>
/// One end of a TLS connection, without the socket: bytes are passed in, and leave through a callback.
/// </summary>
internal sealed class TlsRecords
{
    private readonly TlsProtocol _protocol;
    private readonly Action<byte[]> _send;

    public TlsRecords(PskTls.Server server, Action<byte[]> send)
    {
        var protocol = new TlsServerProtocol();
        (_protocol, _send) = (protocol, send);
        protocol.Accept(server);
    }

    public TlsRecords(PskTls.Client client, Action<byte[]> send)
    {
        var protocol = new TlsClientProtocol();
        (_protocol, _send) = (protocol, send);
        Run(() => protocol.Connect(client));
    }

    public bool IsOpen => _protocol is { IsHandshaking: false, IsClosed: false };

    /// <summary>Whether either end has closed it, or it has failed.</summary>
    public bool IsClosed => _protocol.IsClosed;

    /// <summary>Takes bytes from the wire, and returns what they complete of the other end's data.</summary>
    public byte[] Open(byte[] received)
    {
        Run(() => _protocol.OfferInput(received));
        var data = new byte[_protocol.GetAvailableInputBytes()];
        _protocol.ReadInput(data, 0, data.Length);
        return data;
    }

    public void Send(byte[] data) => Run(() => _protocol.WriteApplicationData(data));

    public void Close() => Run(_protocol.Close);

    private void Run(Action step)
    {
        try
        {
            if (!IsClosed)
            {
                step();
            }
        }
        catch (IOException)
        {
            // The library has closed the connection, and left an alert to send.
        }

        var output = new byte[_protocol.GetAvailableOutputBytes()];
        if (_protocol.ReadOutput(output, 0, output.Length) > 0)
        {
            _send(output);
        }
    }
}
