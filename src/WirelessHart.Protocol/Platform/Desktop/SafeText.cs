using System.Globalization;
using System.Linq;

namespace WirelessHart.Protocol.Platform.Desktop;

/// <summary>Makes text from a user or a device safe to print.</summary>
internal static class SafeText
{
    /// <summary>Spells out control characters, so that a user's text cannot break a line or steer a terminal.</summary>
    public static string OneLine(string text) => string.Concat(text.Select(letter =>
        char.IsControl(letter) || char.GetUnicodeCategory(letter) == UnicodeCategory.Format
            ? $"\\u{(int)letter:X4}"
            : letter.ToString()));
}
