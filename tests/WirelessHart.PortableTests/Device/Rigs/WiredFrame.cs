namespace WirelessHart.PortableTests.Device.Rigs;

/// <summary>Token-passing frames, written from the delimiter to the last data byte.</summary>
internal static class WiredFrame
{
    public static byte[] Build(string frame)
    {
        byte[] bytes = Layout.Parse("FF*5 " + frame + " FF");
        for (int at = 0; at < bytes.Length - 1; at++)
        {
            bytes[bytes.Length - 1] ^= bytes[at];
        }

        return bytes;
    }

    public static void AssertMatch(string expected, byte[] actual)
    {
        Layout.AssertMatch(expected.Length == 0 ? "" : "FF*5 " + expected + " ??", actual, expected);
        int check = 0;
        for (int at = 5; at < actual.Length; at++)
        {
            check ^= actual[at];
        }

        Assert.AreEqual(0, check, Layout.Format(actual));
    }
}
