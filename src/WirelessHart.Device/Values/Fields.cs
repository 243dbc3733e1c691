using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device.Values;

/// <summary>What handlers do again and again with the fields of a command.</summary>
internal static class Fields
{
    public static float Real(this CommandReader request, int at) => Floats.Read(request.Buffer, request.Offset + at);

    /// <summary>Appends a float, with NaN in the one form that HART allows.</summary>
    public static ByteWriter Real(this ByteWriter response, float value)
    {
        Floats.Write(response.Buffer, response.Length, value);
        response.Length += 4;
        return response;
    }

    /// <summary>Answers with some settings, and returns success.</summary>
    public static int Show(this ByteWriter response, byte[] settings, int at, int count)
    {
        response.Copy(settings, at, count);
        return HartCode.Success;
    }

    /// <summary>
    /// Stores the request from byte <paramref name="from"/> on, echoes all of it, and returns success.
    /// </summary>
    public static int Keep(
        this CommandReader request, ByteWriter response, int from, byte[] settings, int at, int count)
    {
        Array.Copy(request.Buffer, request.Offset + from, settings, at, count);
        return request.Echo(response, from + count);
    }

    /// <summary>Success, or the code for a value that is too large (as NaN is taken to be) or too small.</summary>
    public static int CheckRange(float value, float least, float most) =>
        float.IsNaN(value) || value > most ? HartCode.TooLarge : value < least ? HartCode.TooSmall : HartCode.Success;

    public static bool Same(byte[] first, int firstAt, byte[] second, int secondAt, int count)
    {
        while (count > 0 && first[firstAt++] == second[secondAt++])
        {
            count--;
        }

        return count == 0;
    }

    /// <summary>Writes text as packed ASCII, four characters to three bytes, padded with spaces.</summary>
    public static void Pack(string text, byte[] buffer, int offset, int characters)
    {
        int bits = 0;
        for (int index = 0; index < characters; index++)
        {
            int character = index < text.Length ? text[index] : ' ';
            if (character is < ' ' or > '_' || text.Length > characters)
            {
                throw new ArgumentException("A tag has up to 8 characters from space to underscore, so no lower case.");
            }

            bits = (bits << 6) | (character & 0x3F);
            if ((index & 3) == 3)
            {
                Bytes.Write(buffer, offset + (index / 4 * 3), 3, bits);
                bits = 0;
            }
        }
    }
}
