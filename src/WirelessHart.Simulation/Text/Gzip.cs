using System.Buffers.Binary;
using System.IO.Compression;

namespace WirelessHart.Simulation.Text;

/// <summary>Unpacks gzipped text. Unlike <see cref="GZipStream"/>, it notices a file that was cut short.</summary>
internal static class Gzip
{
    private static ReadOnlySpan<byte> Mark => "\0the end\0"u8;

    public static bool IsPacked(ReadOnlySpan<byte> bytes) => bytes is [0x1F, 0x8B, ..];

    /// <summary>Unpacks all of it, or else a little more than <paramref name="mostBytes"/>.</summary>
    /// <exception cref="InvalidDataException">The data are damaged. The message names the line reached.</exception>
    public static ArraySegment<byte> Unpack(ArraySegment<byte> packed, string file, int mostBytes)
    {
        var text = new MemoryStream();
        bool sound = TryUnpack(packed, text, mostBytes);
        if (sound && (text.Length > mostBytes || EndsWithLength(packed, text.Length) || IsWhole(packed, text.Length)))
        {
            return new ArraySegment<byte>(text.GetBuffer(), 0, (int)text.Length);
        }

        int line = text.GetBuffer().AsSpan(0, (int)text.Length).Count((byte)'\n') + 1;
        throw new InvalidDataException(
            $"{file}, line {line}: the gzip data {(sound ? "are cut short here" : "prove damaged by here")}. "
            + "Copy or download the file again.");
    }

    private static bool EndsWithLength(ReadOnlySpan<byte> packed, long length) =>
        length > 0 && BinaryPrimitives.ReadUInt32LittleEndian(packed[^4..]) == length;

    // A file of several members ends with the length of the last alone. One more member is read only after whole ones.
    private static bool IsWhole(ReadOnlySpan<byte> packed, long length)
    {
        var longer = new MemoryStream();
        longer.Write(packed);
        using (var member = new GZipStream(longer, CompressionLevel.Fastest, leaveOpen: true))
        {
            member.Write(Mark);
        }

        var text = new MemoryStream();
        return TryUnpack(longer.ToArray(), text, length + Mark.Length)
            && text.GetBuffer().AsSpan(0, (int)text.Length).EndsWith(Mark);
    }

    private static bool TryUnpack(ArraySegment<byte> packed, MemoryStream text, long mostBytes)
    {
        using var stream = new GZipStream(
            new MemoryStream(packed.Array!, packed.Offset, packed.Count), CompressionMode.Decompress);
        var piece = new byte[4096];
        try
        {
            while (text.Length <= mostBytes && stream.Read(piece) is var count and > 0)
            {
                text.Write(piece, 0, count);
            }

            return true;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }
}
