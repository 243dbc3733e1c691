using System.Buffers.Binary;
using WirelessHart.Protocol;

namespace WirelessHart.Captures.Files;

/// <summary>
/// Streams the frames of a pcap, pcapng or PSD file. Enumeration throws <see cref="InvalidDataException"/> where
/// the file stops making sense, after every frame before that point.
/// </summary>
internal static class CaptureReader
{
    public const uint MicrosecondMagic = 0xA1B2C3D4;

    private const uint NanosecondMagic = 0xA1B23C4D;
    private const int MagicLength = 4;
    private const int FileHeaderLength = 24;
    private const int RecordHeaderLength = 16;

    public static IEnumerable<CapturedFrame> Read(string path)
    {
        using FileStream file = Open(path);
        foreach (CapturedFrame frame in Read(file, path))
        {
            yield return frame;
        }
    }

    /// <summary>Reads a stream that errors call <paramref name="name"/>.</summary>
    public static IEnumerable<CapturedFrame> Read(Stream stream, string name)
    {
        using var input = new CaptureInput(stream, name);
        foreach (CapturedFrame frame in TrailerFinder.Strip(ReadAnyFormat(input)))
        {
            yield return frame;
        }
    }

    private static IEnumerable<SniffedFrame> ReadAnyFormat(CaptureInput input)
    {
        input.Decompress();
        ReadOnlySpan<byte> start = input.Peek(MagicLength);
        if (start.IsEmpty)
        {
            throw input.Error("is empty. Give a pcap or pcapng file.");
        }

        uint magic = start.Length == MagicLength ? BinaryPrimitives.ReadUInt32LittleEndian(start) : 0;
        input.BigEndian = BinaryPrimitives.ReverseEndianness(magic) is MicrosecondMagic or NanosecondMagic;
        return (input.BigEndian ? BinaryPrimitives.ReverseEndianness(magic) : magic) switch
        {
            MicrosecondMagic => ReadClassic(input, ticksPerMicrosecond: 1),
            NanosecondMagic => ReadClassic(input, ticksPerMicrosecond: 1000),
            PcapNgReader.SectionHeader => new PcapNgReader(input).Read(),
            _ when PsdReader.RecordSize(input) is { } size => PsdReader.Read(input, size),
            _ => throw input.Error("is not a capture. Give a pcap, pcapng or PSD file, plain or gzipped."),
        };
    }

    private static FileStream Open(string path)
    {
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 1 << 16);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidDataException(
                Directory.Exists(path) ? $"{path} is a folder. Give a pcap or pcapng file."
                : File.Exists(path) ? $"{path} cannot be read: {error.Message}"
                : $"{path} does not exist. Check the capture's path.");
        }
    }

    private static IEnumerable<SniffedFrame> ReadClassic(CaptureInput input, int ticksPerMicrosecond)
    {
        // The upper half of the header's last field may describe the FCS.
        int linkType = (ushort)input.UInt32(input.Read(FileHeaderLength)[^4..]);
        while (input.ReadHeader(RecordHeaderLength) is { IsEmpty: false } header)
        {
            long time = (input.UInt32(header) * Time.Second) + (input.UInt32(header[4..]) / ticksPerMicrosecond);
            long originalLength = input.UInt32(header[12..]);
            if (input.Unwrap(linkType, 0, time, input.Read(input.UInt32(header[8..])), originalLength) is { } frame)
            {
                yield return frame;
            }
        }

        input.RequireFrames();
    }
}
