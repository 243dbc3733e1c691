using System.Buffers.Binary;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Simulation.Hardware;

/// <summary>CRC-32 in steps of eight bytes, which pays even on the radio link's short messages.</summary>
internal sealed class SlicedCrc32 : ICrc32
{
    public static readonly SlicedCrc32 Instance = new();

    private const uint Polynomial = 0xEDB88320;

    // Entry 256 k + b is what byte b contributes when k more bytes follow it.
    private static readonly uint[] Table = [.. Enumerable.Range(0, 8 * 256).Select(Contribution)];

    public int Compute(byte[] buffer, int offset, int count)
    {
        uint[] table = Table;
        uint crc = uint.MaxValue;
        ReadOnlySpan<byte> rest = buffer.AsSpan(offset, count);
        for (; rest.Length >= 8; rest = rest[8..])
        {
            crc ^= BinaryPrimitives.ReadUInt32LittleEndian(rest);
            crc = table[0x700 + (byte)crc] ^ table[0x600 + (byte)(crc >> 8)] ^ table[0x500 + (byte)(crc >> 16)]
                ^ table[0x400 + (crc >> 24)]
                ^ table[0x300 + rest[4]] ^ table[0x200 + rest[5]] ^ table[0x100 + rest[6]] ^ table[rest[7]];
        }

        foreach (byte value in rest)
        {
            crc = (crc >> 8) ^ table[(byte)crc ^ value];
        }

        return (int)~crc;
    }

    private static uint Contribution(int entry)
    {
        uint crc = (byte)entry;
        for (int bits = 8 * ((entry >> 8) + 1); bits > 0; bits--)
        {
            crc = (crc >> 1) ^ ((crc & 1) * Polynomial);
        }

        return crc;
    }
}
