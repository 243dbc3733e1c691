using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using System.Net.Sockets;
using WirelessHart.Cli.Commands;
using WirelessHart.Cli.Handheld;
using WirelessHart.Cli.Host;
using WirelessHart.Cli.Mote;
using WirelessHart.Cli.Usage;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Simulation.Text;

namespace WirelessHart.Cli;

/// <summary>
/// The command line: which commands there are, and how their errors become one line and an exit code.
/// </summary>
internal static class Whart
{
    /// <summary>
    /// Runs one command. A command writes to its parse result's <c>InvocationConfiguration</c> and reports trouble by
    /// throwing <see cref="CommandException"/>.
    /// </summary>
    public static async Task<int> RunAsync(
        string[] args, TextWriter output, TextWriter error, CancellationToken cancellation = default)
    {
        ParseResult parsed = CreateRoot().Parse(
            args is [] or ["help", ..] ? [.. args.Skip(1), "--help"] : SharedOptions.JoinSplitKeys(args),
            new ParserConfiguration { ResponseFileTokenReplacer = null });
        try
        {
            if (parsed.Action is ParseErrorAction || UnknownOption(parsed) != null)
            {
                throw CommandException.BadInput(Explain(parsed));
            }

            var streams = new InvocationConfiguration
            {
                Output = output,
                Error = error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = TimeSpan.FromSeconds(5),
            };
            return await parsed.InvokeAsync(streams, cancellation);
        }
        catch (Exception exception)
        {
            (int code, string message) = Classify(exception);
            await error.WriteLineAsync($"whart: {SafeText.OneLine(message)}");
            if (Environment.GetEnvironmentVariable("WHART_DEBUG") != null)
            {
                await error.WriteLineAsync(exception.ToString());
            }

            return code;
        }
    }

    private static RootCommand CreateRoot()
    {
        var root = new RootCommand("A WirelessHART bench: simulate a mesh, talk to motes, explain captures.");
        root.Add(new DemoCommand());
        root.Add(new SimCommand());
        root.Add(new ServeCommand());
        root.Add(new ReplayCommand());
        root.Add(new DecodeCommand());
        root.Add(MoteCommand.Create());
        root.Add(new HostCommand());
        root.Add(new HandheldCommand());
        root.Add(new GatewayCommand());
        return root;
    }

    private static (int Code, string Message) Classify(Exception exception) => exception switch
    {
        CommandException known => (known.Code, known.Message),
        FileNotFoundException or DirectoryNotFoundException or UnauthorizedAccessException or InvalidDataException =>
            (ExitCode.BadInput, exception.Message),
        IOException or SocketException or TimeoutException => (ExitCode.Failed, exception.Message),
        OperationCanceledException => (ExitCode.Failed, "Interrupted."),
        _ => (ExitCode.Failed,
            $"Internal error ({exception.GetType().Name}: {exception.Message}). Set WHART_DEBUG=1 to see where."),
    };

    // The parser would take a misspelt option for a file name.
    private static string? UnknownOption(ParseResult parsed) => parsed.Tokens
        .TakeWhile(token => token.Type != TokenType.DoubleDash)
        .FirstOrDefault(token => token is { Type: TokenType.Argument, Value: ['-', '-', ..] })?.Value;

    private static string Explain(ParseResult parsed)
    {
        List<string> path = [];
        for (SymbolResult? at = parsed.CommandResult; at is CommandResult { Parent: not null } command; at = at.Parent)
        {
            path.Insert(0, command.Command.Name);
        }

        string help = string.Join(' ', ["whart", .. path, "--help"]);
        string choices = string.Join(", ", parsed.CommandResult.Command.Subcommands.Select(command => command.Name));
        string? stray = (UnknownOption(parsed) ?? parsed.UnmatchedTokens.ElementAtOrDefault(0))?.Split('=')[0];

        // A stray word that is all hex digits may be a key that lost its option.
        string named = stray != null && HexText.Digits(stray) is { Length: >= 16 }
            ? "a run of hex digits"
            : $"'{stray}'";
        return (stray, choices) switch
        {
            (['-', ..], _) => $"There is no option {named}. See '{help}'.",
            (not null, not "") => $"There is no command {named}. Choose from {choices}.",
            (not null, _) => $"Did not expect {named}. See '{help}'.",
            _ => $"{parsed.Errors[0].Message} See '{help}'.",
        };
    }
}
