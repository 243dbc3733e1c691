using System.Runtime.InteropServices;

namespace WirelessHart.Simulation.Sites;

/// <summary>Collects measurements in any order, and makes the same site of them whatever that order was.</summary>
internal sealed class SiteBuilder
{
    // In dBm. Where a direction has no level at all, its delivery stands for one between these.
    private const float LevelOfNoDelivery = -94;
    private const float LevelOfFullDelivery = -80;

    private readonly Dictionary<string, ushort> _places = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<Sample> _samples = [];

    public int Nodes => _places.Count;

    public bool IsEmpty => _samples.Count == 0;

    /// <summary>The number by which <see cref="Add"/> knows a node, which is added if it is new.</summary>
    public ushort Node(string name)
    {
        _places.TryAdd(name, (ushort)_places.Count);
        return _places[name];
    }

    /// <summary>Takes a sample whose time counts from any origin, and whose level may be NaN.</summary>
    public void Add(Sample sample) => _samples.Add(sample);

    /// <summary>If all nodes are numbered below a count, adds those of the numbers that no sample has.</summary>
    public void AddSilentNodes(int count)
    {
        if (_places.Keys.All(name => NodeName.NumberOf(name) < count))
        {
            for (int number = 0; number < count; number++)
            {
                Node(NodeName.Of(number));
            }
        }
    }

    /// <param name="start">When the measurements began. The earliest sample decides if it comes before that.</param>
    public Site Build(long? start)
    {
        string[] names = [.. _places.Keys.Order(NodeName.Order)];
        var places = new ushort[names.Length];
        for (ushort place = 0; place < names.Length; place++)
        {
            places[_places[names[place]]] = place;
        }

        long origin = Math.Min(start ?? long.MaxValue, _samples.Min(sample => sample.At));
        foreach (ref Sample sample in CollectionsMarshal.AsSpan(_samples))
        {
            sample = sample with { At = sample.At - origin, From = places[sample.From], To = places[sample.To] };
        }

        // Of two samples with one time the later row counts, but one for every channel yields to one for a single one.
        Sample[] ordered = [.. _samples.OrderBy(sample => (2 * sample.At) + (IsWide(sample) ? 0 : 1))];
        FillLevels(ordered);
        return new Site(names, HoldFirstFromStart(ordered));
    }

    private static bool IsWide(Sample sample) => sample.Channels == Sample.AllChannels;

    private static int DirectionOf(Sample sample) => (sample.From << 16) | sample.To;

    private static void FillLevels(Sample[] samples)
    {
        Dictionary<int, (double Sum, int Count)> known = [];
        foreach (Sample sample in samples.Where(sample => sample.Delivery > 0 && !float.IsNaN(sample.Level)))
        {
            (double sum, int count) = known.GetValueOrDefault(DirectionOf(sample));
            known[DirectionOf(sample)] = (sum + sample.Level, count + 1);
        }

        foreach (ref Sample sample in samples.AsSpan())
        {
            if (float.IsNaN(sample.Level))
            {
                sample = sample with
                {
                    Level = known.TryGetValue(DirectionOf(sample), out (double Sum, int Count) levels)
                        ? (float)(levels.Sum / levels.Count)
                        : float.Lerp(LevelOfNoDelivery, LevelOfFullDelivery, sample.Delivery),
                };
            }
        }
    }

    private static List<Sample> HoldFirstFromStart(Sample[] samples)
    {
        // For each direction: its latest moment, and the channels with a sample before that moment and up to it.
        Dictionary<int, (long At, int Before, int Now)> seen = [];
        List<Sample> first = [];
        foreach (Sample sample in samples)
        {
            (long at, int before, int now) = seen.GetValueOrDefault(DirectionOf(sample));
            before = at == sample.At ? before : now;
            seen[DirectionOf(sample)] = (sample.At, before, now | sample.Channels);
            if ((sample.Channels & ~before) is var fresh and not 0)
            {
                first.Add(sample with { At = 0, Channels = (ushort)fresh });
            }
        }

        return [.. first, .. samples.Where(sample => sample.At > 0)];
    }
}
