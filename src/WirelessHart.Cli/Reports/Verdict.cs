using WirelessHart.Gateway.Monitoring;
using WirelessHart.Simulation.Design;
using WirelessHart.Simulation.Text;

namespace WirelessHart.Cli.Reports;

/// <summary>Whether a plant works, in one sentence.</summary>
internal sealed record Verdict(Severity Severity, string Text)
{
    public static Verdict Of(Study study)
    {
        int absent = study.CountBreaking(DesignFinding.NotJoined), slowed = study.CountBreaking(DesignFinding.Slowed);
        string[] lossy = [.. study.Lossy];
        List<string> faults = [];
        if (absent > 0)
        {
            faults.Add($"{absent} of {Figures.Plural(study.Devices.Count, "mote")} ended out of the network");
        }

        if (slowed > 0)
        {
            faults.Add($"{Figures.Plural(slowed, "mote")} got a slower update rate than asked for");
        }

        if (lossy.Length > 0)
        {
            faults.Add($"over 1 % of the readings were lost from {Choices.Of(lossy)}");
        }

        string risks = string.Join("; ", study.Findings.Select(found => found.Finding.Title).Distinct());
        (string some, string all) = study.Runs.Count > 1 ? ("in one run or more, ", " in every run") : ("", "");
        return faults.Count > 0 ? new(Severity.Error, $"The plant does not work: {some}{string.Join("; ", faults)}.")
            : risks != "" ? new(Severity.Warning, $"The plant works{all}, but is at risk: {risks.ToLowerInvariant()}.")
            : new(Severity.Info, $"The plant works{all}, and breaks no design rule.");
    }
}
