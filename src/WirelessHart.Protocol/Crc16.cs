namespace WirelessHart.Protocol;

/// <summary>The reflected CRC x¹⁶+x¹²+x⁵+1, which both 802.15.4 and HDLC use, with different start values.</summary>
internal static class Crc16
{
    private static readonly ushort[] Table = BuildTable();

    /// <summary>The check sequence of an 802.15.4 frame.</summary>
    public static int Air(byte[] buffer, int offset, int count) => Update(0, buffer, offset, count);

    /// <summary>The check sequence of an HDLC frame (RFC 1662).</summary>
    public static int Hdlc(byte[] buffer, int offset, int count) => Update(0xFFFF, buffer, offset, count) ^ 0xFFFF;

    private static int Update(int crc, byte[] buffer, int offset, int count)
    {
        ushort[] table = Table;
        for (int end = offset + count; offset < end; offset++)
        {
            crc = (crc >> 8) ^ table[(crc ^ buffer[offset]) & 0xFF];
        }

        return crc;
    }

    private static ushort[] BuildTable()
    {
        var table = new ushort[256];
        for (int index = 0; index < table.Length; index++)
        {
            int crc = index;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (crc & 1) != 0 ? (crc >> 1) ^ 0x8408 : crc >> 1;
            }

            table[index] = (ushort)crc;
        }

        return table;
    }
}
