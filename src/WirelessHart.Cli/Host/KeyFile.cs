using System.CommandLine;
using WirelessHart.Cli.Usage;
using WirelessHart.Gateway.HartIp;
using WirelessHart.Simulation.Text;

namespace WirelessHart.Cli.Host;

/// <summary>
/// The pre-shared keys of HART-IP version 2, one to a line: <c>NAME:HEX</c>, perhaps followed by <c>read-only</c>.
/// </summary>
internal static class KeyFile
{
    private const int ShortestKey = 16;
    private const int LongestKey = 64;
    private const int LongestName = 128;
    private const string ReadOnly = "read-only";

    /// <exception cref="CommandException">With a message that repeats nothing from the file but a name.</exception>
    public static List<HostKey> Read(Option option, string path, TextWriter log)
    {
        List<HostKey> keys = [];
        foreach ((int index, string line) in SecretFile.Read(option, path, log).Split('\n').Index())
        {
            CommandException Bad(string problem) => CommandException.BadInput($"{path}, line {index + 1}: {problem}.");

            if (line.Split('#')[0].Trim() is not { Length: > 0 } text)
            {
                continue;
            }

            if (text.Split(':', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, string rest])
            {
                throw Bad("a line needs a name, a colon and a key, such as 'historian:' and 32 hex digits");
            }

            bool readOnly = rest.EndsWith(ReadOnly, StringComparison.OrdinalIgnoreCase);
            string digits = HexText.Digits(readOnly ? rest[..^ReadOnly.Length] : rest)
                ?? throw Bad($"a key has only 0-9 and A-F, and only '{ReadOnly}' may follow it");
            keys.Add(
                digits.Length is < 2 * ShortestKey or > 2 * LongestKey || digits.Length % 2 != 0
                    ? throw Bad($"a key needs {2 * ShortestKey} to {2 * LongestKey} hex digits, in pairs")
                : name.Length > LongestName ? throw Bad($"a name has at most {LongestName} characters")
                : keys.Exists(key => key.Identity == name) ? throw Bad("this name has a key already")
                : new HostKey(name, Convert.FromHexString(digits), readOnly));
        }

        return keys.Count > 0 ? keys : throw CommandException.BadInput($"{path} holds no key. Add a line NAME:HEX.");
    }
}
