using System.Text.Json.Nodes;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Design;
using WirelessHart.Simulation.Text;

namespace WirelessHart.Cli.Reports;

/// <summary>A report for scripts and spreadsheets.</summary>
internal static class ReportData
{
    private static readonly (string Name, Func<DeviceResult, object?> Value)[] DeviceFields =
    [
        ("name", device => device.Name),
        ("kind", device => device.Plan.Kind),
        ("state", device => device.State),
        ("operational", device => device.Operational),
        ("hops", device => device.Hops),
        ("parents", device => device.Parents),
        ("neighbours", device => device.Neighbors),
        ("rssi", device => device.Rssi),
        ("pathStability", device => device.Stability),
        ("updateRateSeconds", device => device.UpdateRate),
        ("grantedRateSeconds", device => device.GrantedRate),
        ("expected", device => device.Expected),
        ("delivered", device => device.Delivered),
        ("latencyP95Seconds", device => device.LatencyP95Seconds),
        ("radioDutyCycle", device => device.RadioDutyCycle),
        ("averageMicroamps", device => device.AverageMicroamps),
        ("batteryYears", device => device.BatteryYears),
        ("seed", device => device.Seed),
    ];

    public static byte[] Csv(Study study) => Spreadsheet.Write(study.Devices, DeviceFields);

    public static string Json(Study study, Proposal? proposal, double wallSeconds)
    {
        Report report = study.Worst.Report;
        JsonObject json = Fields(
            ("motes", report.Motes),
            ("operational", report.Operational),
            ("formationSeconds", report.FormationSeconds),
            ("maxHops", report.MaxHops),
            ("linkSuccess", report.LinkSuccess),
            ("published", report.Published),
            ("delivered", report.Delivered),
            ("lost", report.Lost),
            ("inFlight", report.InFlight),
            ("latencyP95Seconds", report.LatencyP95Seconds),
            ("medianRadioDutyCycle", report.MedianRadioDutyCycle),
            ("simulatedSeconds", report.SimulatedSeconds),
            ("wallSeconds", wallSeconds),
            ("expected", study.Worst.Expected),
            ("verdict", Verdict.Of(study).Text),
            ("devices", study.Devices.Select(
                device => Fields([.. DeviceFields.Select(field => (field.Name, field.Value(device)))]))),
            ("findings", study.Findings.Select(found => Fields(
                ("rule", found.Finding.Rule), ("devices", found.Finding.Devices), ("text", found.Finding.Text),
                ("seeds", found.Seeds)))),
            ("runs", study.Runs.Select(run => Fields(
                ("seed", run.Seed), ("operational", run.Report.Operational), ("expected", run.Expected),
                ("delivered", run.Report.Delivered)))));
        if (proposal != null)
        {
            json["proposal"] = Fields(
                ("proven", proposal.Faults == 0),
                ("repeaters", proposal.Repeaters.Select(repeater => Fields(
                    ("name", repeater.Name), ("x", repeater.Position?.X), ("y", repeater.Position?.Y),
                    ("z", repeater.Position?.Z)))));
        }

        return json.ToJsonString();
    }

    private static JsonObject Fields(params (string Name, object? Value)[] fields) =>
        new(fields.Select(field => KeyValuePair.Create(field.Name, Node(field.Value))));

    private static JsonNode? Node(object? value) => value switch
    {
        null or JsonNode => (JsonNode?)value,
        string text => text,
        bool truth => truth,
        int whole => whole,
        long whole => whole,
        double number => Math.Round(number, 6),
        _ => new JsonArray([.. ((System.Collections.IEnumerable)value).Cast<object>().Select(Node)]),
    };
}
