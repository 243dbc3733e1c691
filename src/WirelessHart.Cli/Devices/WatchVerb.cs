using System.CommandLine;
using System.Diagnostics;
using WirelessHart.Cli.Usage;

namespace WirelessHart.Cli.Devices;

/// <summary><c>watch</c>: prints what devices publish, as text, lines of JSON or CSV.</summary>
internal static class WatchVerb
{
    private static readonly TimeSpan Wait = TimeSpan.FromMilliseconds(100);

    public static void AddTo(DeviceVerbs verbs, Option<bool> json)
    {
        Argument<string[]> tags = new("TAG") { Description = "The devices' long tags or unique ids (default: all)" };
        Option<bool> csv = new("--csv") { Description = "Print a row for each value, for a spreadsheet" };
        Option<int?> count = SharedOptions.Integer("--count", "N", "Stop after N publications", 1, int.MaxValue);
        Option<double?> seconds = SharedOptions.Number("--seconds", "S", "Stop after this time", 0, 1e9);
        var verb = new Command("watch", "Print what devices publish, until interrupted") { tags, csv, count, seconds };
        verbs.Add(verb, parsed => parsed.GetValue(csv) && parsed.GetValue(json)
            ? throw CommandException.BadInput("Give --csv or --json, not both.")
            : session => Watch(
                session, parsed.GetValue(tags) ?? [], parsed.GetValue(csv), parsed.GetValue(count) ?? long.MaxValue,
                parsed.GetValue(seconds) ?? double.PositiveInfinity));
    }

    private static void Watch(DeviceSession session, string[] tags, bool csv, long count, double seconds)
    {
        IReadOnlyList<DeviceEntry> all = session.Access.List();
        DeviceEntry[] devices = [.. tags.Select(tag => DeviceEntry.Find(all, tag))];
        session.Access.Subscribe(devices);
        if (csv)
        {
            session.Printer.Line(Publication.CsvHeader);
        }

        try
        {
            for (var clock = Stopwatch.StartNew(); count > 0 && clock.Elapsed.TotalSeconds < seconds;)
            {
                session.Cancellation.ThrowIfCancellationRequested();
                if (session.Access.Receive(Wait) is { } publication
                    && (devices.Length == 0 || devices.Any(device => device.UniqueId == publication.Device.UniqueId)))
                {
                    count--;
                    List<string> lines = csv ? [.. publication.CsvRows()]
                        : [session.Printer.IsJson ? Printer.Text(publication.Json()) : publication.Line()];
                    lines.ForEach(session.Printer.Line);
                }
            }
        }
        catch (OperationCanceledException)
        {
            // Ctrl+C is how a watch ends.
        }
    }
}
