using WirelessHart.Gateway.Monitoring;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Medium;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Simulation.Design;

/// <summary>
/// Many ways in which a site's shadowing may turn out, each as the graph of the paths that will do. It is far quicker
/// than simulation, and its draws are not those of any seed.
/// </summary>
internal sealed class SiteSamples
{
    public const int Count = 100;

    // A path at this mean level in dBm has a stability of about 40 %, which leaves a margin above a spare's.
    private const double WeakestLevel = -92;

    private readonly Obstruction _obstruction;
    private readonly SeededRandom _random = new(-1);
    private readonly List<DevicePlan> _devices = [];
    private readonly Dictionary<(string, string), bool> _surveyed = [];

    // For each sample and node, the other ends of its paths. Device i is node i + 1, but an access point is the root.
    private readonly List<List<int>>[] _graphs =
        [.. Enumerable.Range(0, Count).Select(_ => new List<List<int>> { new() })];

    public SiteSamples(Scenario scenario)
    {
        _obstruction = scenario.Obstruction;
        foreach (LinkPlan link in scenario.Links)
        {
            _surveyed[(link.First, link.Second)] = _surveyed[(link.Second, link.First)] =
                PathSurvey.Of(Plant.PathOf(link)).Stability >= DesignRules.SpareStability;
        }

        scenario.Devices.ToList().ForEach(Add);
    }

    public IReadOnlyList<DevicePlan> Devices => _devices;

    public void Add(DevicePlan device)
    {
        _devices.Add(device);
        Array.ForEach(_graphs, graph => graph.Add([]));
        int added = _devices.Count - 1;
        for (int other = 0; other < added; other++)
        {
            DevicePlan plan = _devices[other];
            double antennas = device.ExtraGain + plan.ExtraGain;
            if (_surveyed.TryGetValue((device.Name, plan.Name), out bool holds))
            {
                Connect(added, other, () => holds);
            }
            else if (device.Position is { } place && plan.Position?.DistanceTo(place) is { } metres
                && metres < _obstruction.Horizon(antennas))
            {
                double level = Propagation.MaxPower + _obstruction.GainAt(metres) + antennas;
                Connect(added, other, () => level + (Obstruction.Shadowing * _random.Normal()) >= WeakestLevel);
            }
        }
    }

    /// <summary>The groups of motes that are out of reach in a sample, or else those behind each pinch point.</summary>
    /// <param name="sample">From 0 to <see cref="Count"/>.</param>
    /// <param name="without">Devices that are taken as absent.</param>
    public List<Gap> GapsIn(int sample, IReadOnlySet<int> without)
    {
        List<List<int>> graph = without.Count == 0 ? _graphs[sample]
            : [.. _graphs[sample].Select(ends => ends.FindAll(node => !without.Contains(node - 1)))];
        var cuts = new Cuts(graph);
        int[] unreached =
        [
            .. Enumerable.Range(0, _devices.Count).Where(device => !cuts.Reaches(NodeOf(device))).Except(without),
        ];
        return unreached.Length > 0 ? [new Gap(unreached, Through: null)] :
        [
            .. cuts.All.Where(cut => cut.Through != Cuts.Root)
                .Select(cut => new Gap([.. cut.Behind.Select(node => node - 1)], cut.Through - 1)),
        ];
    }

    private int NodeOf(int device) => _devices[device].IsAccessPoint ? Cuts.Root : device + 1;

    private void Connect(int first, int second, Func<bool> holds)
    {
        foreach (List<List<int>> graph in _graphs.Where(_ => holds()))
        {
            graph[NodeOf(first)].Add(NodeOf(second));
            graph[NodeOf(second)].Add(NodeOf(first));
        }
    }
}

/// <summary>Devices that have no way to the gateway, or none but through one relay.</summary>
internal sealed record Gap(int[] Behind, int? Through);
