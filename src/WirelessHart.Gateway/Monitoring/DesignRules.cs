namespace WirelessHart.Gateway.Monitoring;

/// <summary>
/// Holds a network against the rules by which commercial ones are designed. The page gives it what the manager knows,
/// and the bench's report what is true on the simulated air.
/// </summary>
internal sealed class DesignRules
{
    /// <summary>From this path stability on, two devices count as neighbours.</summary>
    public const double NeighborStability = 0.5;

    /// <summary>From this stability on, a path can carry traffic when a better one fails.</summary>
    public const double SpareStability = 0.3;

    /// <summary>A path that has no spare should be at least this stable.</summary>
    public const double SoleStability = 0.6;

    private const int LeastNeighbors = 3;
    private const int LeastInReach = 5;
    private const double ShareInReach = 0.25;
    private const double LeastBatteryYears = 1;
    private const int MostNamed = 5;

    private readonly IReadOnlyList<DeviceFacts> _devices;
    private readonly PathFacts[] _paths;

    public DesignRules(IReadOnlyList<DeviceFacts> devices, IEnumerable<PathFacts> paths)
    {
        _devices = devices;
        _paths = [.. paths.Where(path => IsIn(path.First) && IsIn(path.Second) && path.Stability > 0)];
        Neighbors = new int[devices.Count];
        foreach (PathFacts path in _paths.Where(path => path.Stability >= NeighborStability))
        {
            Neighbors[path.First]++;
            Neighbors[path.Second]++;
        }

        Findings =
        [
            .. OfEachDevice().Concat(OfSinglePoints()).Concat(OfTheGateway())
                .GroupBy(finding => (finding.Rule, finding.Text))
                .Select(alike => alike.First() with { Devices = [.. alike.SelectMany(finding => finding.Devices)] })
                .OrderBy(finding => DesignFinding.RankOf(finding.Rule)),
        ];
    }

    /// <summary>How many neighbours each device has in the network.</summary>
    public int[] Neighbors { get; }

    /// <summary>The gravest first.</summary>
    public DesignFinding[] Findings { get; }

    private static string Percent(double share) => $"{Math.Floor((100 * share) + 1e-9)} %";

    private bool IsIn(int device) => _devices[device].Absence == null;

    private int NodeOf(int device) => _devices[device].IsAccessPoint ? Cuts.Root : device + 1;

    private string NamesOf(IEnumerable<int> nodes) =>
        nodes.Order().Select(node => _devices[node - 1].Name).ToArray() switch
        {
            [string one] => one,
            { Length: <= MostNamed } few => $"{string.Join(", ", few[..^1])} and {few[^1]}",
            var many => $"{string.Join(", ", many[..(MostNamed - 1)])} and {many.Length - MostNamed + 1} more",
        };

    private IEnumerable<DesignFinding> OfEachDevice()
    {
        foreach ((int index, DeviceFacts device) in _devices.Index().Where(entry => !entry.Item.IsAccessPoint))
        {
            if (device.Absence is { } absence)
            {
                yield return new(DesignFinding.NotJoined, [device.Name], absence);
                continue;
            }

            if (device.Rate is { IsSlowed: true } rate)
            {
                yield return new(DesignFinding.Slowed, [device.Name],
                    (rate.Granted > rate.Asked
                        ? $"The manager granted a slower update rate than the {rate.Asked} s that was asked for"
                        : "The manager refused the bandwidth that was asked for")
                    + ", since an access point or a relay on the way is full. Publish less often, or add an access "
                    + "point.");
            }

            if (device.BatteryYears < LeastBatteryYears)
            {
                yield return new(DesignFinding.ShortBattery, [device.Name],
                    "The battery lasts less than a year. Publish less often, add a repeater to share the relaying, "
                    + "or use mains power.");
            }

            if (Neighbors[index] < LeastNeighbors)
            {
                yield return new(DesignFinding.FewNeighbors, [device.Name],
                    $"Fewer than three neighbours are in reach with a path stability of {Percent(NeighborStability)} "
                    + "or more, so one new obstacle can cut a device off. Add a repeater nearby, or a better antenna.");
            }
        }
    }

    private IEnumerable<DesignFinding> OfSinglePoints()
    {
        List<PathFacts> paths = DependablePaths();
        List<int>[] neighbors = [.. Enumerable.Range(0, _devices.Count + 1).Select(_ => new List<int>())];
        foreach (PathFacts path in paths)
        {
            neighbors[NodeOf(path.First)].Add(NodeOf(path.Second));
            neighbors[NodeOf(path.Second)].Add(NodeOf(path.First));
        }

        IReadOnlyList<Cut> cuts = new Cuts(neighbors).All;
        foreach (IGrouping<int, Cut> relay in cuts.Where(cut => cut.Through != Cuts.Root).GroupBy(cut => cut.Through)
            .OrderByDescending(relay => relay.Sum(cut => cut.Behind.Length)))
        {
            string name = NamesOf([relay.Key]);
            yield return new(DesignFinding.PinchPoint, [name],
                $"If {name} fails, the gateway also loses {NamesOf(relay.SelectMany(cut => cut.Behind))}. "
                + "Add a repeater that gives a second way round it.");
        }

        foreach (Cut cut in cuts.Where(cut => cut.HasOnePath).OrderByDescending(cut => cut.Behind.Length))
        {
            PathFacts path = paths.Find(path => (NodeOf(path.First), NodeOf(path.Second)) is var ends
                && (ends == (cut.Through, cut.Behind[0]) || ends == (cut.Behind[0], cut.Through)));
            if (path.Stability < SoleStability)
            {
                string far = NamesOf([cut.Behind[0]]);
                string near = _devices[NodeOf(path.First) == cut.Through ? path.First : path.Second].Name;
                string others = cut.Behind.Length > 1 ? $" It also carries {NamesOf(cut.Behind[1..])}." : "";
                yield return new(DesignFinding.WeakSolePath, [far],
                    $"The only way from {far} to the gateway is its path to {near}, which has a stability of "
                    + $"{Percent(path.Stability)}.{others} Put a repeater between the two.");
            }
        }
    }

    // The paths that can serve as spares, and weaker ones where nothing better joins two parts of the mesh (Kruskal).
    private List<PathFacts> DependablePaths()
    {
        int[] leaders = [.. Enumerable.Range(0, _devices.Count + 1)];
        int PartOf(int node) => leaders[node] == node ? node : leaders[node] = PartOf(leaders[node]);

        List<PathFacts> kept = [];
        foreach (PathFacts path in _paths.OrderByDescending(path => path.Stability))
        {
            (int first, int second) = (PartOf(NodeOf(path.First)), PartOf(NodeOf(path.Second)));
            if (first != second || path.Stability >= SpareStability)
            {
                leaders[first] = second;
                kept.Add(path);
            }
        }

        return kept;
    }

    private IEnumerable<DesignFinding> OfTheGateway()
    {
        int motes = _devices.Count(device => !device.IsAccessPoint);
        int wanted = Math.Min(motes, Math.Max(LeastInReach, (int)Math.Ceiling(ShareInReach * motes)));
        int inReach = _paths.Where(path => path.Stability >= NeighborStability)
            .Select(path => (First: NodeOf(path.First), Second: NodeOf(path.Second)))
            .Where(ends => (ends.First == Cuts.Root) != (ends.Second == Cuts.Root))
            .DistinctBy(ends => Math.Max(ends.First, ends.Second)).Count();
        if (inReach < wanted)
        {
            yield return new(
                DesignFinding.GatewayNeighbors,
                [.. _devices.Where(device => device.IsAccessPoint).Select(device => device.Name)],
                $"The gateway has {inReach} of the {motes} motes as neighbours, and should have {wanted}: at least "
                + "five, and a quarter of all. Move it among the motes, or add an access point or repeaters near it.");
        }
    }
}
