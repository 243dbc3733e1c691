using WirelessHart.Protocol.Ports;

namespace WirelessHart.Protocol;

/// <summary>CRC-32 in managed code, for a runtime that has no native one.</summary>
public sealed class ManagedCrc32 : ICrc32
{
    // Signed throughout: nanoCLR keeps a value cast from uint unsigned, and would widen the result wrongly.
    private const int Polynomial = unchecked((int)0xEDB88320);

    // Not static, so that it takes no heap on a board that has a native CRC.
    private readonly int[] _table = BuildTable();

    /// <inheritdoc/>
    public int Compute(byte[] buffer, int offset, int count)
    {
        int[] table = _table;
        int crc = -1;
        for (int end = offset + count; offset < end; offset++)
        {
            crc = (crc >>> 8) ^ table[(crc ^ buffer[offset]) & 0xFF];
        }

        return ~crc;
    }

    private static int[] BuildTable()
    {
        var table = new int[256];
        for (int index = 0; index < table.Length; index++)
        {
            int crc = index;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (crc & 1) != 0 ? (crc >>> 1) ^ Polynomial : crc >>> 1;
            }

            table[index] = crc;
        }

        return table;
    }
}
