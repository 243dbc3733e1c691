namespace WirelessHart.Esp32.Ports;

internal static class ByteArrays
{
    public static bool AreEqual(byte[] first, byte[] second)
    {
        bool equal = first.Length == second.Length;
        for (int index = 0; equal && index < first.Length; index++)
        {
            equal = first[index] == second[index];
        }

        return equal;
    }
}
