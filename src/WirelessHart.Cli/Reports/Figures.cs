using WirelessHart.Simulation.Design;
using WirelessHart.Simulation.Text;

namespace WirelessHart.Cli.Reports;

/// <summary>The words and figures that the text and HTML reports share.</summary>
internal static class Figures
{
    public const string None = "-";

    /// <summary>The table of devices, for people. A column that is no text is set flush right.</summary>
    public static readonly (string Title, bool IsText, Func<DeviceResult, string> Cell)[] Columns =
    [
        ("Tag", true, device => device.Name),
        ("State", true, device => device.State),
        ("Hops", false, device => Of(device.Hops, "{0}")),
        ("Neighbours", false, device => $"{device.Neighbors}"),
        ("RSSI", false, device => Of(device.Rssi, "{0:F0} dBm")),
        ("Stability", false, device => Of(device.Stability, "{0:P0}")),
        ("Rate", false, device => device.GrantedRate > device.UpdateRate
            ? $"{device.GrantedRate:0.##} s, not {device.UpdateRate:0.##}"
            : Of(device.UpdateRate, "{0:0.##} s")),
        ("Received", false, device => device.Plan.IsRepeater ? None : $"{device.Delivered} of {device.Expected}"),
        ("Latency", false, device => Of(device.LatencyP95Seconds, "{0:F2} s")),
        ("Current", false, device => Of(device.AverageMicroamps / 1000, "{0:F2} mA")),
        ("Battery", false, device => device.Plan.IsOnMains ? "mains" : Years(device.BatteryYears)),
        ("Parents", true, device => device.Parents.Length == 0 ? None : string.Join(", ", device.Parents)),
    ];

    public static string Of(double? value, string format, string otherwise = None) => value == null
        ? otherwise
        : string.Format(System.Globalization.CultureInfo.InvariantCulture, format, value);

    /// <summary>Rounded down, so that only a run without loss shows 100 %.</summary>
    public static string Percent(double share) => $"{Math.Floor((1e4 * share) + 1e-9) / 100:0.##} %";

    /// <summary>Rounded down, so that a life of less than a year does not show as one.</summary>
    public static string Years(double? years) =>
        Of(years == null ? null : Math.Floor(10 * years.Value) / 10, "{0:F1} y");

    public static string Plural(long count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Which runs the figures cover, or nothing for a single one.</summary>
    public static string Scope(Study study) => study.Runs.Count == 1 ? ""
        : $"{study.Runs[0].Seed} to {study.Runs[^1].Seed}. The figures are those of the worst run, seed "
            + $"{study.Worst.Seed}, and each device's worst case";

    public static string InSeeds(Study study, int[] seeds) => study.Runs.Count == 1 ? ""
        : seeds.Length == 1 ? $" (with seed {seeds[0]})"
        : $" (in {seeds.Length} of {study.Runs.Count} runs)";

    public static string Outcome(Proposal proposal)
    {
        string repeaters = Plural(proposal.Repeaters.Length, "repeater");
        string runs = Plural(proposal.Study.Runs.Count, "run");
        string mend = proposal.TooFar.Length > 0
            ? $"No route is long enough for {Choices.Of(proposal.TooFar)}, so add an access point there."
            : proposal.Study.Runs.Any(run => run.IsUnfinished)
                ? "Some are in reach, so simulate for longer with --seconds, or add an access point."
            : "See the findings, and consider another access point.";
        return proposal.Faults == 0
            ? $"With {repeaters} added, every mote joins and none is a pinch point in {runs}."
            : $"With {repeaters} added, motes are still left out or are pinch points. {mend}";
    }
}
