namespace WirelessHart.Benchmarks;

/// <summary>What a simulation costs, as whole processes with their start-up. Run these on an idle computer.</summary>
internal static class CostBenchmarks
{
    private const int Hour = 3600;
    private const int Rounds = 3;

    public static void Speed(Verdicts verdicts)
    {
        string? peer = Environment.GetEnvironmentVariable("TSCH_SIM"),
            configuration = Environment.GetEnvironmentVariable("TSCH_SIM_CONFIG");
        List<double> ours = [], theirs = [];
        for (int round = 1; round <= Rounds; round++)
        {
            ours.Add(AnHourOf(100, round).Seconds);
            if (peer != null && configuration != null)
            {
                theirs.Add(Run.Of("bash", [Path.Combine(peer, "tsch-sim.sh"), configuration]).Seconds);
            }
        }

        Verdicts.Note(
            "An hour of 100 motes at a 30 s period, times real time", ours.Select(seconds => Hour / seconds), "0");
        if (theirs.Count == 0)
        {
            Console.Error.WriteLine("TSCH_SIM and TSCH_SIM_CONFIG are not both set, so the speed was not compared.");
            return;
        }

        Verdicts.Note("The same in TSCH-Sim", theirs.Select(seconds => Hour / seconds), "0");
        verdicts.AtLeast("Times as fast as TSCH-Sim", 7, theirs.Zip(ours, (other, own) => other / own), "0.0");
    }

    public static void Growth(Verdicts verdicts)
    {
        // A run of a few seconds varies by more than the long one does.
        Run small = Enumerable.Range(0, Rounds).Select(_ => AnHourOf(100, 1)).OrderBy(run => run.Seconds)
            .ElementAt(Rounds / 2);
        Run large = AnHourOf(1000, 1);
        verdicts.AtLeast("1000 motes, ten access points: operational", 1000, [large["operational"]], "0");
        Verdicts.Note("An hour of 100 and of 1000 motes, s", [small.Seconds, large.Seconds], "0.0");
        Verdicts.Note("Their peak memory, MB", [small.Megabytes.Max(), large.Megabytes.Max()], "0");
        verdicts.AtMost("Time for each mote at 1000, against 100", 2, [large.Seconds / small.Seconds / 10], "0.00");
        verdicts.AtMost("Memory for each mote at 1000, against 100", 2,
            [large.Megabytes.Max() / small.Megabytes.Max() / 10], "0.00");
    }

    private static Run AnHourOf(int motes, int seed) =>
        Run.Sim($"--motes {motes} --access-points {motes / 100} --period 30 --seconds {Hour} --seed {seed}");
}
