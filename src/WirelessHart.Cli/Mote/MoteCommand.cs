using System.CommandLine;
using WirelessHart.Cli.Usage;

namespace WirelessHart.Cli.Mote;

/// <summary><c>whart mote PORT VERB</c>: talks to a real or simulated mote over its serial API.</summary>
internal sealed class MoteCommand
{
    private const int DefaultBaudRate = 115200;

    private readonly Command _command = new("mote", "Talk to a real or simulated mote over its serial API");
    private readonly Argument<string> _port = new("PORT") { Description = "A serial device, or tcp://HOST:PORT" };
    private readonly Option<bool> _json = SharedOptions.Json();
    private readonly Option<int?> _baud = SharedOptions.Integer(
        "--baud", "RATE", $"Speed of a serial device (default {DefaultBaudRate})", 300, 4_000_000);

    /// <summary>Checks a verb's input before the port is opened, and returns the work to do on it.</summary>
    public delegate Action<MoteSession> Plan(ParseResult parsed);

    public static Command Create()
    {
        var mote = new MoteCommand();
        mote._json.Recursive = mote._baud.Recursive = true;
        mote._command.Arguments.Add(mote._port);
        mote._command.Options.Add(mote._baud);
        mote._command.Options.Add(mote._json);
        SettingsVerbs.AddTo(mote);
        NetworkVerbs.AddTo(mote);
        TrafficVerbs.AddTo(mote);
        RadioTestVerbs.AddTo(mote);
        return mote._command;
    }

    public Command AddGroup(string name, string description)
    {
        var group = new Command(name, description);
        _command.Subcommands.Add(group);
        return group;
    }

    /// <summary>Adds a verb whose options and arguments are already in place.</summary>
    public void Add(Command verb, Plan plan, Command? group = null)
    {
        (group ?? _command).Subcommands.Add(verb);
        verb.SetAction((parsed, cancellation) => Task.Factory.StartNew(
            () => Run(plan(parsed), parsed, cancellation),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default));
    }

    private void Run(Action<MoteSession> work, ParseResult parsed, CancellationToken cancellation)
    {
        string port = parsed.GetResult(_port) is { Tokens: [var token] }
            ? token.Value
            : throw CommandException.BadInput("Name the port before the verb, as in 'whart mote /dev/ttyUSB0 info'.");
        InvocationConfiguration streams = parsed.InvocationConfiguration;
        using Stream line = MoteLine.Open(port, parsed.GetValue(_baud) ?? DefaultBaudRate, cancellation);
        var printer = new MotePrinter(streams.Output, streams.Error, parsed.GetValue(_json));
        work(new MoteSession(line, port, printer, cancellation));
    }
}
