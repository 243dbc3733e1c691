using WirelessHart.Protocol.Ports;
using WirelessHart.Simulation.Hardware;

namespace WirelessHart.Simulation.Bench;

/// <summary>The parts of a simulated network that are no business of a scenario.</summary>
internal sealed record NetworkOptions
{
    /// <summary>The firmware of every radio module, if not the C# model.</summary>
    public EngineFactory? Engine { get; init; }

    /// <summary>Multiplies the time that each mote's firmware takes.</summary>
    public int Slowness { get; init; } = 1;

    /// <summary>Gives the flash that is kept under a name. By default it is in memory.</summary>
    public Func<string, IStorage>? Flash { get; init; }

    /// <summary>
    /// Whether the first mote has its instrument inside it, and so a maintenance port, in any scenario.
    /// </summary>
    public bool FirstMoteIsStandalone { get; init; }

    /// <summary>
    /// Whether a reading holds all that command 3 reads, so that hosts get it from the gateway's cache. It is then 24
    /// bytes longer.
    /// </summary>
    public bool PublishesAll { get; init; }

    /// <summary>Takes a line for each event: the true time, a device's name, and what happened.</summary>
    public Action<long, string, string>? Trace { get; init; }
}
