namespace WirelessHart.PortableTests.Support;

/// <summary>Bytes as the specifications print them. Spaces are for the reader and are ignored.</summary>
internal static class Hex
{
    private const string Digits = "0123456789ABCDEF";

    public static byte[] Parse(string text)
    {
        var nibbles = new byte[text.Length];
        int count = 0;
        for (int index = 0; index < text.Length; index++)
        {
            if (text[index] != ' ')
            {
                nibbles[count++] = (byte)(text[index] <= '9' ? text[index] - '0' : (text[index] | 0x20) - 'a' + 10);
            }
        }

        var bytes = new byte[count / 2];
        for (int index = 0; index < bytes.Length; index++)
        {
            bytes[index] = (byte)((nibbles[2 * index] << 4) | nibbles[(2 * index) + 1]);
        }

        return bytes;
    }

    public static string Format(byte[] bytes, int offset, int count)
    {
        var text = new char[2 * count];
        for (int index = 0; index < count; index++)
        {
            text[2 * index] = Digits[bytes[offset + index] >> 4];
            text[(2 * index) + 1] = Digits[bytes[offset + index] & 0x0F];
        }

        return new string(text);
    }

    public static void AssertEqual(string expected, byte[] actual) => AssertEqual(expected, actual, 0, actual.Length);

    public static void AssertEqual(string expected, byte[] actual, int offset, int count)
    {
        byte[] bytes = Parse(expected);
        Assert.AreEqual(Format(bytes, 0, bytes.Length), Format(actual, offset, count));
    }
}
