using System.Buffers.Binary;
using WirelessHart.Protocol;

namespace WirelessHart.Captures.Files;

/// <summary>The blocks of a pcapng file. Packets that hold no 802.15.4 frame are only counted.</summary>
internal sealed class PcapNgReader(CaptureInput input)
{
    public const uint SectionHeader = 0x0A0D0D0A;

    private const uint InterfaceDescription = 1;
    private const uint ObsoletePacket = 2;
    private const uint SimplePacket = 3;
    private const uint EnhancedPacket = 6;
    private const uint ByteOrderMagic = 0x1A2B3C4D;
    private const int ResolutionOption = 9;
    private const int PacketHeaderLength = 20;

    // The type, and the length before and after the body.
    private const int BlockOverhead = 12;

    private readonly List<(int LinkType, UInt128 TicksPerSecond)> _interfaces = [];
    private long _time;

    public IEnumerable<SniffedFrame> Read()
    {
        while (input.ReadHeader(sizeof(uint)) is { IsEmpty: false } type)
        {
            if (ReadBlock(input.UInt32(type)) is { } frame)
            {
                yield return frame;
            }
        }

        input.RequireFrames();
    }

    private SniffedFrame? ReadBlock(uint type)
    {
        if (type == SectionHeader)
        {
            BeginSection();
            return null;
        }

        ReadOnlySpan<byte> body = ReadBody(input.UInt32(input.Read(sizeof(uint))), alreadyRead: 0);
        switch (type)
        {
            case InterfaceDescription when body.Length >= 8:
                AddInterface(input.UInt16(body), options: body[8..]);
                return null;
            case EnhancedPacket or ObsoletePacket when body.Length >= PacketHeaderLength:
                long captured = input.UInt32(body[12..]);
                return Packet(
                    source: type == EnhancedPacket ? input.UInt32(body) : input.UInt16(body),
                    ticks: ((ulong)input.UInt32(body[4..]) << 32) | input.UInt32(body[8..]),
                    captured <= body.Length - PacketHeaderLength
                        ? body.Slice(PacketHeaderLength, (int)captured)
                        : throw input.Damaged(),
                    originalLength: input.UInt32(body[16..]));
            case SimplePacket when body.Length >= 4:
                long length = input.UInt32(body);
                return Packet(source: 0, ticks: null, body.Slice(4, (int)Math.Min(length, body.Length - 4)), length);
            case InterfaceDescription or EnhancedPacket or ObsoletePacket or SimplePacket:
                throw input.Damaged();
            default:
                return null;
        }
    }

    private void BeginSection()
    {
        ReadOnlySpan<byte> start = input.Read(8);
        input.BigEndian = BinaryPrimitives.ReadUInt32BigEndian(start[4..]) == ByteOrderMagic;
        if (input.UInt32(start[4..]) != ByteOrderMagic)
        {
            throw input.Damaged();
        }

        ReadBody(input.UInt32(start), alreadyRead: 4);
        _interfaces.Clear();
    }

    private ReadOnlySpan<byte> ReadBody(long blockLength, int alreadyRead)
    {
        long length = blockLength - BlockOverhead - alreadyRead;
        ReadOnlySpan<byte> rest = length >= 0 ? input.Read(length + 4) : throw input.Damaged();
        return input.UInt32(rest[^4..]) == blockLength ? rest[..^4] : throw input.Damaged();
    }

    private void AddInterface(int linkType, ReadOnlySpan<byte> options)
    {
        UInt128 ticksPerSecond = Time.Second;
        for (int at = 0; at + 4 < options.Length; at += 4 + ((input.UInt16(options[(at + 2)..]) + 3) & ~3))
        {
            if (input.UInt16(options[at..]) == ResolutionOption)
            {
                // A negative power of ten, or of two if the top bit is set.
                int resolution = options[at + 4];
                ticksPerSecond = UInt128.CreateSaturating(Math.Pow(resolution < 0x80 ? 10 : 2, resolution & 0x7F));
            }
        }

        _interfaces.Add((linkType, ticksPerSecond));
    }

    private SniffedFrame? Packet(long source, ulong? ticks, ReadOnlySpan<byte> record, long originalLength)
    {
        (int linkType, UInt128 ticksPerSecond) = source < _interfaces.Count
            ? _interfaces[(int)source]
            : throw input.Damaged();
        if (ticks is { } stamp)
        {
            _time = long.CreateSaturating((UInt128)stamp * Time.Second / ticksPerSecond);
        }

        return input.Unwrap(linkType, (int)source, _time, record, originalLength);
    }
}
