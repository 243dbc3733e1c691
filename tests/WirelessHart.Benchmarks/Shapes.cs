using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Benchmarks;

/// <summary>Random sites that are unlike the generated plant. In each, every mote has a usable path.</summary>
internal static class Shapes
{
    public const int MostHops = 16;

    private static readonly Dictionary<string, Action<SiteSketch>> Drawings = new()
    {
        ["corridor"] = Corridor,
        ["clusters"] = Clusters,
        ["ring"] = Ring,
        ["one-way"] = site => Scatter(site, site.OneWay, loudest: -60),
        ["loud"] = site => Scatter(site, site.Loud, loudest: -76),
    };

    public static IEnumerable<string> Names => Drawings.Keys;

    /// <summary>The text of a scenario file.</summary>
    public static string Draw(string shape, int seed, int seconds)
    {
        var site = new SiteSketch(new SeededRandom(seed));
        Drawings[shape](site);
        return site.ToToml($"# A random site of the shape '{shape}'.\nseed = {seed}\nseconds = {seconds}\nperiod = 8");
    }

    // Ranks of two or three motes, each of which reaches the next rank. Half of all corridors have the full depth.
    private static void Corridor(SiteSketch site)
    {
        int[] before = [], last = [0];
        for (int ranks = site.Chance(0.5) ? MostHops : site.Whole(8, MostHops - 1); ranks > 0; ranks--)
        {
            int[] rank = site.Add(site.Whole(2, 3));
            foreach (int mote in rank)
            {
                Connect(mote, [.. last, .. rank.Where(other => other < mote)], site);
                Array.ForEach(Array.FindAll(before, _ => site.Chance(0.4)), far => site.Weak(far, mote));
            }

            (before, last) = (last, rank);
        }
    }

    // All that passes between a cluster and an earlier one goes through two relays.
    private static void Clusters(SiteSketch site)
    {
        List<int[]> clusters = [Cluster(site, [0])];
        for (int more = site.Whole(1, 3); more > 0; more--)
        {
            int[] near = [.. clusters[site.Whole(0, clusters.Count - 1)].Where(device => device != 0)];
            int[] far = Cluster(site, []);
            foreach (int relay in site.Add(2))
            {
                Connect(relay, [.. Some(near, 2, site), .. Some(far, 3, site)], site);
            }

            clusters.Add(far);
        }
    }

    private static int[] Cluster(SiteSketch site, List<int> members)
    {
        foreach (int mote in site.Add(site.Whole(8, 13)))
        {
            Connect(mote, Some(members, site.Whole(3, 6), site), site);
            members.Add(mote);
        }

        return [.. members];
    }

    // Each device has a usable path to the next alone, so the second way of a mote is the long way round.
    private static void Ring(SiteSketch site)
    {
        int devices = 1 + site.Add(site.Whole(11, (2 * MostHops) - 1)).Length;
        for (int device = 0; device < devices; device++)
        {
            site.Usable(device, (device + 1) % devices);
            if (site.Chance(0.5))
            {
                site.Weak(device, (device + 2) % devices);
            }
        }
    }

    // Each mote is set down in range of an earlier one, the unit being that range. Of its other paths in range a third
    // mislead, and so do all that reach up to twice as far, which look like short cuts.
    private static void Scatter(SiteSketch site, Action<int, int> mislead, double loudest)
    {
        List<Position> places = [new(0, 0)];
        foreach (int mote in site.Add(site.Whole(30, 50)))
        {
            int anchor = site.Whole(Math.Max(0, mote - 12), mote - 1);
            (double y, double x) = Math.SinCos(site.Between(0, Math.Tau));
            double step = site.Between(0.6, 1);
            places.Add(new Position(places[anchor].X + (step * x), places[anchor].Y + (step * y)));
            for (int other = 0; other < mote; other++)
            {
                double distance = places[other].DistanceTo(places[mote]);
                if (other == anchor || (distance <= 1 && site.Chance(2.0 / 3)))
                {
                    site.Usable(other, mote, loudest);
                }
                else if (distance <= 1 || (distance <= 2 && site.Chance(0.4)))
                {
                    mislead(other, mote);
                }
            }
        }
    }

    private static void Connect(int mote, int[] others, SiteSketch site) =>
        Array.ForEach(others, other => site.Usable(other, mote));

    private static int[] Some(IEnumerable<int> devices, int count, SiteSketch site) =>
        [.. devices.Select(device => (Lot: site.Between(0, 1), device)).Order().Take(count).Select(lot => lot.device)];
}
