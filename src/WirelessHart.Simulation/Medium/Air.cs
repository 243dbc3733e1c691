using System.Runtime.InteropServices;
using WirelessHart.Simulation.Core;

namespace WirelessHart.Simulation.Medium;

/// <summary>What all radios share. A radio reaches only those to which it has been connected by a path.</summary>
internal sealed class Air(EventQueue queue, SeededRandom random)
{
    public const sbyte NotListening = -1;

    // Stronger than any frame from further than a metre or two.
    private const double JammerLevel = -35;

    private static readonly double Jammer = Propagation.ToMilliwatts(JammerLevel);

    private readonly List<SimulatedRadio>[] _senders =
        [.. Enumerable.Range(0, Propagation.Channels).Select(_ => new List<SimulatedRadio>())];

    private readonly List<sbyte> _tuning = [];

    /// <summary>Raised for every frame, whether or not anyone receives it.</summary>
    public event Action<AirFrame>? FrameStarted;

    /// <summary>Raised for each radio that has read a frame whole.</summary>
    public event Action<SimulatedRadio, AirFrame>? FrameReceived;

    public EventQueue Queue { get; } = queue;

    public SeededRandom Random { get; } = random;

    /// <summary>Bit i is set while channel index i is jammed everywhere.</summary>
    public int JammedChannels { get; set; }

    /// <summary>The channel on which each radio listens, by its number.</summary>
    internal Span<sbyte> Tuning => CollectionsMarshal.AsSpan(_tuning);

    /// <summary>Lets two radios hear each other, in place of any earlier path between them.</summary>
    public static RadioPath Connect(SimulatedRadio first, SimulatedRadio second, RadioPath path)
    {
        first.SetPath(second, path);
        second.SetPath(first, path.Back);
        return path;
    }

    internal ushort AddRadio()
    {
        _tuning.Add(NotListening);
        return checked((ushort)(_tuning.Count - 1));
    }

    internal void Occupy(SimulatedRadio sender, int channel) => _senders[channel].Add(sender);

    internal void Release(SimulatedRadio sender, int channel) => _senders[channel].Remove(sender);

    internal void Announce(in AirFrame frame) => FrameStarted?.Invoke(frame);

    internal void Announce(SimulatedRadio receiver, in AirFrame frame) => FrameReceived?.Invoke(receiver, frame);

    /// <summary>The level of everything on a channel but the wanted signal, with a floor of noise, in dBm.</summary>
    internal double NoiseAt(SimulatedRadio receiver, int channel, SimulatedRadio? wanted, double floor)
    {
        double others = (JammedChannels & (1 << channel)) != 0 ? Jammer : 0;
        foreach (SimulatedRadio sender in _senders[channel])
        {
            if (sender != wanted && sender.PathTo(receiver) is { Blocked: false } path)
            {
                others += Propagation.ToMilliwatts(sender.Power + path.Gains[channel]);
            }
        }

        return others == 0 ? floor : Propagation.ToDecibels(Propagation.ToMilliwatts(floor) + others);
    }
}
