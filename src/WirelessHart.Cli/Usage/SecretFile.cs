using System.CommandLine;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Simulation.Text;

namespace WirelessHart.Cli.Usage;

/// <summary>A file of keys or passwords. They never go on the command line, which every user can see.</summary>
internal static class SecretFile
{
    private const int Longest = 64 * 1024;

    public static string Read(Option option, string path, TextWriter log)
    {
        // Whoever gave the secret itself in place of the file must not find it in the log.
        if (!Path.Exists(path) && (path.Contains(':') || HexText.Digits(path) != null) && !Path.IsPathRooted(path))
        {
            throw CommandException.BadInput($"{option.Name} needs the name of a file, and there is none of that name.");
        }

        string text = SharedOptions.Open(option, "Check the path.", () => TextFile.Read(path, Longest));
        if (!OperatingSystem.IsWindows() && File.GetUnixFileMode(path).HasFlag(UnixFileMode.OtherRead))
        {
            log.WriteLine($"Warning: every user can read {SafeText.OneLine(path)}. Mend that with chmod 600.");
        }

        return text;
    }
}
