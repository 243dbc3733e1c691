using WirelessHart.Gateway.Monitoring;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Design;
using static WirelessHart.Cli.Reports.Figures;

namespace WirelessHart.Cli.Reports;

/// <summary>A report for the terminal.</summary>
internal static class ReportText
{
    private const int Width = 116;
    private const int MostOfOneRule = 12;

    /// <summary>The figures of the network as a whole.</summary>
    public static string Summary(RunResult run, double? wallSeconds = null, int runs = 1)
    {
        Report report = run.Report;
        string hops = Plural(report.MaxHops, "hop");
        string share = run.Reliability is { } reliability ? $" ({Percent(reliability)})" : "";
        return string.Join(
            Environment.NewLine,
            $"Motes       {report.Operational} of {report.Motes} operational, up to {hops} deep",
            $"Formation   {Of(report.FormationSeconds, "{0:F1} s until all were operational", "not complete")}",
            $"Links       {Of(report.LinkSuccess, "{0:P1} of unicast attempts acknowledged", "none used")}",
            $"Received    {report.Delivered} of the {run.Expected} readings that the update rates ask for{share}",
            $"Readings    {report.Published} published: {report.Delivered} delivered, {report.Lost} lost, "
                + $"{report.InFlight} in flight",
            $"Latency     {Of(report.LatencyP95Seconds, "95 % within {0:F2} s", "nothing delivered")}",
            $"Radio on    {Of(report.MedianRadioDutyCycle, "{0:P2} of the time at the median mote", "not known")}",
            $"Simulated   {(runs > 1 ? $"{runs} × " : "")}{report.SimulatedSeconds:0.#} s"
                + Of(wallSeconds, " in {0:F1} s", "")
                + Of(runs * report.SimulatedSeconds / wallSeconds, " ({0:F0} times real time)", ""));
    }

    /// <summary>The verdict comes last, where a long table does not push it off the screen.</summary>
    public static string Whole(Study study, Proposal? proposal = null, double? wallSeconds = null)
    {
        IEnumerable<string>[] parts =
        [
            study.Runs.Count == 1 ? [] :
            [
                .. Wrap("Seeds       ", Scope(study)),
                .. Wrap("Operational ", string.Join(", ", study.Runs.Select(run => run.Report.Operational))),
            ],
            Summary(study.Worst, wallSeconds, study.Runs.Count).Split(Environment.NewLine),
            Table(study.Devices, Columns),
            Findings(study),
            proposal == null ? [] : Table(proposal.Repeaters,
            [
                ("Proposed", true, repeater => repeater.Name),
                ("X", false, repeater => $"{repeater.Position?.X}"),
                ("Y", false, repeater => $"{repeater.Position?.Y}"),
                ("Z", false, repeater => $"{repeater.Position?.Z}"),
            ]),
            [
                .. proposal == null ? [] : Wrap("Proposal    ", Outcome(proposal)),
                .. Wrap("Verdict     ", Verdict.Of(study).Text),
            ],
        ];
        return string.Join(Environment.NewLine, parts.Where(lines => lines.Any())
            .SelectMany(lines => lines.Prepend("")).Skip(1).Select(SafeText.OneLine));
    }

    private static IEnumerable<string> Table<T>(
        IReadOnlyList<T> items, (string Title, bool IsText, Func<T, string> Cell)[] columns)
    {
        string[][] rows =
        [
            [.. columns.Select(column => column.Title)],
            .. items.Select(item => columns.Select(column => column.Cell(item)).ToArray()),
        ];
        int[] widths = [.. columns.Select((_, column) => rows.Max(row => row[column].Length))];
        return rows.Where(_ => items.Count > 0).Select(row => string.Join("  ", row.Select((cell, column) =>
            columns[column].IsText ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]))).TrimEnd());
    }

    private static List<string> Findings(Study study)
    {
        List<string> lines = [];
        foreach (var ofOneRule in study.Findings.GroupBy(found => found.Finding.Title))
        {
            foreach ((DesignFinding finding, int[] seeds) in ofOneRule.Take(MostOfOneRule))
            {
                string devices = string.Join(", ", finding.Devices);
                lines.AddRange(Wrap("", $"{finding.Title}{InSeeds(study, seeds)}: {devices}", isList: true));
                lines.AddRange(Wrap("    ", finding.Text));
            }

            if (ofOneRule.Count() - MostOfOneRule is > 0 and var more)
            {
                lines.Add($"{ofOneRule.Key}: {more} more, which --html and --json give.");
            }
        }

        return lines;
    }

    private static IEnumerable<string> Wrap(string heading, string text, bool isList = false)
    {
        for (; heading.Length + text.Length > Width; heading = new string(' ', Math.Max(2, heading.Length)))
        {
            // A list ends a line after a comma, so that its tags stay whole.
            int room = Width - heading.Length, comma = text.LastIndexOf(", ", room, StringComparison.Ordinal);
            int end = isList && comma > 0 ? comma + 1 : text.LastIndexOf(' ', room);
            yield return heading + text[..end];
            text = text[(end + 1)..];
        }

        yield return heading + text;
    }
}
