using System.Text;
using System.Text.Json;
using WirelessHart.Simulation.Bench;

namespace WirelessHart.Cli;

/// <summary>A run's report, for people and for scripts.</summary>
internal static class ReportText
{
    public static string Plain(Report report, double? wallSeconds = null)
    {
        long settled = report.Delivered + report.Lost;

        // Rounded down, so that only a run without loss shows 100 %.
        string share = settled == 0 ? "" : $" ({Math.Floor(1e6 * report.Delivered / settled) / 1e4:0.####} %)";
        string speed = wallSeconds == null ? "" : $" in {wallSeconds:F1} s ({report.SimulatedSeconds / wallSeconds:F0} times real time)";
        return string.Join(
            Environment.NewLine,
            $"Motes         {report.Operational} of {report.Motes} operational, at most {report.MaxHops} hop{(report.MaxHops == 1 ? "" : "s")} deep",
            $"Formation     {(report.FormationSeconds is { } formed ? $"{formed:F1} s until all were operational" : "not complete")}",
            $"Links         {(report.LinkSuccess is { } links ? $"{100 * links:F1} % of unicast attempts acknowledged" : "none used")}",
            $"Readings      {report.Published} published: {report.Delivered} delivered{share}, {report.Lost} lost, {report.InFlight} in flight",
            $"Latency       {(report.LatencyP95Seconds is { } latency ? $"95 % within {latency:F2} s" : "nothing delivered")}",
            $"Radio on      {(report.MedianRadioDutyCycle is { } duty ? $"{100 * duty:F2} % of the time at the median mote" : "measured after formation")}",
            $"Simulated     {report.SimulatedSeconds:0.###} s{speed}");
    }

    public static string Json(Report report, double wallSeconds)
    {
        (string Name, double? Value)[] fields =
        [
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
        ];
        var text = new MemoryStream();
        using (var json = new Utf8JsonWriter(text))
        {
            json.WriteStartObject();
            foreach ((string name, double? value) in fields)
            {
                if (value == null)
                {
                    json.WriteNull(name);
                }
                else
                {
                    json.WriteNumber(name, Math.Round(value.Value, 6));
                }
            }

            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(text.ToArray());
    }
}
