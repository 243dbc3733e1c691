using System.Text.RegularExpressions;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Simulation.Text;

/// <summary>
/// Bytes as people type and paste them: either case, with or without 0x, spaces, colons, commas or dashes.
/// </summary>
internal static partial class HexText
{
    /// <summary>Returns the digits alone, or null if there is anything in the text but digits and separators.</summary>
    public static string? Digits(string text)
    {
        string digits = Decoration().Replace(text, "");
        return digits.All(char.IsAsciiHexDigit) ? digits : null;
    }

    /// <summary>Reads any number of bytes, or exactly <paramref name="length"/> of them.</summary>
    /// <exception cref="FormatException">With a message that does not repeat the text, which may be a key.</exception>
    public static byte[] Parse(string text, int? length = null)
    {
        string wanted = length == null ? "hex digits in pairs" : $"{2 * length} hex digits";
        string digits = Digits(text) ?? throw new FormatException($"needs {wanted}: only 0-9 and A-F may be used");
        return (length == null ? digits.Length % 2 == 0 : digits.Length == 2 * length)
            ? Convert.FromHexString(digits)
            : throw new FormatException($"needs {wanted}, but has {digits.Length}");
    }

    public static byte[] ParseKey(string text) => Parse(text, Ccm.KeyLength);

    [GeneratedRegex(@"\b0[xX]|[\s:,\-]")]
    private static partial Regex Decoration();
}
