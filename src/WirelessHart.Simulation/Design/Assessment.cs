using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Monitoring;
using WirelessHart.Protocol;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Medium;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Simulation.Design;

/// <summary>Follows a network from power-on, and judges it. Paths are taken from the air, not from reports.</summary>
internal sealed class Assessment
{
    // A mote that has been operational for this long should have its bandwidth.
    private const long FirstGrant = 120 * Time.Second;

    private readonly Network _network;
    private readonly DevicePlan[] _plans;
    private readonly Dictionary<string, SensorNode> _nodes;
    private readonly Dictionary<SensorNode, long> _joinedAt = [];
    private readonly Dictionary<long, JoinRefusal> _refusals = [];

    public Assessment(Network network)
    {
        _network = network;
        Plant plant = network.Plant;
        _plans = [.. plant.Devices.Zip(plant.Positions, (plan, place) => plan with { Position = place })];
        _nodes = network.Nodes.ToDictionary(node => node.Name);
        network.Gateway.Events.JoinRefused += (address, reason, _) => _refusals[address] = reason;
        network.Gateway.Events.StateChanged += device => _refusals.Remove(device.LongAddress);
        foreach (SensorNode node in network.Nodes)
        {
            node.Sensor.Noted += text => _ = node.IsOperational && _joinedAt.TryAdd(node, network.Queue.Now);
        }
    }

    /// <summary>What the gateway's page should expect.</summary>
    public IReadOnlyList<ListedDevice> Listed() =>
    [
        .. _plans.Select(plan => _nodes.GetValueOrDefault(plan.Name) is not { } node ? plan.ToListed()
            : plan.ToListed() with
            {
                Address = node.Mote.SerialNumber,
                Period = _network.Scenario.PeriodOf(plan),
                EstimateBatteryYears = () => BatteryYears(plan),
            }),
    ];

    public RunResult Result()
    {
        Dictionary<int, PathSurvey>[] paths = Survey();
        bool[] isIn =
        [
            .. _plans.Select(plan =>
                plan.IsAccessPoint ? _network.Modules[plan.Name].HasPower : _nodes[plan.Name].IsOperational),
        ];
        var reach = new Reach(_plans, isIn, paths);
        var rules = new DesignRules(
            [.. _plans.Select((plan, index) => FactsOf(plan, isIn[index], () => reach.Explain(index)))],
            paths.SelectMany((own, first) => own.Where(path => first < path.Key).Select(path =>
                new PathFacts(first, path.Key, Math.Min(path.Value.Stability, paths[path.Key][first].Stability)))));
        Dictionary<DeviceRecord, int> places = Places();
        DeviceResult MoteAt(int index) => ResultOf(_plans[index], paths[index], places, rules.Neighbors[index]) with
        {
            IsOutButInReach = !isIn[index] && _nodes[_plans[index].Name].Mote.HasPower && reach.Explain(index) == null,
        };

        return new RunResult(
            _network.Scenario.Seed,
            _network.Report(),
            [.. _plans.Where(plan => plan.IsAccessPoint)],
            [.. Enumerable.Range(0, _plans.Length).Where(index => !_plans[index].IsAccessPoint).Select(MoteAt)],
            rules.Findings);
    }

    private DeviceRecord? RecordOf(DevicePlan plan) =>
        _network.Gateway.Directory.ByAddress(_nodes[plan.Name].Mote.SerialNumber);

    private double? BatteryYears(DevicePlan plan) =>
        plan.IsOnMains ? null : _nodes[plan.Name].Mote.Meter.BatteryYears(_network.Scenario.BatteryAmpereHours);

    // Each device's paths, by the place in the list of the other end.
    private Dictionary<int, PathSurvey>[] Survey()
    {
        SimulatedRadio[] radios = [.. _plans.Select(plan => _network.Modules[plan.Name].Radio)];
        Dictionary<SimulatedRadio, int> places = radios.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        return
        [
            .. radios.Select(radio => radio.Neighbours.Where(other => places.ContainsKey(other.Radio))
                .ToDictionary(other => places[other.Radio], other => PathSurvey.Of(other.Path))),
        ];
    }

    private Dictionary<DeviceRecord, int> Places()
    {
        Dictionary<DeviceRecord, int> places = [];
        int accessPoints = 0;
        foreach ((int index, DevicePlan plan) in _plans.Index())
        {
            DeviceRecord? known =
                plan.IsAccessPoint ? _network.Gateway.AccessPoints[accessPoints++].Record : RecordOf(plan);
            if (known != null)
            {
                places[known] = index;
            }
        }

        return places;
    }

    private DeviceFacts FactsOf(DevicePlan plan, bool isIn, Func<string?> outOfReach)
    {
        if (plan.IsAccessPoint)
        {
            return new DeviceFacts(plan.Name, IsAccessPoint: true, isIn ? null : "It has no power.");
        }

        return new DeviceFacts(plan.Name, IsAccessPoint: false, isIn ? null : Absence(_nodes[plan.Name], outOfReach))
        {
            Rate = RecordOf(plan) is { } device ? UpdateRate.Of(device) : null,
            BatteryYears = BatteryYears(plan),
        };
    }

    private string Absence(SensorNode node, Func<string?> outOfReach)
    {
        if (!node.Mote.HasPower)
        {
            return "Switched off by a fault of the scenario. It joins again when its power is back.";
        }

        string history = _joinedAt.ContainsKey(node) ? "Dropped out. " : "";
        if (outOfReach() is { } reason)
        {
            return history + reason;
        }

        return _refusals.TryGetValue(node.Mote.SerialNumber, out JoinRefusal refusal)
            && Diagnosis.Explain(refusal) is var (cause, advice)
            ? $"{history}Join refused: {cause}. {advice}"
            : $"{history}A device in the network is in reach, but the join was not done when the run ended. "
                + "Simulate for longer with --seconds.";
    }

    private DeviceResult ResultOf(
        DevicePlan plan, Dictionary<int, PathSurvey> paths, Dictionary<DeviceRecord, int> places, int neighbors)
    {
        SensorNode node = _nodes[plan.Name];
        DeviceRecord? device = node.IsOperational ? RecordOf(plan) : null;
        int[] parents =
        [
            .. (device?.Parents ?? []).Where(parent => paths.ContainsKey(places.GetValueOrDefault(parent, -1)))
                .OrderBy(parent => (parent.Hops >= device!.Hops, -paths[places[parent]].Stability))
                .Select(parent => places[parent]),
        ];
        PathSurvey? best = parents.Length > 0 ? paths[parents[0]] : null;
        Tally tally = _network.Ledger.Of(node.Mote.SerialNumber);
        long inFlight = _network.Ledger.InFlightFrom(node.Mote.SerialNumber);
        long? period = _network.Scenario.PeriodOf(plan);
        long joinedAt = _joinedAt.GetValueOrDefault(node);
        long DueSince(long time) => Math.Max(0, _network.Queue.Now - time) / period ?? 0;

        return new DeviceResult(plan, _network.Scenario.Seed)
        {
            State = node.IsOperational ? "operational" : !node.Mote.HasPower ? DeviceResult.SwitchedOff
                : _joinedAt.ContainsKey(node) ? "dropped out" : "never joined",
            Operational = node.IsOperational,
            Hops = device is { Hops: > 0 } ? device.Hops : null,
            Parents = [.. parents.Select(parent => _plans[parent].Name)],
            Neighbors = neighbors,
            Rssi = best == null ? null : Math.Round(best.Value.Level),
            Stability = best == null ? null : Math.Round(best.Value.Stability, 3),
            UpdateRate = (double?)period / Time.Second,
            GrantedRate = device == null ? null : UpdateRate.Of(device).Granted,

            // The first reading is sent as soon as there is bandwidth, and may be one more than whole periods give.
            Expected = Math.Max(tally.Published, DueSince(joinedAt)),
            Delivered = tally.Delivered,
            InFlight = inFlight,
            Lost = Math.Max(tally.Published, DueSince(tally.FirstDueAt ?? joinedAt + FirstGrant))
                - tally.Delivered - inFlight,
            LatencyP95Seconds = (double?)tally.Latency(0.95) / Time.Second,
            RadioDutyCycle = node.Mote.Meter.RadioDutyCycle,
            AverageMicroamps = node.Mote.Meter.AverageMicroamps,
            BatteryYears = BatteryYears(plan),
        };
    }
}
