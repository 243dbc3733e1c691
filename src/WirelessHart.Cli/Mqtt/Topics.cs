using System.Text;

namespace WirelessHart.Cli.Mqtt;

/// <summary>The topics under one prefix.</summary>
internal sealed record Topics(string Prefix)
{
    /// <summary>Has one level less than any topic of a device, so no tag can reach it.</summary>
    public string Status => $"{Prefix}/status";

    public string AllStates => $"{Prefix}/+/state";

    /// <summary>Whether a letter may stand in a topic as it is. Brokers refuse control characters.</summary>
    public static bool IsPlain(char letter) => letter is not ('+' or '#' or '$') && !char.IsControl(letter)
        && letter < '\uD800' && char.GetUnicodeCategory(letter) != System.Globalization.UnicodeCategory.Format;

    /// <summary>The name stays one level, with what could make it more written as in a URL.</summary>
    public string Of(string name, string kind) => $"{Prefix}/{string.Concat(name.Select(Escape))}/{kind}";

    private static string Escape(char letter) => IsPlain(letter) && letter is not ('/' or '%')
        ? $"{letter}"
        : string.Concat(Encoding.UTF8.GetBytes($"{letter}").Select(value => $"%{value:X2}"));
}
