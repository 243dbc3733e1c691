using System.IO.Compression;
using WirelessHart.Captures.Files;
using WirelessHart.Protocol;

namespace WirelessHart.Tests.Captures;

/// <summary>Wraps frames as sniffers do. Wireshark checks these layouts, except that of PSD.</summary>
internal static class Wrappers
{
    private static readonly byte[] Macs = [2, 0, 0, 0, 0, 1, 2, 0, 0, 0, 0, 2];

    /// <summary>The forms that Wireshark knows: a name, the link type and the record.</summary>
    public static (string Name, int LinkType, Func<CapturedFrame, byte[]> Wrap)[] Known =>
    [
        ("PHY header", 215, frame => [0, 0, 0, 0, 0xA7, (byte)(frame.Bytes.Length + 2), .. WithCrc(frame)]),
        ("PPI", 192, frame => Ppi(195, WithCrc(frame))),
        ("ZEP 2", 1, frame => [.. Macs, 8, 0, .. Ipv4(Zep2(WithCrc(frame), crc: true)), 0, 0]),
        ("ZEP 2 with status", 1, frame => [.. Macs, 8, 0, .. Ipv4(Zep2(WithStatus(frame), crc: false))]),
        ("ZEP 1 in a VLAN", 1, frame => [.. Macs, 0x81, 0, 0, 5, 8, 0, .. Ipv4(Zep1(WithCrc(frame)))]),
        ("ZEP over IPv6", 101, frame => Ipv6(Zep2(WithCrc(frame), crc: true))),
        ("ZEP on loopback", 0, frame => [2, 0, 0, 0, .. Ipv4(Zep2(WithCrc(frame), crc: true))]),
        ("ZEP, cooked", 113, frame => [0, 0, 3, 4, .. new byte[10], 8, 0, .. Ipv4(Zep2(WithCrc(frame), crc: true))]),
        ("cooked", 113, frame => [0, 3, 3, 0x25, .. new byte[10], 0, 0xF6, .. WithCrc(frame)]),
        ("cooked 2", 276, frame => [0, 0xF6, 0, 0, 0, 0, 0, 1, 3, 0x25, 3, .. new byte[9], .. WithCrc(frame)]),
    ];

    public static byte[] WithCrc(CapturedFrame frame) =>
        [.. frame.Bytes, .. Little(Crc16.Air(frame.Bytes, 0, frame.Bytes.Length) ^ (frame.CrcOk ? 0 : 1), 2)];

    public static byte[] WithStatus(CapturedFrame frame) => [.. frame.Bytes, 0xF4, (byte)(frame.CrcOk ? 0xEA : 0x6A)];

    public static byte[] Pcap(int linkType, IEnumerable<CapturedFrame> frames, Func<CapturedFrame, byte[]> wrap) =>
    [
        .. new CaptureFile(LinkType: linkType).Header(),
        .. frames.SelectMany(frame => new CaptureFile(LinkType: 230).Record(frame with { Bytes = wrap(frame) })),
    ];

    /// <summary>A file of TI's sniffer, whose records have this size and these bytes before the frame.</summary>
    public static byte[] Psd(IEnumerable<CapturedFrame> frames, int size, Func<byte, byte[]> lengthField) =>
    [
        .. frames.SelectMany(frame => ((byte[])
        [
            3, .. Little(frame.Number, 4), .. Little(frame.Time * 32, 8),
            .. lengthField((byte)(frame.Bytes.Length + 2)), .. WithStatus(frame), .. new byte[size],
        ])[..size]),
    ];

    public static byte[] Gzip(byte[] file)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(file);
        }

        return packed.ToArray();
    }

    private static byte[] Ppi(int linkType, byte[] frame) =>
    [
        0, 0, 32, 0, .. Little(linkType, 4), 2, 0, 20, 0, .. new byte[12], .. Little(2405, 2), 0, 0, 0, 0, 0xBE, 0,
        .. frame,
    ];

    private static byte[] Zep1(byte[] frame) =>
        [.. "EX"u8, 1, 11, 0, 1, 1, 200, .. new byte[7], (byte)frame.Length, .. frame];

    private static byte[] Zep2(byte[] frame, bool crc) =>
        [.. "EX"u8, 2, 1, 11, 0, 1, (byte)(crc ? 1 : 0), 200, .. new byte[22], (byte)frame.Length, .. frame];

    private static byte[] Udp(byte[] data) => [0x45, 0x5A, 0x45, 0x5A, 0, (byte)(8 + data.Length), 0, 0, .. data];

    private static byte[] Ipv4(byte[] data) =>
        [0x45, 0, 0, (byte)(28 + data.Length), 0, 0, 0x40, 0, 64, 17, 0, 0, 127, 0, 0, 1, 127, 0, 0, 1, .. Udp(data)];

    private static byte[] Ipv6(byte[] data) =>
        [0x60, 0, 0, 0, 0, (byte)(8 + data.Length), 17, 64, .. new byte[15], 1, .. new byte[15], 1, .. Udp(data)];

    private static byte[] Little(long value, int length) => BitConverter.GetBytes(value)[..length];
}
