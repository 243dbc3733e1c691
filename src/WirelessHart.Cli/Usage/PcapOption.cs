using System.CommandLine;
using WirelessHart.Captures.Files;
using WirelessHart.Simulation.Medium;

namespace WirelessHart.Cli.Usage;

/// <summary><c>--pcap</c>, which records the simulated air.</summary>
internal static class PcapOption
{
    public static Option<string?> Create(string description) =>
        SharedOptions.Path("--pcap", "FILE", $"{description}, or with - to standard output");

    /// <summary>Starts to record, if that was asked for. The command's own input is never overwritten.</summary>
    public static PcapWriter? Record(ParseResult parsed, Option<string?> option, Air air, string? input, string kind)
    {
        if (parsed.GetValue(option) is not { } path)
        {
            return null;
        }

        if (path != "-" && input != null && SharedOptions.IsSamePath(input, path))
        {
            throw CommandException.BadInput($"--pcap would overwrite the {kind}. Name another file.");
        }

        var writer = new PcapWriter(path == "-" ? TakeOutput(parsed.InvocationConfiguration) : CreateFile(path));
        air.FrameStarted += frame => frame.WriteTo(writer);
        return writer;
    }

    // The results then go to standard error, so that they do not damage the capture.
    private static Stream TakeOutput(InvocationConfiguration streams)
    {
        Stream output = streams.Output is StreamWriter writer ? writer.BaseStream
            : Console.IsOutputRedirected ? new BufferedStream(Console.OpenStandardOutput())
            : throw CommandException.BadInput("--pcap - would write to the terminal. Pipe it into a program.");
        streams.Output = streams.Error;
        return output;
    }

    private static FileStream CreateFile(string path)
    {
        try
        {
            return new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw CommandException.BadInput(
                $"--pcap needs a file that can be written, in a folder that exists. {problem.Message}");
        }
    }
}
