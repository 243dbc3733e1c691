using System.Globalization;
using System.Text;
using System.Text.Json;
using WirelessHart.Simulation.Bench;

namespace WirelessHart.Cli.Commands;

/// <summary>A run's report, for people and for scripts.</summary>
internal static class ReportText
{
    public static string Plain(Report report, double? wallSeconds = null)
    {
        long settled = report.Delivered + report.Lost;

        // Rounded down, so that only a run without loss shows 100 %.
        string share = settled == 0 ? "" : $" ({Math.Floor(1e6 * report.Delivered / settled) / 1e4:0.####} %)";
        string hops = report.MaxHops == 1 ? "1 hop" : $"{report.MaxHops} hops";
        return string.Join(
            Environment.NewLine,
            $"Motes       {report.Operational} of {report.Motes} operational, up to {hops} deep",
            $"Formation   {Figure(report.FormationSeconds, "{0:F1} s until all were operational", "not complete")}",
            $"Links       {Figure(report.LinkSuccess, "{0:P1} of unicast attempts acknowledged", "none used")}",
            $"Readings    {report.Published} published: {report.Delivered} delivered{share}, {report.Lost} lost, "
                + $"{report.InFlight} in flight",
            $"Latency     {Figure(report.LatencyP95Seconds, "95 % within {0:F2} s", "nothing delivered")}",
            $"Radio on    {Figure(report.MedianRadioDutyCycle, "{0:P2} of the time at the median mote", "not known")}",
            $"Simulated   {report.SimulatedSeconds:0.#} s{Figure(wallSeconds, " in {0:F1} s", "")}"
                + Figure(report.SimulatedSeconds / wallSeconds, " ({0:F0} times real time)", ""));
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

    private static string Figure(double? value, string format, string otherwise) =>
        value == null ? otherwise : string.Format(CultureInfo.InvariantCulture, format, value);
}
