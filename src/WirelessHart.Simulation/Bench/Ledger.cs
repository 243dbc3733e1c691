using System.Runtime.InteropServices;
using WirelessHart.Protocol;
using WirelessHart.Simulation.Core;

namespace WirelessHart.Simulation.Bench;

/// <summary>Follows every reading from the moment it falls due at a sensor to the gateway.</summary>
internal sealed class Ledger(EventQueue queue)
{
    /// <summary>
    /// A reading that is still missing counts as in flight for this long, and then as lost unless it arrives.
    /// </summary>
    public const long InFlightFor = 30 * Time.Second;

    // Twice the age at which motes discard a packet.
    private const long ForgetAfter = 600 * Time.Second;

    private readonly Dictionary<long, List<Entry>> _awaited = [];
    private readonly Dictionary<long, Tally> _tallies = [];
    private readonly Tally _all = new();

    public long Published => _all.Published;

    public long Delivered => _all.Delivered;

    public long InFlight => _awaited.Keys.Sum(InFlightFrom);

    public long Lost => Published - Delivered - InFlight;

    public Tally Of(long mote) => CollectionsMarshal.GetValueRefOrAddDefault(_tallies, mote, out _) ??= new Tally();

    public long InFlightFrom(long mote) =>
        _awaited.GetValueOrDefault(mote)?.Count(entry => !entry.Refused && queue.Now - entry.DueAt < InFlightFor) ?? 0;

    public void FellDue(long mote, int reading)
    {
        List<Entry> entries = CollectionsMarshal.GetValueRefOrAddDefault(_awaited, mote, out _) ??= [];
        if (entries.Count > 0 && queue.Now - entries[0].DueAt > ForgetAfter)
        {
            entries.RemoveAt(0);
        }

        entries.Add(new Entry(reading, queue.Now));
        _all.Published++;
        Tally own = Of(mote);
        own.Published++;
        own.FirstDueAt ??= queue.Now;
    }

    /// <summary>The mote did not take the reading, so it is lost without waiting.</summary>
    public void Refused(long mote, int reading)
    {
        if (Find(mote, reading, out List<Entry> entries) is var at and >= 0)
        {
            entries[at] = entries[at] with { Refused = true };
        }
    }

    /// <summary>A reading that comes twice, or never fell due, counts for nothing.</summary>
    public void Arrived(long mote, int reading)
    {
        if (Find(mote, reading, out List<Entry> entries) is var at and >= 0)
        {
            long latency = Math.Min(queue.Now - entries[at].DueAt, ForgetAfter);
            _all.Deliver(latency);
            Of(mote).Deliver(latency);
            entries.RemoveAt(at);
        }
    }

    /// <inheritdoc cref="Tally.Latency"/>
    public long? Latency(double share) => _all.Latency(share);

    private int Find(long mote, int reading, out List<Entry> entries)
    {
        entries = _awaited.GetValueOrDefault(mote) ?? [];
        int at = entries.Count - 1;
        while (at >= 0 && entries[at].Reading != reading)
        {
            at--;
        }

        return at;
    }

    private readonly record struct Entry(int Reading, long DueAt, bool Refused = false);
}
