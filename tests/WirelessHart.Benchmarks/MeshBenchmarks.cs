using System.Globalization;
using WirelessHart.Client;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Benchmarks;

/// <summary>
/// How well the mesh forms, delivers and heals, on the generated plant. These do not depend on the computer.
/// </summary>
/// <param name="seeds">In place of the usual ones.</param>
internal sealed class MeshBenchmarks(int[]? seeds)
{
    private const string Percent = Run.Percent;

    private int[] Seeds => seeds ?? [1, 2, 3, 4, 5];

    public void Day(Verdicts verdicts)
    {
        Run[] runs = ForEachSeed("--motes 100 --seconds 86400");
        verdicts.AtLeast("Hops", 4, runs.Select(run => run["maxHops"]), "0");
        verdicts.AtMost("Unicast attempts acknowledged, %", 85, runs.Select(run => 100 * run["linkSuccess"]), "0");
        verdicts.AtMost("Power-on to all operational, s", 600, runs.Select(run => run["formationSeconds"]), "0");
        verdicts.AtLeast("Delivery over 24 hours, %", 99.999, runs.Select(run => run.Delivery), Percent);
        verdicts.AtMost("Latency, 95th percentile, s", 8.0 / 3, runs.Select(run => run["latencyP95Seconds"]), "0.00");
        verdicts.AtMost(
            "Peak memory of the day, against that of its first quarter",
            1.1,
            runs.Select(run => run.Megabytes.Max() / run.Megabytes.Take(run.Megabytes.Count / 4).Max()),
            "0.00");
    }

    public void Join(Verdicts verdicts) =>
        verdicts.AtMost(
            "One more mote beside the access point, join request to Operational, s", 10, Seeds.Select(JoinTime), "0.0");

    public void Kill(Verdicts verdicts)
    {
        Run[] runs = ForEachSeed("--motes 100 --seconds 3600 --kill 5@1800");
        verdicts.AtLeast(
            "Five busiest relays die: operational at the end", 95, runs.Select(run => run["operational"]), "0");
        verdicts.AtLeast(
            "Five busiest relays die: delivery over the hour, %", 99.9, runs.Select(run => run.Delivery), Percent);
    }

    public void Jam(Verdicts verdicts)
    {
        const int JammedFrom = 1800;
        string scenario = Path.GetTempFileName();
        File.WriteAllText(scenario, $"""
            [[fault]]
            kind = "channels-jammed"
            channels = [11, 12, 13, 14, 15]
            at = {JammedFrom}

            [[fault]]
            kind = "network-key-rolled"
            at = 3600
            """);
        Run[] runs = ForEachSeed("--motes 100 --seconds 86400 --trace", scenario);
        File.Delete(scenario);
        verdicts.AtMost(
            "Jammed and rekeyed: motes that dropped out", 0, runs.Select(run => RestartsAfter(run, JammedFrom)), "0");
        verdicts.AtLeast(
            "Jammed and rekeyed: delivery over 24 hours, %", 99.999, runs.Select(run => run.Delivery), Percent);
    }

    public void Large(Verdicts verdicts)
    {
        Run[] runs = ForEachSeed("--motes 250 --access-points 2 --seconds 7200");
        verdicts.AtLeast("250 motes, two access points: operational", 250, runs.Select(run => run["operational"]), "0");
        verdicts.AtLeast("250 motes, two access points: delivery over 2 hours, %", 99.999,
            runs.Select(run => run.Delivery), Percent);
    }

    public void DutyCycle(Verdicts verdicts) => verdicts.AtMost(
        "Median radio duty cycle over an hour at a 30 s period, %",
        1,
        ForEachSeed("--motes 100 --period 30 --seconds 3600").Select(run => 100 * run["medianRadioDutyCycle"]),
        "0.00");

    public void Battery(Verdicts verdicts)
    {
        ChargeMeter[][] runs = [.. Seeds.Select(MetersAfterTwoHours)];
        IEnumerable<double> Medians(Func<ChargeMeter, double?> figure) => runs.Select(
            meters => meters.Select(each => figure(each) ?? double.NaN).Order().ElementAt(meters.Length / 2));

        verdicts.AtMost("The median mote at a 30 s period, µA", 1100, Medians(meter => meter.AverageMicroamps), "0");
        verdicts.AtMost("Its radio module's share, µA", 100, Medians(meter => meter.ModuleMicroamps), "0");
        verdicts.AtMost("Its radio's time on, %", 0.5, Medians(meter => 100 * meter.RadioDutyCycle), "0.00");
        Verdicts.Note("Its years on a 19 Ah cell", Medians(meter => meter.BatteryYears(19)), "0.00");
        Verdicts.Note(
            "Those of the busiest", runs.Select(meters => meters.Min(meter => meter.BatteryYears(19)) ?? 0), "0.00");
    }

    private static ChargeMeter[] MetersAfterTwoHours(int seed)
    {
        var network = new Network(new Scenario { Motes = 100, Period = Scenario.Microseconds(30), Seed = seed });
        network.Queue.RunUntil(Scenario.Microseconds(7200));
        return [.. network.Nodes.Select(node => node.Mote.Meter)];
    }

    private Run[] ForEachSeed(string options, params string[] more) =>
        [.. Seeds.Select(seed => Run.Sim($"{options} --seed {seed}", more))];

    // A mote that leaves the network restarts, and the trace has a line for that which starts with the time.
    private static double RestartsAfter(Run run, int second)
    {
        double[] boots =
        [
            .. run.Errors.Split('\n').Where(line => line.Contains("Boot", StringComparison.Ordinal))
                .Select(line => double.Parse(line.TrimStart().Split(' ')[0], CultureInfo.InvariantCulture)),
        ];
        return boots.Length >= run["motes"]
            ? boots.Count(time => time >= second)
            : throw new InvalidOperationException("The trace does not show each mote's start.");
    }

    private static double JoinTime(int seed)
    {
        var mesh = new SimulatedMesh(100, seed);
        mesh.Run(TimeSpan.FromMinutes(15));
        mesh.AddMote(out MoteClient client);
        Dictionary<MoteEvents, TimeSpan> seen = [];
        client.EventsReceived += (events, _, _) =>
        {
            Array.ForEach(Array.FindAll(Enum.GetValues<MoteEvents>(), each => events.HasFlag(each)),
                each => seen.TryAdd(each, mesh.Elapsed));
            if (events.HasFlag(MoteEvents.Boot))
            {
                client.Join();
            }
        };
        return mesh.RunUntil(() => seen.ContainsKey(MoteEvents.Operational), TimeSpan.FromMinutes(10))
            ? (seen[MoteEvents.Operational] - seen[MoteEvents.JoinStarted]).TotalSeconds
            : double.PositiveInfinity;
    }
}
