using System.Buffers.Binary;

namespace WirelessHart.Captures.Files;

/// <summary>The bytes of a capture file, read forwards only, so that a pipe serves as well as a file.</summary>
internal sealed class CaptureInput(Stream stream, string name)
{
    // Larger than any record that a capture tool writes, and small enough to allocate on a damaged file's word.
    private const int MaxRecord = 16 << 20;

    private byte[] _buffer = new byte[512];

    public bool BigEndian { get; set; }

    /// <summary>How many packets have been read whole.</summary>
    public long Packets { get; set; }

    /// <summary>Reads up to <paramref name="count"/> bytes. They are valid until the next read.</summary>
    public ReadOnlySpan<byte> ReadUpTo(long count)
    {
        if (count is < 0 or > MaxRecord)
        {
            throw Damaged();
        }

        if (count > _buffer.Length)
        {
            _buffer = new byte[count];
        }

        try
        {
            Span<byte> wanted = _buffer.AsSpan(0, (int)count);
            return wanted[..stream.ReadAtLeast(wanted, wanted.Length, throwOnEndOfStream: false)];
        }
        catch (IOException error)
        {
            throw Error($"cannot be read: {error.Message}");
        }
    }

    /// <summary>Reads the start of a record, or nothing where the file ends between two.</summary>
    public ReadOnlySpan<byte> ReadHeader(int count)
    {
        ReadOnlySpan<byte> bytes = ReadUpTo(count);
        return bytes.IsEmpty || bytes.Length == count ? bytes : throw CutOff();
    }

    public ReadOnlySpan<byte> Read(long count)
    {
        ReadOnlySpan<byte> bytes = ReadUpTo(count);
        return bytes.Length == count ? bytes : throw CutOff();
    }

    public ushort UInt16(ReadOnlySpan<byte> bytes) =>
        BigEndian ? BinaryPrimitives.ReadUInt16BigEndian(bytes) : BinaryPrimitives.ReadUInt16LittleEndian(bytes);

    public uint UInt32(ReadOnlySpan<byte> bytes) =>
        BigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);

    public InvalidDataException Error(string what) => new($"{name} {what}");

    public InvalidDataException Damaged() => Error($"is damaged {Place}. Copy or record it again.");

    public InvalidDataException NotWireless(int linkType) =>
        Error($"holds link type {linkType}, not 802.15.4 frames. Record it with link type 195, 230 or 283.");

    private string Place => Packets == 0 ? "before its first frame" : $"after frame {Packets}";

    private InvalidDataException CutOff() => Error($"is cut off {Place}. Copy or record it again.");
}
