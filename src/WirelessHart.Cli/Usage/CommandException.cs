namespace WirelessHart.Cli.Usage;

/// <summary>Ends a command with one line on standard error, which should name the cause and the mend.</summary>
internal sealed class CommandException(int code, string message) : Exception(message)
{
    public int Code { get; } = code;

    public static CommandException BadInput(string message) => new(ExitCode.BadInput, message);

    public static CommandException Failed(string message) => new(ExitCode.Failed, message);
}
