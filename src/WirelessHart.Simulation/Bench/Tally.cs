using System.Runtime.InteropServices;
using WirelessHart.Protocol;

namespace WirelessHart.Simulation.Bench;

/// <summary>The readings of one mote, or of all.</summary>
internal sealed class Tally
{
    // How many readings took each number of slots.
    private readonly Dictionary<long, long> _latencies = [];

    public long Published { get; set; }

    public long? FirstDueAt { get; set; }

    public long Delivered { get; private set; }

    public void Deliver(long latency)
    {
        CollectionsMarshal.GetValueRefOrAddDefault(_latencies, (latency + Time.Slot - 1) / Time.Slot, out _)++;
        Delivered++;
    }

    /// <summary>The time, rounded up to a slot, within which this share of the delivered readings arrived.</summary>
    public long? Latency(double share)
    {
        long counted = 0;
        return Delivered == 0 ? null
            : Time.Slot * _latencies.Keys.Order().First(slots => (counted += _latencies[slots]) >= share * Delivered);
    }
}
