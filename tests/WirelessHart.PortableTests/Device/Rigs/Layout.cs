using WirelessHart.Protocol;

namespace WirelessHart.PortableTests.Device.Rigs;

/// <summary>
/// The data of a command, field by field: hex bytes, "12.5" for a float, "NaN", "8s" for a HART time, "??" for any
/// byte, "~12.5" for a float within 0.1 %, and "00*6" to repeat a field.
/// </summary>
internal sealed class Layout
{
    private const byte Exact = 0;
    private const byte Ignored = 1;
    private const byte Near = 2;

    private readonly ByteWriter _bytes = new(300);
    private readonly byte[] _kinds = new byte[300];

    private Layout(string text)
    {
        foreach (string field in text.Split(' '))
        {
            string[] parts = field.Split('*');
            for (int times = parts.Length > 1 ? int.Parse(parts[1]) : 1; times > 0 && field.Length > 0; times--)
            {
                Add(parts[0]);
            }
        }
    }

    public static byte[] Parse(string text) => new Layout(text)._bytes.ToArray();

    /// <summary>The payload of a packet that holds one request.</summary>
    public static byte[] Request(int command, byte[] data) =>
        new ByteWriter(5 + data.Length).UInt16(0).UInt16(command).Byte(data.Length).Copy(data).Buffer;

    public static string Format(byte[] bytes) => Support.Hex.Format(bytes, 0, bytes.Length);

    public static void AssertMatch(string expected, byte[] actual, string what)
    {
        var layout = new Layout(expected);
        byte[] bytes = layout._bytes.ToArray();
        for (int at = 0; at < bytes.Length && at < actual.Length; at++)
        {
            if (layout._kinds[at] == Ignored)
            {
                bytes[at] = actual[at];
            }
            else if (layout._kinds[at] == Near && at + 4 <= actual.Length
                && IsNear(FloatAt(bytes, at), FloatAt(actual, at)))
            {
                System.Array.Copy(actual, at, bytes, at, 4);
            }
        }

        Assert.AreEqual(Format(bytes), Format(actual), what);
    }

    public static bool IsNear(float expected, float actual) =>
        !float.IsNaN(actual) && (actual - expected) * (actual - expected) <= (expected * expected * 1e-6f) + 1e-8f;

    private static float FloatAt(byte[] bytes, int at) =>
        System.BitConverter.ToSingle([bytes[at + 3], bytes[at + 2], bytes[at + 1], bytes[at]], 0);

    private void Add(string field)
    {
        _kinds[_bytes.Length] = field == "??" ? Ignored : field[0] == '~' ? Near : Exact;
        if (field[field.Length - 1] == 's')
        {
            _bytes.Int32((int)((double.Parse(field.Substring(0, field.Length - 1)) * 32000) + 0.5));
        }
        else if (field.Split('.').Length > 1)
        {
            _bytes.Float((float)double.Parse(field.TrimStart('~')));
        }
        else
        {
            _bytes.Copy(Support.Hex.Parse(field == "NaN" ? "7FA00000" : field == "??" ? "00" : field));
        }
    }
}
