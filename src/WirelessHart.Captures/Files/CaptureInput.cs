using System.Buffers.Binary;
using System.IO.Compression;

namespace WirelessHart.Captures.Files;

/// <summary>The bytes of a capture file, read forwards only, so that a pipe serves as well as a file.</summary>
internal sealed class CaptureInput(Stream stream, string name) : IDisposable
{
    // Larger than any record that a capture tool writes, and small enough to allocate on a damaged file's word.
    private const int MaxRecord = 16 << 20;

    private PeekStream _stream = new(stream);
    private GZipStream? _gzip;
    private byte[] _buffer = new byte[512];
    private bool _anyFrame;
    private int? _foreignLinkType;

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

        int wanted = (int)count;
        return _buffer.AsSpan(0, Guarded(() => _stream.ReadAtLeast(_buffer.AsSpan(0, wanted), wanted, false)));
    }

    public ReadOnlySpan<byte> Peek(int count) => Guarded(() => _stream.Peek(count).ToArray());

    /// <summary>Reads on through gzip, if that is what the file begins with.</summary>
    public void Decompress()
    {
        if (Peek(2) is [0x1F, 0x8B])
        {
            _stream = new PeekStream(_gzip = new GZipStream(_stream, CompressionMode.Decompress));
        }
    }

    /// <summary>Counts a pcap record, and returns its frame if it holds one.</summary>
    public SniffedFrame? Unwrap(int linkType, int sniffer, long time, ReadOnlySpan<byte> record, long originalLength)
    {
        var found = new SniffedFrame(new CapturedFrame(++Packets, time, []), Trailer.Removed, sniffer);
        SniffedFrame? frame = LinkLayer.Unwrap(linkType, record, Math.Max(0, originalLength - record.Length), found);
        _anyFrame |= frame != null;
        _foreignLinkType ??= frame == null ? linkType : null;
        return frame;
    }

    /// <summary>Refuses a file that has ended with records, but without a frame.</summary>
    public void RequireFrames()
    {
        if (!_anyFrame && _foreignLinkType is { } linkType)
        {
            throw Error($"holds link type {linkType}, and no 802.15.4 frames. Record it with an 802.15.4 sniffer.");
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

    /// <summary>Leaves open the stream that it was given.</summary>
    public void Dispose()
    {
        _gzip?.Dispose();
        _stream.Dispose();
    }

    public ushort UInt16(ReadOnlySpan<byte> bytes) =>
        BigEndian ? BinaryPrimitives.ReadUInt16BigEndian(bytes) : BinaryPrimitives.ReadUInt16LittleEndian(bytes);

    public uint UInt32(ReadOnlySpan<byte> bytes) =>
        BigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);

    public InvalidDataException Error(string what) => new($"{name} {what}");

    public InvalidDataException Damaged() => Error($"is damaged {Place}. Copy or record it again.");

    private string Place => Packets == 0 ? "before its first frame" : $"after frame {Packets}";

    private InvalidDataException CutOff() => Error($"is cut off {Place}. Copy or record it again.");

    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (IOException error)
        {
            throw Error($"cannot be read: {error.Message}");
        }
        catch (InvalidDataException)
        {
            throw Damaged();
        }
    }
}
