using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Benchmarks;

/// <summary>The generated plant at its limits: with dead relays on many seeds, and with much traffic.</summary>
/// <param name="seeds">In place of the usual ones.</param>
internal sealed class StressBenchmarks(int[]? seeds)
{
    public void Relays(Verdicts verdicts)
    {
        const int Motes = 100, Dead = 5;
        (string Name, Run Run, int Missing, int Excused)[] runs = Run.Each(seeds ?? Enumerable.Range(1, 100), seed =>
        {
            var run = Run.Sim($"--motes {Motes} --seconds 3600 --kill {Dead}@1800 --seed {seed} --trace");
            var timeline = new Timeline(run);
            string[] connected = timeline.Killed.Length == Dead
                ? [.. UsablePaths.Hops(new Scenario { Motes = Motes, Seed = seed }, timeline.Killed).Keys]
                : throw new InvalidOperationException("The trace does not show which relays died.");
            int missing = connected.Count(mote => !timeline.EndsOperational(mote));
            return ($"seed {seed}", run, missing, Motes - Dead - connected.Length);
        });
        verdicts.EachAtMost(
            "Five busiest relays die: motes with a usable path that are out at the end", 0,
            [.. runs.Select(each => (each.Name, each.Missing))], "0");
        verdicts.EachAtLeast(
            "Five busiest relays die: delivery in each run, %", 99.9,
            [.. runs.Select(each => (each.Name, each.Run.Delivery))], Run.Percent);
        Verdicts.Note(
            "Five busiest relays die: motes left with no usable path, at most", [runs.Max(each => each.Excused)], "0");
    }

    public void Fast(Verdicts verdicts)
    {
        (string Name, Run Run)[] runs = Run.Each(
            seeds ?? [.. Enumerable.Range(1, 19), 8104],
            seed => ($"seed {seed}", Run.Sim($"--motes 25 --period 1 --seconds 1800 --seed {seed}")));
        verdicts.EachAtLeast(
            "25 motes at 1 s: operational", 25, [.. runs.Select(each => (each.Name, each.Run["operational"]))], "0");
        verdicts.EachAtLeast(
            "25 motes at 1 s: delivery over half an hour, %", 99.99,
            [.. runs.Select(each => (each.Name, each.Run.Delivery))], Run.Percent);
    }

    public void Capacity(Verdicts verdicts)
    {
        // A seed decides a run, so the shorter is the start of the longer, and their difference is the second half.
        const int Half = 1800;
        static Run Until(int seconds, int seed) => Run.Sim($"--motes 80 --period 2 --seconds {seconds} --seed {seed}");
        (string Name, Run Half, Run Whole)[] runs = Run.Each(
            seeds ?? Enumerable.Range(1, 5), seed => ($"seed {seed}", Until(Half, seed), Until(2 * Half, seed)));

        // The rate is rounded for the readings that are in flight at either end. No lost one hides in that.
        verdicts.EachAtLeast(
            "80 motes at 2 s: readings a second that arrive in the second half hour", 40,
            [.. runs.Select(run => (run.Name, Math.Round((run.Whole["delivered"] - run.Half["delivered"]) / Half, 1)))],
            "0.0");
        verdicts.EachAtMost(
            "80 motes at 2 s: readings lost in that time", 0,
            [.. runs.Select(run => (run.Name, run.Whole["lost"] - run.Half["lost"]))], "0");
        Verdicts.Note(
            "80 motes at 2 s: delivery over the hour, %", runs.Select(run => run.Whole.Delivery), Run.Percent);
    }
}
