using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol;

namespace WirelessHart.PortableTests.Network.Rigs;

/// <summary>
/// Builds and checks hexadecimal text, in which the tests spell out what the specifications lay down.
/// </summary>
internal static class Wording
{
    public static string Text(byte[] bytes) => Hex.Format(bytes, 0, bytes.Length);

    public static string Field(long value, int size) => Text(new ByteWriter(size).Integer(value, size).Buffer);

    public static string Zeros(int count) => new('0', 2 * count);

    /// <summary>SPEC-085 9.2.1.3: number, byte count, data.</summary>
    public static string Command(int number, string data = "") =>
        Field(number, 2) + Field(Hex.Parse(data).Length, 1) + data;

    /// <summary>Spaces in the pattern are ignored, and a question mark stands for any digit.</summary>
    public static void Match(string pattern, string actual)
    {
        var expected = new char[pattern.Length];
        int count = 0;
        for (int at = 0; at < pattern.Length; at++)
        {
            if (pattern[at] != ' ')
            {
                expected[count] = pattern[at] == '?' && count < actual.Length ? actual[count] : pattern[at];
                count++;
            }
        }

        Assert.AreEqual(new string(expected, 0, count), actual);
    }
}
