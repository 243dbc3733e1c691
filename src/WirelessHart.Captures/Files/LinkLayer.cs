using System.Buffers.Binary;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Captures.Files;

/// <summary>Takes an 802.15.4 frame out of a pcap record, whichever link type wraps it.</summary>
internal static class LinkLayer
{
    public const int WithCrc = 195;
    public const int WithoutCrc = 230;
    public const int Tap = 283;

    // The fields of a TAP header, which is little-endian in a file of either byte order.
    public const int TapCrcType = 0;
    public const int TapRss = 1;
    public const int TapChannel = 3;
    public const int TapAsn = 7;

    // The other link types, as tcpdump.org numbers them.
    private const int BsdLoopback = 0;
    private const int Ethernet = 1;
    private const int RawIp = 101;
    private const int OpenBsdLoopback = 108;
    private const int LinuxCooked = 113;
    private const int FirstPrivate = 147;
    private const int LastPrivate = 162;
    private const int Ppi = 192;
    private const int WithPhyHeader = 215;
    private const int RawIpv4 = 228;
    private const int RawIpv6 = 229;
    private const int LinuxCooked2 = 276;

    private const int PhyHeaderLength = 6;
    private const int TapHeaderLength = 4;
    private const int PpiHeaderLength = 8;
    private const long AsnMask = (1L << 40) - 1;

    /// <summary>Returns null if the record holds something else.</summary>
    /// <param name="linkType">The record's link type.</param>
    /// <param name="record">Its bytes.</param>
    /// <param name="missing">How many more it had on the wire.</param>
    /// <param name="found">What is known of the frame so far.</param>
    public static SniffedFrame? Unwrap(int linkType, ReadOnlySpan<byte> record, long missing, SniffedFrame found) =>
        linkType switch
        {
            WithCrc => Bare(record, missing, Trailer.Crc, found),
            WithoutCrc => Bare(record, missing, Trailer.None, found),
            WithPhyHeader => Bare(Skip(record, PhyHeaderLength), missing, Trailer.Crc, found),
            >= FirstPrivate and <= LastPrivate => Bare(record[PrivateHeader(record)..], missing, Trailer.Crc, found),
            Tap => UnwrapTap(record, missing, found),
            Ppi => UnwrapPpi(record, missing, found),
            Ethernet => UnwrapTyped(record, typeAt: 12, headerLength: 14, missing, found),
            LinuxCooked => UnwrapTyped(record, typeAt: 14, headerLength: 16, missing, found),
            LinuxCooked2 => UnwrapTyped(record, typeAt: 0, headerLength: 20, missing, found),
            BsdLoopback or OpenBsdLoopback => Zep.FromIp(Skip(record, 4), found),
            RawIp or RawIpv4 or RawIpv6 => Zep.FromIp(record, found),
            _ => null,
        };

    public static SniffedFrame Bare(ReadOnlySpan<byte> bytes, long missing, Trailer declared, SniffedFrame found)
    {
        // Sniffers that drop the CRC may still count it in the original length.
        long kept = missing <= 0 ? bytes.Length : bytes.Length + missing - Dlpdu.CrcLength;
        return kept < 0 || kept > bytes.Length
            ? Defective(found, "the capture holds only part of the frame; raise the snapshot length")
            : found with
            {
                Frame = found.Frame with { Bytes = bytes[..(int)kept].ToArray() },
                Declared = missing > 0 ? Trailer.Removed : declared,
            };
    }

    public static int? ChannelOrNull(int channel) => channel is >= 11 and <= 26 ? channel : null;

    private static SniffedFrame Defective(SniffedFrame found, string defect) =>
        found with { Frame = found.Frame with { Defect = defect }, Declared = Trailer.Removed };

    private static ReadOnlySpan<byte> Skip(ReadOnlySpan<byte> bytes, int count) =>
        bytes[Math.Min(count, bytes.Length)..];

    // A private link type may have a header of its own. The frame then starts where its CRC comes out right.
    private static int PrivateHeader(ReadOnlySpan<byte> record)
    {
        for (int at = Math.Max(0, record.Length - Dlpdu.MaxLength - Dlpdu.CrcLength); at < record.Length; at++)
        {
            if (record[at] == Dlpdu.FirstByte && TrailerFinder.EndsInCrc(record[at..].ToArray()))
            {
                return at;
            }
        }

        return 0;
    }

    private static SniffedFrame? UnwrapTyped(
        ReadOnlySpan<byte> record, int typeAt, int headerLength, long missing, SniffedFrame found)
    {
        const int Ipv4 = 0x0800, Ipv6 = 0x86DD, Vlan = 0x8100, OuterVlan = 0x88A8, Linux154 = 0x00F6, Over154 = 0x809A;
        for (; record.Length >= headerLength; (typeAt, headerLength) = (headerLength + 2, headerLength + 4))
        {
            int type = BinaryPrimitives.ReadUInt16BigEndian(record[typeAt..]);
            if (type is not (Vlan or OuterVlan))
            {
                return type switch
                {
                    Ipv4 or Ipv6 => Zep.FromIp(record[headerLength..], found),
                    Linux154 or Over154 => Bare(record[headerLength..], missing, Trailer.Crc, found),
                    _ => null,
                };
            }
        }

        return null;
    }

    // KillerBee writes the frequency and the signal level into PPI's field for 802.11.
    private static SniffedFrame? UnwrapPpi(ReadOnlySpan<byte> record, long missing, SniffedFrame found)
    {
        const int CommonField = 2, CommonLength = 20;
        int end = record.Length >= PpiHeaderLength ? BinaryPrimitives.ReadUInt16LittleEndian(record[2..]) : 0;
        if (end < PpiHeaderLength || end > record.Length)
        {
            return Defective(found, "the record's PPI header is malformed");
        }

        int padding = (record[1] & 1) == 0 ? 0 : 3;
        for (int at = PpiHeaderLength; at + 4 + CommonLength <= end;)
        {
            if (BinaryPrimitives.ReadUInt16LittleEndian(record[at..]) == CommonField)
            {
                int megahertz = BinaryPrimitives.ReadUInt16LittleEndian(record[(at + 16)..]);
                var level = (sbyte)record[at + 22];
                found = found with
                {
                    Frame = found.Frame with
                    {
                        Channel = ChannelOrNull((megahertz - 2350) / 5),
                        Rss = level is 0 or sbyte.MinValue ? null : level,
                    },
                };
            }

            at += 4 + ((BinaryPrimitives.ReadUInt16LittleEndian(record[(at + 2)..]) + padding) & ~padding);
        }

        int inner = BinaryPrimitives.ReadInt32LittleEndian(record[4..]);
        return inner == Ppi ? null : Unwrap(inner, record[end..], missing, found);
    }

    private static SniffedFrame UnwrapTap(ReadOnlySpan<byte> record, long missing, SniffedFrame found)
    {
        (CapturedFrame frame, int crcLength) = (found.Frame, 0);
        if (!ReadTap(ref record, ref frame, ref crcLength))
        {
            return Defective(found, "the record's TAP header is malformed");
        }

        found = found with { Frame = frame };
        return crcLength > Dlpdu.CrcLength && record.Length >= crcLength && missing == 0
            ? Bare(record[..^crcLength], 0, Trailer.Removed, found)
            : Bare(record, missing, crcLength == 0 ? Trailer.None : Trailer.Crc, found);
    }

    private static bool ReadTap(ref ReadOnlySpan<byte> record, ref CapturedFrame frame, ref int crcLength)
    {
        int end = record.Length >= TapHeaderLength ? BinaryPrimitives.ReadUInt16LittleEndian(record[2..]) : 0;
        if (end < TapHeaderLength || end > record.Length || record[0] != 0)
        {
            return false;
        }

        for (int at = TapHeaderLength; at + 4 <= end;)
        {
            int type = BinaryPrimitives.ReadUInt16LittleEndian(record[at..]);
            int length = BinaryPrimitives.ReadUInt16LittleEndian(record[(at + 2)..]);
            if (at + 4 + length > end)
            {
                return false;
            }

            ReadOnlySpan<byte> value = record.Slice(at + 4, length);
            at += 4 + ((length + 3) & ~3);
            switch (type, length)
            {
                case (TapCrcType, >= 1) when value[0] <= 2:
                    crcLength = 2 * value[0];
                    break;
                case (TapRss, 4) when BinaryPrimitives.ReadSingleLittleEndian(value) is var rss && float.IsFinite(rss):
                    frame = frame with { Rss = rss };
                    break;
                case (TapChannel, >= 2):
                    frame = frame with { Channel = BinaryPrimitives.ReadUInt16LittleEndian(value) };
                    break;
                case (TapAsn, 8):
                    frame = frame with { Asn = BinaryPrimitives.ReadInt64LittleEndian(value) & AsnMask };
                    break;
            }
        }

        record = record[end..];
        return true;
    }
}
