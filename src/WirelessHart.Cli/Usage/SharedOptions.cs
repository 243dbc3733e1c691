using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Security;
using WirelessHart.Simulation.Scenarios;
using WirelessHart.Simulation.Text;

namespace WirelessHart.Cli.Usage;

/// <summary>
/// Options that several commands have, and kinds of value. An option that is not given reads as null.
/// </summary>
internal static class SharedOptions
{
    public static Option<bool> Json() => new("--json") { Description = "Print machine-readable output" };

    public static Option<byte[]?> JoinKey(string description) =>
        Parsed<byte[]?>("--join-key", "HEX", description, HexText.ParseKey);

    /// <summary>A key option that may be repeated.</summary>
    public static Option<byte[][]> Keys(string name, string description) => new(name)
    {
        Description = description,
        HelpName = "HEX",
        Arity = ArgumentArity.OneOrMore,
        CustomParser = result =>
            Checked<byte[][]>(result, name, () => [.. result.Tokens.Select(token => HexText.ParseKey(token.Value))]),
    };

    /// <summary>The value of a key option. <c>GetValue</c> would turn an absent one into an empty array.</summary>
    public static byte[]? GetKey(this ParseResult parsed, Option<byte[]?> option) =>
        parsed.GetValue(option) is { Length: > 0 } key ? key : null;

    public static Option<int?> NetworkId(string description) =>
        Integer("--network-id", "N", description, 0, Limits.NetworkId);

    public static Option<long?> LongAddress(string name, string description) =>
        Parsed<long?>(name, "EUI64", description, text => Bytes.Read(HexText.Parse(text, 8), 0, 8));

    public static Option<string?> Path(string name, string valueName, string description) =>
        Parsed<string?>(name, valueName, description, text =>
            text.Trim() is "" or ['-', '-', ..] ? throw new FormatException("needs a path after it") : text);

    /// <summary>A TCP or UDP port; 0 lets the system choose.</summary>
    public static Option<int?> Port(string name, string description) => Integer(name, "PORT", description, 0, 65535);

    /// <summary>Where a server listens. A bare number is refused, or a stray 0 would open it to all.</summary>
    public static Option<IPAddress?> Address(string name, string description) =>
        Parsed<IPAddress?>(name, "IP", description, text =>
            IPAddress.TryParse(text, out IPAddress? address) && (text.Contains(':') || $"{address}" == text)
                ? address
                : throw new FormatException($"needs an IP address of this computer, or 0.0.0.0 for all, not '{text}'"));

    /// <summary>A whole number, in decimal or with 0x in hex.</summary>
    public static Option<int?> Integer(string name, string valueName, string description, int least, int most) =>
        Parsed<int?>(name, valueName, description, text =>
        {
            bool hex = text.StartsWith("0x", StringComparison.OrdinalIgnoreCase);
            NumberStyles style = hex ? NumberStyles.HexNumber : NumberStyles.Integer;
            return long.TryParse(hex ? text[2..] : text, style, CultureInfo.InvariantCulture, out long value)
                && value >= least && value <= most
                ? (int)value
                : throw new FormatException($"needs a whole number from {least} to {most}, not '{text}'");
        });

    public static Option<double?> Number(
        string name, string valueName, string description, double least, double most) =>
        Parsed<double?>(name, valueName, description, text =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && value >= least && value <= most
                ? value
                : throw new FormatException($"needs a number from {least} to {most}, not '{text}'"));

    /// <summary>
    /// An option whose parser throws a <see cref="FormatException"/> that reads on from the option's name.
    /// </summary>
    public static Option<T> Parsed<T>(
        string name, string valueName, string description, Func<string, T> parse) => new(name)
        {
            Description = description,
            HelpName = valueName,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result => Checked(result, name, () => parse(result.Tokens[0].Value)),
        };

    /// <summary>Opens what an option names, or says in one line why that cannot be done.</summary>
    public static T Open<T>(Option option, string mend, Func<T> open)
    {
        try
        {
            return open();
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or SocketException)
        {
            throw CommandException.BadInput($"{option.Name}: {problem.Message.TrimEnd('.')}. {mend}");
        }
    }

    /// <summary>Whether two paths spell one file. Windows and macOS ignore case unless set up otherwise.</summary>
    public static bool IsSamePath(string first, string second) => string.Equals(
        System.IO.Path.GetFullPath(first), System.IO.Path.GetFullPath(second),
        OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);

    /// <summary>Makes one argument of a key that was pasted with spaces and without quotes.</summary>
    public static string[] JoinSplitKeys(string[] args)
    {
        List<string> joined = [];
        foreach (string word in args)
        {
            if (joined is [.., "--join-key" or "--network-key" or "--session-key" or "--new-join-key", string key]
                && HexText.Digits(key) is { Length: < 2 * Ccm.KeyLength }
                && !word.StartsWith('-') && HexText.Digits(word) != null)
            {
                joined[^1] = $"{key} {word}";
            }
            else
            {
                joined.Add(word);
            }
        }

        return [.. joined];
    }

    private static T? Checked<T>(ArgumentResult result, string name, Func<T> parse)
    {
        try
        {
            return parse();
        }
        catch (FormatException problem)
        {
            result.AddError($"{name} {problem.Message}.");
            return default;
        }
    }
}
