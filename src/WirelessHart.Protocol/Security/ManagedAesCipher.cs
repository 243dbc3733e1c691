using System;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Protocol.Security;

/// <summary>
/// One expanded AES-128 key. Written for an interpreter: no calls and few loop turns inside a block. A column is a
/// little-endian word, which <see cref="BitConverter"/> reads in one native call.
/// </summary>
internal sealed class ManagedAesCipher(AesTables tables) : IAesCipher
{
    private const int RoundKeyWords = 44;
    private const int LastFullRoundKey = 36;

    private readonly int[] _roundKeys = new int[RoundKeyWords];

    public void SetKey(byte[] key, int offset)
    {
        int[] words = _roundKeys;
        byte[] box = tables.SBox;
        for (int index = 0; index < 4; index++)
        {
            words[index] = BitConverter.ToInt32(key, offset + (4 * index));
        }

        int constant = 1;
        for (int index = 4; index < RoundKeyWords; index += 4)
        {
            int last = words[index - 1];
            int mixed = (box[(byte)(last >> 8)] ^ constant) | (box[(byte)(last >> 16)] << 8)
                | (box[last >>> 24] << 16) | (box[(byte)last] << 24);
            words[index] = words[index - 4] ^ mixed;
            words[index + 1] = words[index - 3] ^ words[index];
            words[index + 2] = words[index - 2] ^ words[index + 1];
            words[index + 3] = words[index - 1] ^ words[index + 2];
            constant = AesTables.Double(constant);
        }
    }

    public void EncryptEcb(byte[] blocks, int length) => Encrypt(blocks, length, chained: false);

    public void EncryptCbc(byte[] blocks, int length) => Encrypt(blocks, length, chained: true);

    private void Encrypt(byte[] blocks, int length, bool chained)
    {
        int[] row0 = tables.Row0, row1 = tables.Row1, row2 = tables.Row2, row3 = tables.Row3, keys = _roundKeys;
        byte[] box = tables.SBox;
        int a = 0, b = 0, c = 0, d = 0, e, f, g, h;
        for (int at = 0; at < length; at += 16)
        {
            if (!chained)
            {
                a = b = c = d = 0;
            }

            a ^= BitConverter.ToInt32(blocks, at) ^ keys[0];
            b ^= BitConverter.ToInt32(blocks, at + 4) ^ keys[1];
            c ^= BitConverter.ToInt32(blocks, at + 8) ^ keys[2];
            d ^= BitConverter.ToInt32(blocks, at + 12) ^ keys[3];

            // The state passes from a-d to e-h and back, so that it is never copied.
            for (int key = 4; ; key += 8)
            {
                e = row0[(byte)a] ^ row1[(byte)(b >> 8)] ^ row2[(byte)(c >> 16)] ^ row3[d >>> 24] ^ keys[key];
                f = row0[(byte)b] ^ row1[(byte)(c >> 8)] ^ row2[(byte)(d >> 16)] ^ row3[a >>> 24] ^ keys[key + 1];
                g = row0[(byte)c] ^ row1[(byte)(d >> 8)] ^ row2[(byte)(a >> 16)] ^ row3[b >>> 24] ^ keys[key + 2];
                h = row0[(byte)d] ^ row1[(byte)(a >> 8)] ^ row2[(byte)(b >> 16)] ^ row3[c >>> 24] ^ keys[key + 3];
                if (key == LastFullRoundKey)
                {
                    break;
                }

                a = row0[(byte)e] ^ row1[(byte)(f >> 8)] ^ row2[(byte)(g >> 16)] ^ row3[h >>> 24] ^ keys[key + 4];
                b = row0[(byte)f] ^ row1[(byte)(g >> 8)] ^ row2[(byte)(h >> 16)] ^ row3[e >>> 24] ^ keys[key + 5];
                c = row0[(byte)g] ^ row1[(byte)(h >> 8)] ^ row2[(byte)(e >> 16)] ^ row3[f >>> 24] ^ keys[key + 6];
                d = row0[(byte)h] ^ row1[(byte)(e >> 8)] ^ row2[(byte)(f >> 16)] ^ row3[g >>> 24] ^ keys[key + 7];
            }

            a = keys[40] ^ box[(byte)e] ^ (box[(byte)(f >> 8)] << 8)
                ^ (box[(byte)(g >> 16)] << 16) ^ (box[h >>> 24] << 24);
            b = keys[41] ^ box[(byte)f] ^ (box[(byte)(g >> 8)] << 8)
                ^ (box[(byte)(h >> 16)] << 16) ^ (box[e >>> 24] << 24);
            c = keys[42] ^ box[(byte)g] ^ (box[(byte)(h >> 8)] << 8)
                ^ (box[(byte)(e >> 16)] << 16) ^ (box[f >>> 24] << 24);
            d = keys[43] ^ box[(byte)h] ^ (box[(byte)(e >> 8)] << 8)
                ^ (box[(byte)(f >> 16)] << 16) ^ (box[g >>> 24] << 24);

            if (!chained || at + 16 == length)
            {
                Write(blocks, at, a, b);
                Write(blocks, at + 8, c, d);
            }
        }
    }

    private static void Write(byte[] blocks, int at, int first, int second)
    {
        blocks[at] = (byte)first;
        blocks[at + 1] = (byte)(first >> 8);
        blocks[at + 2] = (byte)(first >> 16);
        blocks[at + 3] = (byte)(first >> 24);
        blocks[at + 4] = (byte)second;
        blocks[at + 5] = (byte)(second >> 8);
        blocks[at + 6] = (byte)(second >> 16);
        blocks[at + 7] = (byte)(second >> 24);
    }
}
