using WirelessHart.Gateway;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Medium;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Simulation.Bench;

/// <summary>
/// A scenario, built and switched on: gateway, access points, and motes with their sensors. Run its queue.
/// </summary>
internal sealed class Network
{
    // The level in dBm between the first access point and a mote that lies beside it.
    private const double Beside = -50;

    // Such a mote keeps its address, and so its stored flash, whatever the size of the plant.
    private const int FirstBareMote = 0x100001;

    private readonly NetworkOptions _options;
    private readonly SeededRandom _random;
    private readonly List<SensorNode> _nodes = [];
    private readonly Dictionary<string, SimulatedModule> _modules = [];
    private readonly SimulatedRadio _firstAccessPoint;
    private int _bareMotes;
    private long? _formedAt;

    public Network(Scenario scenario, NetworkOptions? options = null)
    {
        Scenario = scenario;
        _options = options ?? new NetworkOptions();
        _random = new SeededRandom(scenario.Seed);
        var plant = new Plant(scenario, _random.Fork());
        Plant = plant;
        Air = new Air(Queue, _random.Fork());
        Monitor = new AirMonitor(Air);
        Ledger = new Ledger(Queue);
        Gateway = new NetworkGateway(new GatewayOptions
        {
            NetworkId = scenario.NetworkId,
            JoinKey = scenario.JoinKey,
            Aes = ProcessorAes.Fastest,
            Random = _random.Fork(),
        });
        Gateway.Events.Published += OnPublished;
        GatewayProcessor = new Processor(Queue, 0);
        GatewayProcessor.Start(Gateway.Poll);

        foreach (DevicePlan device in plant.Devices)
        {
            _modules[device.Name] = device.IsAccessPoint
                ? AddAccessPoint(Crystal.RandomError(_random))
                : AddSensorNode(device).Mote.Module;
        }

        foreach ((int first, int second, RadioPath path) in plant.Paths)
        {
            Air.Connect(_modules[plant.Devices[first].Name].Radio, _modules[plant.Devices[second].Name].Radio, path);
        }

        if (scenario.Site is { } site)
        {
            SitePlayer.Start(Queue, site, name => _modules[name].Radio);
        }

        _firstAccessPoint = _modules[plant.Devices.First(device => device.IsAccessPoint).Name].Radio;
        Faults = new FaultPlayer(Queue, Air, Monitor, _nodes, _modules, RollNetworkKey, Trace);
        foreach (Fault fault in scenario.Faults)
        {
            Faults.Schedule(fault);
        }
    }

    /// <summary>Raised for each published response that the gateway deciphers, with the mote's long address.</summary>
    public event Action<long, CommandReader>? Published;

    /// <summary>Raised the first time that all motes with sensors are operational.</summary>
    public event Action? Formed;

    public Scenario Scenario { get; }

    public Plant Plant { get; }

    public EventQueue Queue { get; } = new();

    public Air Air { get; }

    public AirMonitor Monitor { get; }

    public Ledger Ledger { get; }

    public FaultPlayer Faults { get; }

    public NetworkGateway Gateway { get; }

    /// <summary>Runs the gateway. Wake it after calling the gateway from outside.</summary>
    public Processor GatewayProcessor { get; }

    public IReadOnlyList<SensorNode> Nodes => _nodes;

    /// <summary>The radio module of each of the scenario's devices, by name.</summary>
    public IReadOnlyDictionary<string, SimulatedModule> Modules => _modules;

    public int Operational => _nodes.Count(node => node.IsOperational);

    /// <summary>
    /// Switches on a mote with no sensor beside the first access point. No figure of the report counts it.
    /// </summary>
    public SimulatedMote AddBareMote()
    {
        SimulatedMote mote = MakeMote(new SensorIdentity(FirstBareMote + _bareMotes++, "").LongAddress);
        foreach ((SimulatedRadio neighbour, RadioPath path) in _firstAccessPoint.Neighbours)
        {
            Air.Connect(mote.Module.Radio, neighbour, path.Twin());
        }

        Air.Connect(mote.Module.Radio, _firstAccessPoint, RadioPath.Flat(Beside));
        mote.PowerOn();
        return mote;
    }

    /// <summary>How far from an access point the manager has placed a mote.</summary>
    public int HopsOf(long address) =>
        Gateway.Devices.FirstOrDefault(device => device.LongAddress == address)?.Hops ?? 0;

    public void Trace(string device, string text) => _options.Trace?.Invoke(Queue.Now, device, text);

    public Report Report() => new(
        _nodes.Count,
        Operational,
        Seconds(_formedAt),
        Gateway.Devices.Where(device => device.IsMember).Select(device => device.Hops).DefaultIfEmpty().Max(),
        Monitor.UnicastAttempts > 0 ? (double)Monitor.Acknowledged / Monitor.UnicastAttempts : null,
        Ledger.Published,
        Ledger.Delivered,
        Ledger.Lost,
        Ledger.InFlight,
        Seconds(Ledger.Latency(0.95)),
        MedianDutyCycle(),
        Time.ToSeconds(Queue.Now));

    private static double? Seconds(long? time) => time == null ? null : Time.ToSeconds(time.Value);

    private void RollNetworkKey()
    {
        Gateway.RollNetworkKey();
        GatewayProcessor.Wake();
    }

    private SimulatedModule AddAccessPoint(double clockError)
    {
        var module = new SimulatedModule(Air, clockError, _random.Fork(), _options.Engine);
        module.PowerOn();
        GatewayProcessor.Attach(
            module.ToHost, Gateway.AddAccessPoint(module.FromHost, GatewayProcessor.Now).OnRadioBytes);
        return module;
    }

    private SensorNode AddSensorNode(DevicePlan device)
    {
        var identity = new SensorIdentity(_nodes.Count + 1, device.Name);
        SimulatedMote mote = MakeMote(identity.LongAddress);
        var sensor = new Sensor(identity, Scenario, Scenario.PeriodOf(device), Ledger);
        sensor.PublishesAll = _options.PublishesAll;
        sensor.Loop = device.Wired is { } wired ? new AdapterLoop(Queue, mote.Processor, identity, wired) : null;
        var processor = new Processor(Queue, Crystal.RandomError(_random));
        SensorNode node = device.IsStandalone || (_options.FirstMoteIsStandalone && _nodes.Count == 0)
            ? new SensorNode(device.Name, mote, sensor)
            : new SensorNode(
                device.Name, mote, sensor, processor,
                _options.Flash?.Invoke($"{identity.LongAddress:x16}-sensor") ?? new MemoryFlash());
        sensor.Noted += text =>
        {
            Trace(device.Name, text);
            NoteFormation(node);
        };
        _nodes.Add(node);
        node.PowerOn();
        return node;
    }

    private SimulatedMote MakeMote(long address) =>
        new(Air, address, _random.Fork(), _options.Flash?.Invoke($"{address:x16}"), _options.Engine)
        {
            FactoryJoinKey = Scenario.JoinKey,
            Processor = { Slowness = _options.Slowness },
        };

    private void OnPublished(DeviceRecord device, CommandReader commands)
    {
        while (commands.MoveNext())
        {
            if (Reading.From(commands) is { } reading)
            {
                Ledger.Arrived(device.LongAddress, reading.Number);
            }

            if (commands.Length > 0)
            {
                Published?.Invoke(device.LongAddress, commands);
            }
        }
    }

    // A mote's meter leaves out the search, and once the mesh has formed, the joins of the others too.
    private void NoteFormation(SensorNode changed)
    {
        if (changed.IsOperational && changed.Mote.Meter.RestartedAt == Time.Never)
        {
            changed.Mote.Meter.Restart();
        }

        if (_formedAt == null && _nodes.TrueForAll(node => node.IsOperational))
        {
            _formedAt = Queue.Now;
            _nodes.ForEach(node => node.Mote.Meter.Restart());
            Formed?.Invoke();
        }
    }

    private double? MedianDutyCycle()
    {
        double[] shares =
        [
            .. _nodes.Where(node => _formedAt != null && node.Mote.HasPower)
                .Select(node => node.Mote.Meter.RadioDutyCycle).OfType<double>().Order(),
        ];
        return shares.Length == 0 ? null : (shares[(shares.Length - 1) / 2] + shares[shares.Length / 2]) / 2;
    }
}
