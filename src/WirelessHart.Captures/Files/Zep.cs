using System.Buffers.Binary;

namespace WirelessHart.Captures.Files;

/// <summary>The ZigBee Encapsulation Protocol, in which sniffers send their frames over UDP, to any port.</summary>
internal static class Zep
{
    private const int Udp = 17;
    private const int UdpHeaderLength = 8;
    private const int DataMessage = 1;

    /// <summary>Returns null if the IP packet is anything else.</summary>
    public static SniffedFrame? FromIp(ReadOnlySpan<byte> packet, SniffedFrame found)
    {
        // An IPv4 fragment other than the first has no UDP header.
        int udpAt = packet switch
        {
            [>= 0x45 and <= 0x4F, _, _, _, _, _, 0 or 0x20 or 0x40, 0, _, Udp, ..] => 4 * (packet[0] & 0x0F),
            [>= 0x60 and <= 0x6F, _, _, _, _, _, Udp, ..] => 40,
            _ => packet.Length,
        };
        ReadOnlySpan<byte> zep = packet[Math.Min(packet.Length, udpAt + UdpHeaderLength)..];
        (int channelAt, int headerLength) = zep switch
        {
            [(byte)'E', (byte)'X', 1, ..] => (3, 16),
            [(byte)'E', (byte)'X', 2 or 3, DataMessage, ..] => (4, 32),
            _ => (0, int.MaxValue),
        };
        if (zep.Length < headerLength)
        {
            return null;
        }

        // The channel is followed by the sniffer's id and its mode, and the header ends with the frame's length.
        found = found with
        {
            Frame = found.Frame with { Channel = LinkLayer.ChannelOrNull(zep[channelAt]) },
            Sniffer = found.Sniffer ^ (BinaryPrimitives.ReadUInt16BigEndian(zep[(channelAt + 1)..]) << 16),
        };
        int length = zep[headerLength - 1] & 0x7F;
        ReadOnlySpan<byte> frame = zep[headerLength..Math.Min(zep.Length, headerLength + length)];
        return LinkLayer.Bare(
            frame, length - frame.Length, zep[channelAt + 3] == 0 ? Trailer.Status : Trailer.Crc, found);
    }
}
