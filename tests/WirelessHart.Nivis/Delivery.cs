using WirelessHart.Protocol;

namespace WirelessHart.Nivis;

/// <summary>How many of the readings that fell due in a stretch of time reached the host.</summary>
internal sealed record Delivery(IReadOnlyList<(string Mote, int Due, int Arrived)> Motes)
{
    // A mote discards a packet at this age (SPEC-085 Table 5), so no reading can come later.
    private const long LongestJourney = 300 * Time.Second;

    public int Due => Motes.Sum(mote => mote.Due);

    public int Arrived => Motes.Sum(mote => mote.Arrived);

    public double Share => (double)Arrived / Due;

    /// <summary>The number of each mote's last reading so far.</summary>
    public static int[] Mark(IReadOnlyList<Station> stations) => [.. stations.Select(station => station.LastDue)];

    /// <summary>Counts the readings that fell due between two marks.</summary>
    public static Delivery Count(IReadOnlyList<Station> stations, int[] before, int[] last) => new(
    [
        .. stations.Select((station, index) =>
            (station.Name, last[index] - before[index], station.CountArrived(before[index], last[index]))),
    ]);

    /// <summary>Runs for a while, and then on until the readings of that while have arrived or cannot.</summary>
    public static Delivery Measure(LiveNetwork network, IReadOnlyList<Station> stations, long duration)
    {
        int[] before = Mark(stations);
        network.RunFor(duration);
        int[] last = Mark(stations);
        network.RunUntil(() => Count(stations, before, last) is var now && now.Arrived == now.Due, LongestJourney);
        return Count(stations, before, last);
    }

    public override string ToString() => $"{Arrived} of {Due} readings reached the host" + string.Concat(
        Motes.Where(mote => mote.Arrived < mote.Due).Select(mote => $"; {mote.Mote} lost {mote.Due - mote.Arrived}"));
}
