using System.Buffers.Binary;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Captures.Files;

/// <summary>Takes the frame out of a capture record, for the three link types that hold 802.15.4.</summary>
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

    private const int TapHeaderLength = 4;
    private const long AsnMask = (1L << 40) - 1;

    public static bool IsWireless(int linkType) => linkType is WithCrc or WithoutCrc or Tap;

    public static CapturedFrame Unwrap(
        int linkType, long number, long time, ReadOnlySpan<byte> record, long originalLength)
    {
        var frame = new CapturedFrame(number, time, []);
        long missing = Math.Max(0, originalLength - record.Length);
        int crcLength = linkType == WithCrc ? Dlpdu.CrcLength : 0;
        if (linkType == Tap && !ReadTap(ref record, ref frame, ref crcLength))
        {
            return frame with { Defect = "the record's TAP header is malformed" };
        }

        // Sniffers that drop the CRC may still count it in the original length.
        if (missing > crcLength || record.Length < crcLength)
        {
            return frame with { Defect = "the capture holds only part of the frame; raise the snapshot length" };
        }

        byte[] bytes = record[..^(int)(crcLength - missing)].ToArray();
        bool crcOk = crcLength != Dlpdu.CrcLength || missing > 0
            || Crc16.Air(bytes, 0, bytes.Length) == BinaryPrimitives.ReadUInt16LittleEndian(record[^crcLength..]);
        return frame with { Bytes = bytes, CrcOk = crcOk };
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
