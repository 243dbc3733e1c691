using System.Xml;
using System.Xml.Linq;
using WirelessHart.Gateway.Monitoring;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Design;
using static WirelessHart.Cli.Reports.Figures;
using static WirelessHart.Cli.Reports.Markup;

namespace WirelessHart.Cli.Reports;

/// <summary>A report as one HTML file, which has no script and loads nothing.</summary>
internal static class ReportPage
{
    public static byte[] Write(Study study, Proposal? proposal, string plant)
    {
        string title = $"WirelessHART design report: {SafeText.OneLine(plant)}";
        Verdict verdict = Verdict.Of(study);
        var page = new XElement(
            "html", Set("lang", "en"),
            new XElement(
                "head",
                new XElement("meta", Set("charset", "utf-8")),
                new XElement("meta", Set("name", "viewport"), Set("content", "width=device-width, initial-scale=1")),
                new XElement(
                    "meta", Set("http-equiv", "Content-Security-Policy"),
                    Set("content", "default-src 'none'; style-src 'unsafe-inline'")),
                Tag("title", title),
                Tag("style", Styles())),
            Tag(
                "body",
                Tag("h1", title),
                Tag("p.quiet", Conditions(study)),
                Tag($"p.verdict {ToneOf(verdict.Severity)}", verdict.Text),
                Headline(study),
                Section("Site map", SiteMap.Of(study, proposal)),
                Section("Findings", Findings(study)),
                proposal == null ? null : Section("Proposed repeaters", Repeaters(proposal)),
                Section("Devices", Table(study.Devices, Columns, device => device.Operational ? "" : "error")),
                study.Runs.Count == 1 ? null : Section("Runs", Runs(study)),
                Tag("p.quiet", "The motes' own firmware ran on simulated radios. Paths that were not surveyed follow "
                    + "from distance, with random shadowing, so survey the weak ones before you build. RSSI and "
                    + "stability are those of the path to the first parent, and latency is the 95th percentile.")));
        using var file = new MemoryStream();
        file.Write("<!doctype html>\n"u8);
        using (var writer = XmlWriter.Create(file, new XmlWriterSettings
        {
            OmitXmlDeclaration = true,
            Encoding = new System.Text.UTF8Encoding(false),
        }))
        {
            page.WriteTo(writer);
        }

        return file.ToArray();
    }

    private static string Styles()
    {
        using var styles = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream("report.css")!);
        return styles.ReadToEnd();
    }

    private static string Conditions(Study study) =>
        $"Simulated for {study.Worst.Report.SimulatedSeconds:0.#} s from power-on"
        + (study.Worst.AccessPoints[0].Position == null ? ""
            : $", with a range of {study.Scenario.Obstruction.Range:F0} m between devices")
        + (study.Runs.Count == 1 ? $". Seed {study.Worst.Seed}." : $". Seeds {Scope(study)}.");

    private static XElement Section(string heading, object content) => Tag("section", Tag("h2", heading), content);

    private static XElement Headline(Study study)
    {
        static XElement Figure(string title, string value, string note, bool isBad = false) =>
            Tag(isBad ? "div.error" : "div", Tag("dt", title), Tag("dd", value), Tag("dd.quiet", note));

        RunResult run = study.Worst;
        Report report = run.Report;
        DeviceResult? shortest = study.Devices.Where(device => device.Operational).MinBy(device => device.BatteryYears);
        return Tag(
            "dl",
            Figure("Operational motes", $"{report.Operational} of {report.Motes}",
                $"Up to {Plural(report.MaxHops, "hop")} deep", report.Operational < report.Motes),
            Figure("Readings received", run.Reliability is { } share ? Percent(share) : None,
                $"{report.Delivered} of {run.Expected} expected"),
            Figure("Latency, 95 % within", Of(report.LatencyP95Seconds, "{0:F2} s"), "From sensor to gateway"),
            Figure("Shortest battery life", Years(shortest?.BatteryYears),
                shortest?.BatteryYears == null ? "" : shortest.Name));
    }

    private static XElement Findings(Study study) => study.Findings.Count == 0
        ? Tag("p", "The plant breaks no design rule.")
        : Tag("ul.findings", study.Findings.Select(found => Tag(
            $"li.{ToneOf(found.Finding.Severity)}",
            Tag("strong", found.Finding.Title), InSeeds(study, found.Seeds), ": ",
            Tag("b", string.Join(", ", found.Finding.Devices)), Tag("p", found.Finding.Text))));

    private static XElement?[] Repeaters(Proposal proposal) =>
    [
        Tag("p", Outcome(proposal)),
        proposal.Repeaters.Length == 0 ? null : Table(proposal.Repeaters,
        [
            ("Tag", true, repeater => repeater.Name),
            ("X (m)", false, repeater => $"{repeater.Position?.X}"),
            ("Y (m)", false, repeater => $"{repeater.Position?.Y}"),
            ("Z (m)", false, repeater => $"{repeater.Position?.Z}"),
        ]),
    ];

    private static XElement Runs(Study study) => Table(
        study.Runs,
        [
            ("Seed", false, run => $"{run.Seed}"),
            ("Operational", false, run => $"{run.Report.Operational} of {run.Report.Motes}"),
            ("Received", false, run => $"{run.Report.Delivered} of {run.Expected}"),
            ("Latency", false, run => Of(run.Report.LatencyP95Seconds, "{0:F2} s")),
            ("Pinch points", false, run => $"{run.Breaking(DesignFinding.PinchPoint).Count()}"),
        ],
        run => run.Report.Operational < run.Report.Motes ? "error" : "");

    private static XElement Table<T>(
        IEnumerable<T> items, (string Title, bool IsText, Func<T, string> Cell)[] columns,
        Func<T, string>? tone = null) =>
        Tag("div.scroll", Tag(
            "table",
            Tag("thead", Tag("tr", columns.Select(column => Tag(column.IsText ? "th" : "th.number", column.Title)))),
            Tag("tbody", items.Select(item => Tag(
                $"tr.{tone?.Invoke(item)}",
                columns.Select(column => Tag(column.IsText ? "td" : "td.number", column.Cell(item))))))));
}
