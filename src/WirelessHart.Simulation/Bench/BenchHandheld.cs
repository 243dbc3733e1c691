using WirelessHart.Handheld;
using WirelessHart.Protocol;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Medium;

namespace WirelessHart.Simulation.Bench;

/// <summary>A handheld's computer and radio module, held beside one of the bench's motes.</summary>
internal sealed class BenchHandheld : IHandheldDriver
{
    // The level in dBm between the handheld and that mote. It hears the others as the mote does.
    private const double Beside = -45;

    private readonly Network _network;
    private readonly Processor _processor;

    public BenchHandheld(Network network, string mote, bool hearsOthers = true)
    {
        var random = new SeededRandom(network.Scenario.Seed + network.Queue.Now);
        SimulatedRadio host = network.Modules[mote].Radio;
        (_network, _processor) = (network, new Processor(network.Queue, 0));
        Module = new SimulatedModule(network.Air, Crystal.RandomError(random), random.Fork());
        foreach ((SimulatedRadio neighbour, RadioPath path) in hearsOthers ? host.Neighbours.ToList() : [])
        {
            Air.Connect(Module.Radio, neighbour, path.Twin());
        }

        Air.Connect(Module.Radio, host, RadioPath.Flat(Beside));
        Module.PowerOn();
        Ports = new HandheldPorts(
            Module.FromHost, ProcessorAes.Fastest, random.Fork(), network.Scenario.NetworkId, network.Scenario.JoinKey);
    }

    public SimulatedModule Module { get; }

    public HandheldPorts Ports { get; }

    public long Now => _network.Queue.Now;

    public void Start(IHandheld handheld)
    {
        _processor.Attach(Module.ToHost, handheld.OnRadioBytes);
        _processor.Start(handheld.Poll);
    }

    public void Step()
    {
        _processor.Wake();
        _network.Queue.RunUntil(Now + (5 * Time.Slot));
    }

    /// <summary>Switches the handheld off.</summary>
    public void Dispose()
    {
        _processor.Stop();
        Module.PowerOff();
    }
}
