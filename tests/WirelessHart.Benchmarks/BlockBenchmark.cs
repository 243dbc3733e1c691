using WirelessHart.Gateway;
using WirelessHart.Gateway.Host;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Benchmarks;

/// <summary>A host reads a waveform out of a working mesh.</summary>
/// <param name="seeds">In place of the usual ones.</param>
internal sealed class BlockBenchmark(int[]? seeds)
{
    private const int Hops = 3;

    public void Waveform(Verdicts verdicts)
    {
        (double Seconds, double Lost)[] runs = Run.Each(seeds ?? [1, 2, 3], Pull);
        verdicts.AtMost(
            "64 KB from three hops out, 50 motes at 8 s: seconds", 300, runs.Select(run => run.Seconds), "0");
        verdicts.AtMost("64 KB from three hops out: readings lost", 0, runs.Select(run => run.Lost), "0");
    }

    private static (double Seconds, double Lost) Pull(int seed)
    {
        var network = new Network(new Scenario { Motes = 50, Seed = seed });
        var host = new HostInterface(network.Gateway, new StateStore(null));
        network.Queue.RunUntil(1800 * Time.Second);
        SubDevice source = host.Devices.Live.Where(device => device.Record.Hops >= Hops)
            .MinBy(device => device.Record.Hops)
            ?? throw new InvalidOperationException($"With seed {seed} no mote is {Hops} hops out.");
        (long start, long lostBefore) = (network.Queue.Now, network.Ledger.Lost);

        var block = new MemoryStream();
        new BlockMaster((number, data) => network.Ask(source, number, data), BenchBlocks.WaveformPort, seed)
            .Pull(block);
        double seconds = Time.ToSeconds(network.Queue.Now - start);

        // A reading counts as lost only once it is too old to arrive.
        network.Queue.RunUntil(network.Queue.Now + (900 * Time.Second));
        return block.ToArray().SequenceEqual(BenchBlocks.Waveform())
            ? (seconds, network.Ledger.Lost - lostBefore)
            : throw new InvalidOperationException("The block is not the waveform.");
    }
}
