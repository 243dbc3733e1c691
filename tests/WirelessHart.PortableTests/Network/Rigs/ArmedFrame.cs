using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol;

namespace WirelessHart.PortableTests.Network.Rigs;

/// <summary>The body of an Arm record (boards/nrf52840-radio/protocol.md).</summary>
internal sealed class ArmedFrame(byte[] body)
{
    public const int Advertise = 1;
    public const int KeepAlive = 2;
    public const int Disconnect = 3;
    public const int Data = 7;

    private const int PeersAt = 14;

    public int Tag => Bytes.ReadUInt16(body, 0);

    public int Type => body[2] & 0x0F;

    public int Priority => body[2] >> 4;

    public int Rank => body[3];

    public int Flags => body[8];

    public int Interval => Bytes.ReadUInt16(body, 11);

    /// <summary>Where the frame goes first: its first peer, or else the end of its destination.</summary>
    public int Target => Bytes.ReadUInt16(body, body[13] > 0 ? PeersAt : PayloadAt - 2);

    /// <summary>The peers; then, if it may use open cells, "&gt;", their types and the destination.</summary>
    public string Hop => Hex.Format(body, PeersAt, 2 * body[13])
        + (body[9] == 0 ? "" : ">" + Hex.Format(body, 9, 1) + Destination);

    /// <summary>The only superframe whose open cells it may use, or −1.</summary>
    public int Superframe => (Flags & 0x10) != 0 ? body[10] : -1;

    public byte[] Payload => Bytes.Slice(body, PayloadAt, body.Length - PayloadAt);

    private string Destination => Hex.Format(body, DestinationAt, PayloadAt - DestinationAt);

    private int DestinationAt => PeersAt + (2 * body[13]);

    private int PayloadAt => DestinationAt + ((Flags & 0x01) != 0 ? 8 : 2);
}
