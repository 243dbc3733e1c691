using System;

namespace WirelessHart.Protocol;

/// <summary>The reflected CRC x¹⁶+x¹²+x⁵+1, which both 802.15.4 and HDLC use, with different start values.</summary>
internal static class Crc16
{
    /// <summary>The check sequence of an 802.15.4 frame.</summary>
    public static int Air(byte[] buffer, int offset, int count) => Update(0, buffer, offset, count);

    /// <summary>The check sequence of an HDLC frame (RFC 1662).</summary>
    public static int Hdlc(byte[] buffer, int offset, int count) => Update(0xFFFF, buffer, offset, count) ^ 0xFFFF;

    // Eight bytes at a time, which on nanoCLR is cheaper than a table and takes no heap.
    private static int Update(int crc, byte[] buffer, int offset, int count)
    {
        for (; count > 0; offset += sizeof(long), count -= sizeof(long))
        {
            long word = crc ^ (offset <= buffer.Length - sizeof(long)
                ? BitConverter.ToInt64(buffer, offset)
                : ReadLast(buffer, offset, count));
            if (count < sizeof(long))
            {
                // Zeros that come first do not change a remainder, so they may push out the bytes beyond the end.
                word <<= 8 * (sizeof(long) - count);
            }

            // Reflected, the polynomial is P = 1+x⁴+x¹¹+x¹⁶. Modulo x⁶⁴, P¹⁶ is 1, so dividing by P is multiplying by
            // P, P², P⁴ and P⁸ in turn. The remainder is what the quotient, times P, carries beyond the word.
            word ^= (word << 4) ^ (word << 11) ^ (word << 16);
            word ^= (word << 8) ^ (word << 22) ^ (word << 32);
            word ^= (word << 16) ^ (word << 44);
            word ^= word << 32;
            int top = (int)(word >> 48) & 0xFFFF;

            // A single byte takes up only half of the old value.
            crc = top ^ (top >> 5) ^ (top >> 12) ^ (count == 1 ? crc >> 8 : 0);
        }

        return crc;
    }

    private static long ReadLast(byte[] buffer, int offset, int count)
    {
        var padded = new byte[sizeof(long)];
        Array.Copy(buffer, offset, padded, 0, count);
        return BitConverter.ToInt64(padded, 0);
    }
}
