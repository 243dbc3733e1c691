using System.CommandLine;
using System.Text.Json.Nodes;
using Microsoft.Win32.SafeHandles;
using WirelessHart.Cli.Usage;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Simulation.Text;

namespace WirelessHart.Cli.Devices;

/// <summary>What a verb works with, once the way to the devices is open.</summary>
internal sealed record DeviceSession(IDeviceAccess Access, Printer Printer, CancellationToken Cancellation)
{
    public DeviceEntry Find(string name) => DeviceEntry.Find(Access.List(), name);

    public Explanation Send(DeviceEntry device, int number, params byte[] data) =>
        new(number, Access.Send(device, number, data));
}

/// <summary>Gives a command the verbs that work on HART devices, however it reaches them.</summary>
internal sealed class DeviceVerbs
{
    private const int MostData = byte.MaxValue - 2;

    // The error number EPIPE.
    private const int BrokenPipe = 32;

    private readonly Command _command;
    private readonly Func<ParseResult, CancellationToken, IDeviceAccess> _open;
    private readonly Option<bool> _json = SharedOptions.Json();

    public DeviceVerbs(Command command, Func<ParseResult, CancellationToken, IDeviceAccess> open)
    {
        (_command, _open, _json.Recursive) = (command, open, true);
        command.Options.Add(_json);
        Add(new Command("list", "List the devices"), _ => List);
        SettingVerbs.AddTo(this);
        AddSend();
        WatchVerb.AddTo(this, _json);
        BlockVerbs.AddTo(this);
    }

    /// <summary>Checks a verb's input before anything is opened, and returns the work to do.</summary>
    public delegate Action<DeviceSession> Plan(ParseResult parsed);

    public static Argument<string> Tag() => new("TAG") { Description = "The device's long tag, or its unique id" };

    /// <summary>Bytes that were typed as one word or several.</summary>
    public static byte[] ParseBytes(string[]? words, string name)
    {
        try
        {
            return HexText.Parse(string.Join(' ', words ?? []));
        }
        catch (FormatException problem)
        {
            throw CommandException.BadInput($"{name} {problem.Message}.");
        }
    }

    /// <summary>Adds a verb whose options and arguments are already in place.</summary>
    public void Add(Command verb, Plan plan)
    {
        _command.Subcommands.Add(verb);
        verb.SetAction((parsed, cancellation) => Task.Factory.StartNew(
            () => Run(plan(parsed), parsed, cancellation), CancellationToken.None, TaskCreationOptions.LongRunning,
            TaskScheduler.Default));
    }

    // The console passes over a closed pipe, so a watch that feeds "head" would never end.
    private static TextWriter NoticingClosedPipe(TextWriter output) =>
        output == Console.Out && Console.IsOutputRedirected && !OperatingSystem.IsWindows()
        && new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, 0) is { CanSeek: false } pipe
            ? new StreamWriter(pipe)
            : output;

    private static void List(DeviceSession session)
    {
        IReadOnlyList<DeviceEntry> devices = session.Access.List();
        int width = devices.Select(device => SafeText.OneLine(device.Tag).Length).Append("Tag".Length).Max();
        if (!session.Printer.IsJson)
        {
            session.Printer.Line($"{"Tag".PadRight(width)}  Unique id   Role");
        }

        foreach (DeviceEntry device in devices)
        {
            session.Printer.Print(
                new JsonObject { ["tag"] = device.Tag, ["id"] = device.Id, ["role"] = device.Role },
                [(SafeText.OneLine(device.Tag).PadRight(width), $"{device.Id}  {device.Role}")]);
        }
    }

    private void AddSend()
    {
        Argument<string> tag = Tag();
        Argument<int> number = new("COMMAND") { Description = "The number of a HART command, such as 48" };
        Argument<string[]> hex = new("HEX") { Description = "Its request data" };
        Add(new Command("send", "Send a device any command, and explain the response") { tag, number, hex }, parsed =>
        {
            (int command, byte[] data) =
                (parsed.GetValue(number), ParseBytes(parsed.GetValue(hex), "The request data"));
            if (command is < 0 or > ushort.MaxValue || data.Length > MostData)
            {
                throw CommandException.BadInput($"A command has a number up to 65535 and up to {MostData} bytes.");
            }

            return session =>
            {
                Explanation response = session.Send(session.Find(parsed.GetRequiredValue(tag)), command, data);
                response.Print(session.Printer);
                if (!response.Reply.Succeeded)
                {
                    throw CommandException.Failed(response.Complaint);
                }
            };
        });
    }

    private void Run(Action<DeviceSession> work, ParseResult parsed, CancellationToken cancellation)
    {
        InvocationConfiguration streams = parsed.InvocationConfiguration;
        using IDeviceAccess access = _open(parsed, cancellation);
        var printer = new Printer(NoticingClosedPipe(streams.Output), streams.Error, parsed.GetValue(_json));
        try
        {
            work(new DeviceSession(access, printer, cancellation));
        }
        catch (IOException problem) when (problem.HResult == BrokenPipe)
        {
            // The reader has had all that it wanted.
        }
    }
}
