using WirelessHart.Gateway.Monitoring;
using WirelessHart.Simulation.Medium;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Simulation.Design;

/// <summary>Says whether the air keeps a device out of the network.</summary>
/// <param name="plans">All devices.</param>
/// <param name="isIn">Whether each is in the network.</param>
/// <param name="paths">The paths of each, by the other end.</param>
internal sealed class Reach(DevicePlan[] plans, bool[] isIn, Dictionary<int, PathSurvey>[] paths)
{
    // Below this stability a path is not worth naming.
    private const double Audible = 0.01;

    /// <summary>The cause and the mend, or null if a path that will do leads to a device in the network.</summary>
    public string? Explain(int device)
    {
        KeyValuePair<int, PathSurvey>[] heard =
        [
            .. paths[device].Where(path => path.Value.Stability >= Audible)
                .OrderByDescending(path => path.Value.Stability),
        ];
        KeyValuePair<int, PathSurvey>[] inward = [.. heard.Where(path => isIn[path.Key]).Take(1)];
        if (inward is [{ Value.Stability: >= DesignRules.SpareStability }])
        {
            return null;
        }

        string cause = inward is [var (other, path)]
            ? $"Its best path into the network, to {plans[other].Name}, is too weak: {path.Level:F0} dBm, with a "
                + $"stability of {100 * path.Stability:F0} %."
            : $"No device in the network is in reach.{Nearest(device)}";
        string company = heard is [{ Value.Stability: >= DesignRules.SpareStability } best, ..]
            ? $" It hears {plans[best.Key].Name}, which is out too."
            : "";
        return $"{cause}{company} Add repeaters on the way, or an access point nearby.";
    }

    private string Nearest(int device) => plans[device].Position is { } place
        && plans.Where((plan, other) => isIn[other] && plan.Position != null)
            .MinBy(plan => place.DistanceTo(plan.Position!.Value)) is { } nearest
        ? $" The nearest is {nearest.Name}, {place.DistanceTo(nearest.Position!.Value):F0} m away."
        : "";
}
