using WirelessHart.Simulation.Scenarios;
using WirelessHart.Simulation.Sites;

namespace WirelessHart.Benchmarks;

/// <summary>How the mesh forms and delivers for two hours on sites that are not the generated plant.</summary>
/// <param name="seeds">In place of the usual ones.</param>
internal sealed class SiteBenchmarks(int[]? seeds)
{
    private const int Seconds = 7200;
    private const int Period = 8;

    // The manager is tuned on low seeds, so it is judged on others.
    private int[] RandomSeeds => seeds ?? [.. Enumerable.Range(2001, 100)];

    public void Measured(Verdicts verdicts, string file, int[]? nodes)
    {
        Site site = K7File.Load(file, Limits.Site);
        string[] turns = [.. nodes?.Select(node => NodeName.Of(node)) ?? site.Nodes];
        if (turns.Except(site.Nodes).FirstOrDefault() is { } unknown)
        {
            throw new FormatException($"The site has no node {unknown}.");
        }

        Judge(verdicts, "Measured site", Run.Each(
            turns.SelectMany(_ => seeds ?? [1], (node, seed) => (Node: node, Seed: seed)),
            each => Play(
                seeds == null ? each.Node : $"{each.Node} seed {each.Seed}",
                UsablePaths.Hops(SiteScenario.Of(site, [each.Node])),
                file, "--access-point-at", each.Node, "--seed", $"{each.Seed}")));
    }

    public void Random(Verdicts verdicts, string shape)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        try
        {
            Judge(verdicts, $"Shape '{shape}'", Run.Each(RandomSeeds, seed =>
            {
                string file = Write(shape, seed, folder.FullName);
                Scenario scenario = ScenarioFile.Load(file);
                Dictionary<string, int> hops = UsablePaths.Hops(scenario);
                return hops.Count == scenario.Devices.Count - 1 && hops.Values.Max() <= Shapes.MostHops
                    ? Play($"seed {seed}", hops, file)
                    : throw new InvalidOperationException($"Seed {seed} of '{shape}' is split or too deep.");
            }));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>Writes the scenario files of a shape, and prints the name, size and depth of each.</summary>
    public void Write(string shape, string folder)
    {
        Directory.CreateDirectory(folder);
        foreach (string file in RandomSeeds.Select(seed => Write(shape, seed, folder)))
        {
            Dictionary<string, int> hops = UsablePaths.Hops(ScenarioFile.Load(file));
            Console.WriteLine($"{file}: {hops.Count} motes with usable paths, {hops.Values.Max()} hops deep");
        }
    }

    private static string Write(string shape, int seed, string folder)
    {
        string file = Path.Combine(folder, $"{shape}-{seed}.toml");
        File.WriteAllText(file, Shapes.Draw(shape, seed, Seconds));
        return file;
    }

    private static Outcome Play(string name, Dictionary<string, int> hops, params string[] arguments)
    {
        var run = Run.Sim($"--seconds {Seconds} --period {Period} --trace", arguments);
        var timeline = new Timeline(run);
        double[] joins = [.. hops.Keys.Select(timeline.JoinedAt)];
        return new Outcome(
            name, run, run["motes"] - hops.Count, joins.DefaultIfEmpty().Max(), hops.Keys.Count(timeline.HasDropped),
            joins.Sum(joined => Math.Max(0, Seconds - joined) / Period));
    }

    private static void Judge(Verdicts verdicts, string site, Outcome[] outcomes)
    {
        (string, double)[] Each(Func<Outcome, double> figure) =>
            [.. outcomes.Select(outcome => (outcome.Name, figure(outcome)))];

        double[] formations = [.. outcomes.Select(outcome => outcome.Formation).Order()];
        verdicts.EachAtMost(
            $"{site}: all motes with a usable path operational, s", 1800, Each(outcome => outcome.Formation), "0");
        verdicts.AtMost($"{site}: the same in the median run, s", 900, [formations[formations.Length / 2]], "0");
        verdicts.EachAtMost($"{site}: those that dropped out", 0, Each(outcome => outcome.Dropped), "0");
        verdicts.EachAtLeast(
            $"{site}: delivery in each run, %", 99.99, Each(outcome => outcome.Run.Delivery), Run.Percent);
        verdicts.AtLeast(
            $"{site}: delivery over all runs, %", 99.999, [Run.DeliveryOf([.. outcomes.Select(each => each.Run)])],
            Run.Percent);

        // Delivery does not count a mote until it is granted bandwidth.
        Verdicts.Note(
            $"{site}: published, of the readings due since motes were operational, at least %",
            [outcomes.Min(outcome => 100 * outcome.Run["published"] / outcome.Due)], "0.0");
        Verdicts.Note($"{site}: motes with no usable path, at most", [outcomes.Max(outcome => outcome.Excused)], "0");
    }

    private sealed record Outcome(string Name, Run Run, double Excused, double Formation, int Dropped, double Due);
}
