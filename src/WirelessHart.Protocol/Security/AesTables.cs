namespace WirelessHart.Protocol.Security;

/// <summary>
/// The look-up tables of <see cref="ManagedAesCipher"/>. They are not static, because nanoCLR builds every static
/// table at start-up, even on a board that has a native AES.
/// </summary>
internal sealed class AesTables
{
    public readonly byte[] SBox = BuildSBox();

    // SubBytes and MixColumns of one state byte, for each of the four rows (FIPS-197 5.1.1 and 5.1.3).
    public readonly int[] Row0, Row1, Row2, Row3;

    public AesTables()
    {
        Row0 = BuildRow(0);
        Row1 = BuildRow(1);
        Row2 = BuildRow(2);
        Row3 = BuildRow(3);
    }

    public static int Double(int element) => ((element << 1) ^ ((element & 0x80) != 0 ? 0x1B : 0)) & 0xFF;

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

    private int[] BuildRow(int row)
    {
        var table = new int[256];
        for (int index = 0; index < table.Length; index++)
        {
            int once = SBox[index], twice = Double(once);
            int column = twice | (once << 8) | (once << 16) | ((twice ^ once) << 24);
            table[index] = row == 0 ? column : (column << (8 * row)) | (column >>> (32 - (8 * row)));
        }

        return table;
    }
}
