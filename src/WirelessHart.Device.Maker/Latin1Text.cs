namespace WirelessHart.Device;

/// <summary>Text in a field of fixed length, padded with zeros.</summary>
internal static class Latin1Text
{
    public static string Read(byte[] buffer, int offset, int length)
    {
        var characters = new char[length];
        int count = 0;
        for (; count < length && buffer[offset + count] != 0; count++)
        {
            characters[count] = (char)buffer[offset + count];
        }

        return count == 0 ? "" : new string(characters, 0, count);
    }

    /// <summary>Returns the field, or null if the text is too long or not Latin-1.</summary>
    public static byte[]? Encode(string text, int length)
    {
        var field = new byte[length];
        for (int index = 0; index < text.Length; index++)
        {
            if (index == length || text[index] > 0xFF)
            {
                return null;
            }

            field[index] = (byte)text[index];
        }

        return field;
    }
}
