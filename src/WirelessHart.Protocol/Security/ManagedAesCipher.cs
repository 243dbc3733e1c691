using WirelessHart.Protocol.Ports;

namespace WirelessHart.Protocol.Security;

/// <summary>One expanded AES-128 key. Written for an interpreter: no calls and few loop turns inside a block.</summary>
internal sealed class ManagedAesCipher : IAesCipher
{
    private const int RoundKeyWords = 44;

    private static readonly byte[] SBox = BuildSBox();

    // SubBytes and MixColumns of one state byte, for each of the four rows (FIPS-197 5.1.1 and 5.1.3).
    private static readonly int[] Row0 = BuildRow(0);
    private static readonly int[] Row1 = BuildRow(1);
    private static readonly int[] Row2 = BuildRow(2);
    private static readonly int[] Row3 = BuildRow(3);

    private readonly int[] _roundKeys = new int[RoundKeyWords];

    public void SetKey(byte[] key, int offset)
    {
        int[] words = _roundKeys;
        byte[] box = SBox;
        for (int index = 0; index < 4; index++)
        {
            words[index] = Bytes.ReadInt32(key, offset + (4 * index));
        }

        int constant = 1;
        for (int index = 4; index < RoundKeyWords; index += 4)
        {
            int last = words[index - 1];
            int mixed = ((box[(last >> 16) & 0xFF] ^ constant) << 24) | (box[(last >> 8) & 0xFF] << 16)
                | (box[last & 0xFF] << 8) | box[(last >> 24) & 0xFF];
            words[index] = words[index - 4] ^ mixed;
            words[index + 1] = words[index - 3] ^ words[index];
            words[index + 2] = words[index - 2] ^ words[index + 1];
            words[index + 3] = words[index - 1] ^ words[index + 2];
            constant = Double(constant);
        }
    }

    public void EncryptEcb(byte[] blocks, int length) => Encrypt(blocks, length, chained: false);

    public void EncryptCbc(byte[] blocks, int length) => Encrypt(blocks, length, chained: true);

    private void Encrypt(byte[] blocks, int length, bool chained)
    {
        int[] keys = _roundKeys, row0 = Row0, row1 = Row1, row2 = Row2, row3 = Row3;
        byte[] box = SBox;
        int a = 0, b = 0, c = 0, d = 0;
        for (int at = 0; at < length; at += 16)
        {
            if (!chained)
            {
                a = b = c = d = 0;
            }

            a ^= Bytes.ReadInt32(blocks, at) ^ keys[0];
            b ^= Bytes.ReadInt32(blocks, at + 4) ^ keys[1];
            c ^= Bytes.ReadInt32(blocks, at + 8) ^ keys[2];
            d ^= Bytes.ReadInt32(blocks, at + 12) ^ keys[3];

            int nextA, nextB, nextC;
            for (int key = 4; key < RoundKeyWords - 4; key += 4)
            {
                nextA = row0[a >>> 24] ^ row1[(byte)(b >> 16)] ^ row2[(byte)(c >> 8)] ^ row3[(byte)d] ^ keys[key];
                nextB = row0[b >>> 24] ^ row1[(byte)(c >> 16)] ^ row2[(byte)(d >> 8)] ^ row3[(byte)a] ^ keys[key + 1];
                nextC = row0[c >>> 24] ^ row1[(byte)(d >> 16)] ^ row2[(byte)(a >> 8)] ^ row3[(byte)b] ^ keys[key + 2];
                d = row0[d >>> 24] ^ row1[(byte)(a >> 16)] ^ row2[(byte)(b >> 8)] ^ row3[(byte)c] ^ keys[key + 3];
                a = nextA;
                b = nextB;
                c = nextC;
            }

            nextA = (box[a >>> 24] << 24) | (box[(byte)(b >> 16)] << 16) | (box[(byte)(c >> 8)] << 8) | box[(byte)d];
            nextB = (box[b >>> 24] << 24) | (box[(byte)(c >> 16)] << 16) | (box[(byte)(d >> 8)] << 8) | box[(byte)a];
            nextC = (box[c >>> 24] << 24) | (box[(byte)(d >> 16)] << 16) | (box[(byte)(a >> 8)] << 8) | box[(byte)b];
            d = (box[d >>> 24] << 24) | (box[(byte)(a >> 16)] << 16) | (box[(byte)(b >> 8)] << 8) | box[(byte)c];
            a = nextA ^ keys[40];
            b = nextB ^ keys[41];
            c = nextC ^ keys[42];
            d ^= keys[43];

            Bytes.WriteInt32(blocks, at, a);
            Bytes.WriteInt32(blocks, at + 4, b);
            Bytes.WriteInt32(blocks, at + 8, c);
            Bytes.WriteInt32(blocks, at + 12, d);
        }
    }

    private static int Double(int element) => ((element << 1) ^ ((element & 0x80) != 0 ? 0x1B : 0)) & 0xFF;

    // FIPS-197 5.1.1: the inverse in GF(2⁸), found from the powers of the generator 3, then the affine map.
    private static byte[] BuildSBox()
    {
        var powers = new byte[255];
        for (int exponent = 0, power = 1; exponent < powers.Length; exponent++, power ^= Double(power))
        {
            powers[exponent] = (byte)power;
        }

        var box = new byte[256];
        box[0] = 0x63;
        for (int exponent = 0; exponent < powers.Length; exponent++)
        {
            int inverse = powers[(255 - exponent) % 255];
            int spread = inverse ^ (inverse << 1) ^ (inverse << 2) ^ (inverse << 3) ^ (inverse << 4);
            box[powers[exponent]] = (byte)(spread ^ (spread >> 8) ^ 0x63);
        }

        return box;
    }

    private static int[] BuildRow(int row)
    {
        var table = new int[256];
        for (int index = 0; index < table.Length; index++)
        {
            int once = SBox[index], twice = Double(once);
            int column = (twice << 24) | (once << 16) | (once << 8) | (twice ^ once);
            table[index] = row == 0 ? column : (column >>> (8 * row)) | (column << (32 - (8 * row)));
        }

        return table;
    }
}
