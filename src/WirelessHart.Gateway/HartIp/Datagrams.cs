using Org.BouncyCastle.Tls;
using WirelessHart.Protocol;

namespace WirelessHart.Gateway.HartIp;

/// <summary>The datagrams between two ends, as the DTLS library wants them.</summary>
/// <param name="send">Sends one.</param>
/// <param name="receive">Waits so many milliseconds for one, and returns null if none came.</param>
/// <param name="suite">Gives the cipher suite, once one is agreed.</param>
internal sealed class Datagrams(Action<byte[]> send, Func<int, byte[]?> receive, Func<int>? suite = null)
    : DatagramTransport
{
    /// <summary>What an Ethernet frame holds.</summary>
    public const int Longest = 1500;

    private const int IPv6AndUdpHeaders = 48;

    // A record's header (RFC 6347 4.1).
    private const int VersionAt = 1;
    private const int EpochAt = 3;
    private const int LengthAt = 11;
    private const int HeaderLength = 13;
    private const int Dtls10 = 0xFEFF;
    private const int Dtls12 = 0xFEFD;

    /// <summary>Whether the library has ended the connection, as it does when the other end says so.</summary>
    public bool IsClosed { get; private set; }

    public int GetReceiveLimit() => Longest;

    public int GetSendLimit() => Longest - IPv6AndUdpHeaders;

    public int Receive(byte[] buf, int off, int len, int waitMillis) => Receive(buf.AsSpan(off, len), waitMillis);

    public int Receive(Span<byte> buffer, int waitMillis) =>
        IsClosed ? throw new IOException("it has closed the connection")
        : receive(waitMillis) is { } datagram && IsPlausible(datagram) && datagram.AsSpan().TryCopyTo(buffer)
            ? datagram.Length
        : -1;

    public void Send(byte[] buf, int off, int len) => Send(buf.AsSpan(off, len));

    public void Send(ReadOnlySpan<byte> buffer) => send(buffer.ToArray());

    public void Close() => IsClosed = true;

    // The library passes over a record with a wrong MAC, but ends the connection at one of a reserved version, or of a
    // length that the cipher cannot have made. Anybody could forge those. The least length is a nonce and a tag, or for
    // CBC an IV, a block and a MAC.
    private bool IsPlausible(byte[] datagram)
    {
        bool blocks = suite?.Invoke() == CipherSuite.TLS_PSK_WITH_AES_128_CBC_SHA256;
        for (int at = 0, length; at + HeaderLength <= datagram.Length; at += HeaderLength + length)
        {
            length = Bytes.ReadUInt16(datagram, at + LengthAt);
            bool fits = Bytes.ReadUInt16(datagram, at + EpochAt) == 0
                || (blocks ? length >= 64 && length % 16 == 0 : length >= 24);
            if (!fits || Bytes.ReadUInt16(datagram, at + VersionAt) is not (Dtls10 or Dtls12))
            {
                return false;
            }
        }

        return true;
    }
}
