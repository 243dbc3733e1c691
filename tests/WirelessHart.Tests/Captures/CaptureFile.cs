using WirelessHart.Captures.Files;
using WirelessHart.Protocol;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Captures;

/// <summary>Writes frames in any of the forms that sniffers use.</summary>
internal sealed record CaptureFile(
    bool PcapNg = false, bool BigEndian = false, bool Nanoseconds = false, int LinkType = 283)
{
    public const string JoinKeyHex = "41424344414243444142434441424344";

    public static readonly byte[] JoinKey = Convert.FromHexString(JoinKeyHex);

    /// <summary>A SmartMesh manager joining two motes.</summary>
    public static string RealPath => Repository.Vector("smartmesh-two-motes.pcap");

    public static List<CapturedFrame> Real() => [.. CaptureReader.Read(RealPath)];

    public static IEnumerable<CapturedFrame> Read(byte[] file) => CaptureReader.Read(new MemoryStream(file), "test");

    public byte[] Write(IEnumerable<CapturedFrame> frames) => [.. Header(), .. frames.SelectMany(Record)];

    public byte[] Header()
    {
        byte[] section = [.. Word(0x1A2B3C4D), .. Half(1), .. Half(0), .. Word(-1), .. Word(-1)];
        byte[] classic = [.. Half(2), .. Half(4), .. new byte[8], .. Word(256), .. Word(LinkType)];
        return PcapNg
            ? [.. Block(0x0A0D0D0A, section), .. Interface()]
            : [.. Word(Nanoseconds ? 0xA1B23C4D : 0xA1B2C3D4), .. classic];
    }

    public byte[] Interface()
    {
        byte[] name = [.. Half(2), .. Half(5), .. "wpan0\0\0\0"u8];
        byte[] resolution = Nanoseconds ? [.. Half(9), .. Half(1), 9, 0, 0, 0] : [];
        return Block(1, [.. Half(LinkType), 0, 0, .. Word(256), .. name, .. resolution, .. Word(0)]);
    }

    public byte[] Block(long type, byte[] body)
    {
        byte[] padded = [.. body, .. new byte[-body.Length & 3]];
        return [.. Word(type), .. Word(padded.Length + 12), .. padded, .. Word(padded.Length + 12)];
    }

    public byte[] Record(CapturedFrame frame)
    {
        int crc = Crc16.Air(frame.Bytes, 0, frame.Bytes.Length) ^ (frame.CrcOk ? 0 : 1);
        byte[] data = LinkType == 230 ? frame.Bytes : [.. Tap(frame), .. frame.Bytes, (byte)crc, (byte)(crc >> 8)];
        byte[] lengths = [.. Word(data.Length), .. Word(data.Length)];
        long scale = Nanoseconds ? 1000 : 1, ticks = frame.Time * scale;
        return PcapNg
            ? Block(6, [.. Word(0), .. Word(ticks >> 32), .. Word(ticks), .. lengths, .. data])
            : [.. Word(frame.Time / Time.Second), .. Word(frame.Time % Time.Second * scale), .. lengths, .. data];
    }

    private byte[] Tap(CapturedFrame frame)
    {
        byte[] channel = frame.Channel is { } number ? [3, 0, 3, 0, (byte)number, 0, 0, 0] : [];
        byte[] asn = frame.Asn is { } slot ? [7, 0, 8, 0, .. BitConverter.GetBytes(slot)] : [];
        byte[] fields = [0, 0, 1, 0, 1, 0, 0, 0, .. channel, .. asn];
        return LinkType == 283 ? [0, 0, (byte)(4 + fields.Length), 0, .. fields] : [];
    }

    private byte[] Word(long value) =>
        InOrder([(byte)value, (byte)(value >> 8), (byte)(value >> 16), (byte)(value >> 24)]);

    private byte[] Half(int value) => InOrder([(byte)value, (byte)(value >> 8)]);

    private byte[] InOrder(byte[] littleEndian) => BigEndian ? [.. Enumerable.Reverse(littleEndian)] : littleEndian;
}
