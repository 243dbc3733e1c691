using System.Buffers.Binary;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Captures.Files;

/// <summary>
/// The files of TI's SmartRF Packet Sniffer (its manual is SWRU187). A file has no header, only records of one size:
/// flags (1), number (4), stamp (8), length (1 or 2), the frame with two status bytes, and padding.
/// </summary>
internal static class PsdReader
{
    private const int LengthAt = 13;
    private const int KnownFlags = 0x0F;
    private const int LengthCountsTrailer = 0x01;
    private const int Incomplete = 0x04;

    // The CC2430, CC2530 and CC2531 count a 32 MHz clock.
    private const int TicksPerMicrosecond = 32;

    private static readonly int[] RecordSizes = [151, 271];

    /// <summary>The size of the records, or null if the input does not begin like such a file.</summary>
    public static int? RecordSize(CaptureInput input)
    {
        byte[] start = input.Peek(RecordSizes[^1] + RecordSizes[0]).ToArray();
        return RecordSizes.Cast<int?>().FirstOrDefault(size => start.Length >= size && IsRecord(start)
            && (start.Length == size || IsRecord(start.AsSpan(size.Value))));
    }

    public static IEnumerable<SniffedFrame> Read(CaptureInput input, int recordSize)
    {
        while (input.ReadHeader(recordSize) is { IsEmpty: false } record)
        {
            var time = (long)(BinaryPrimitives.ReadUInt64LittleEndian(record[5..]) / TicksPerMicrosecond);
            var frame = new CapturedFrame(++input.Packets, time, []);
            yield return FindFrame(record) is { } place && (record[0] & Incomplete) == 0
                ? new SniffedFrame(frame with { Bytes = record[place].ToArray() }, Trailer.Status, 0)
                : new SniffedFrame(frame with { Defect = "the sniffer lost part of the frame" }, Trailer.Removed, 0);
        }
    }

    private static bool IsRecord(ReadOnlySpan<byte> record) =>
        record.Length >= RecordSizes[0] && (record[0] & ~KnownFlags) == 0 && FindFrame(record) != null;

    // Later versions have a length of two bytes, and may repeat the radio's own length byte behind it.
    private static Range? FindFrame(ReadOnlySpan<byte> record)
    {
        (int at, int length) = (record[LengthAt + 1] == 0 ? LengthAt + 2 : LengthAt + 1, record[LengthAt]);
        if (at == LengthAt + 2 && record[at] == length - 1
            && (record[at] != Dlpdu.FirstByte || record[at + 1] == Dlpdu.FirstByte))
        {
            (at, length) = (at + 1, length - 1);
        }

        int whole = length + ((record[0] & LengthCountsTrailer) == 0 ? Dlpdu.CrcLength : 0);
        return length > 0 && whole <= Dlpdu.MaxLength + Dlpdu.CrcLength ? at..(at + whole) : null;
    }
}
