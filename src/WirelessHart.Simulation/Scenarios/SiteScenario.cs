using WirelessHart.Simulation.Sites;
using WirelessHart.Simulation.Text;

namespace WirelessHart.Simulation.Scenarios;

/// <summary>A measured site as a scenario: access points at some of its nodes, and a mote at every other.</summary>
internal static class SiteScenario
{
    /// <summary>Whether a name is that of a K7 file, also after a browser or an editor has added to it.</summary>
    public static bool IsSite(string path) => Path.GetFileName(path).ToLowerInvariant() is var name
        && !name.EndsWith(".toml", StringComparison.Ordinal) && name.Contains(".k7", StringComparison.Ordinal);

    /// <param name="site">What was measured.</param>
    /// <param name="accessPoints">The nodes that are access points, by id or by name.</param>
    /// <exception cref="FormatException">With a message that reads on from the name of an option.</exception>
    public static Scenario Of(Site site, IEnumerable<string> accessPoints)
    {
        HashSet<string> chosen = [.. accessPoints.Select(id => Find(site, id))];
        if (chosen.Count is 0 or > Limits.AccessPoints)
        {
            throw new FormatException(
                $"must name 1 to {Limits.AccessPoints} of the site's nodes. Choose from {Choices.Of(site.Nodes)}");
        }

        return new Scenario
        {
            Site = site,
            Devices =
            [
                .. site.Nodes.Select(name => new DevicePlan(name, chosen.Contains(name)))
                    .OrderByDescending(device => device.IsAccessPoint),
            ],
        };
    }

    private static string Find(Site site, string id) =>
        site.Nodes.FirstOrDefault(name => name.Equals(NodeName.Of(id), StringComparison.OrdinalIgnoreCase))
        ?? throw new FormatException($"names no node of the site with '{id}'. Choose from {Choices.Of(site.Nodes)}");
}
