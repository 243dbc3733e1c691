using WirelessHart.Protocol.Ports;

namespace WirelessHart.Protocol;

/// <summary>CRC-32 in managed code, for a runtime that has no native one.</summary>
public sealed class ManagedCrc32 : ICrc32
{
    private static readonly uint[] Table = BuildTable();

    /// <inheritdoc/>
    public int Compute(byte[] buffer, int offset, int count)
    {
        uint[] table = Table;
        uint crc = 0xFFFFFFFF;
        for (int end = offset + count; offset < end; offset++)
        {
            crc = (crc >> 8) ^ table[(crc ^ buffer[offset]) & 0xFF];
        }

        return (int)~crc;
    }

    private static uint[] BuildTable()
    {
        var table = new uint[256];
        for (int index = 0; index < table.Length; index++)
        {
            uint crc = (uint)index;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (crc & 1) != 0 ? (crc >> 1) ^ 0xEDB88320 : crc >> 1;
            }

            table[index] = crc;
        }

        return table;
    }
}
