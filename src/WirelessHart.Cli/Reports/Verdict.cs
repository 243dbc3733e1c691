using WirelessHart.Gateway.Monitoring;
using WirelessHart.Simulation.Design;
using WirelessHart.Simulation.Text;

namespace WirelessHart.Cli.Reports;

/// <summary>Whether a plant works, in one sentence.</summary>
internal sealed record Verdict(Severity Severity, string Text)
{
    // The shares of one device's readings whose loss is a fault, and a risk.
    private const double GraveLoss = 0.05;
    private const double SomeLoss = 0.01;

    public static Verdict Of(Study study)
    {
        int absent = study.CountBreaking(DesignFinding.NotJoined), slowed = study.CountBreaking(DesignFinding.Slowed);
        List<string> faults = [];
        if (absent > 0)
        {
            faults.Add($"{absent} of {Figures.Plural(study.Devices.Count, "mote")} ended out of the network");
        }

        if (slowed > 0)
        {
            faults.Add($"{Figures.Plural(slowed, "mote")} got a slower update rate than asked for");
        }

        faults.AddRange(Losses(study, GraveLoss));
        string risks = string.Join("; ", study.Findings.Select(found => found.Finding.Title.ToLowerInvariant())
            .Distinct().Concat(Losses(study, SomeLoss)));
        (string some, string all) = study.Runs.Count > 1 ? ("in one run or more, ", " in every run") : ("", "");
        return faults.Count > 0 ? new(Severity.Error, $"The plant does not work: {some}{string.Join("; ", faults)}.")
            : risks != "" ? new(Severity.Warning, $"The plant works{all}, but is at risk: {risks}.")
            : new(Severity.Info, $"The plant works{all}, and breaks no design rule.");
    }

    private static string[] Losses(Study study, double share) => study.Losing(share).ToArray() is [_, ..] devices
        ? [$"over {100 * share:F0} % of the readings were lost from {Choices.Of(devices)}"]
        : [];
}
