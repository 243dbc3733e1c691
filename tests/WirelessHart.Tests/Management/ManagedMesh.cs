using WirelessHart.Captures.Decoding;
using WirelessHart.Captures.Files;
using WirelessHart.Gateway;
using WirelessHart.Gateway.AccessPoints;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Mote;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Scenarios;
using WirelessHart.Stack;

namespace WirelessHart.Tests.Management;

/// <summary>A mesh of publishing motes in which a test can read each device's own tables, and the air.</summary>
internal sealed class ManagedMesh
{
    private readonly Dictionary<string, WirelessNode> _nodes = [];

    /// <summary>
    /// Takes paths such as "ap-a a-b". A name that starts with "ap" is an access point's. The paths that are given as
    /// plans need not be perfect.
    /// </summary>
    public ManagedMesh(string links, params LinkPlan[] others)
        : this(Linked([.. links.Split(' ').Select(Perfect), .. others]))
    {
    }

    public ManagedMesh(Scenario scenario)
    {
        Network = new Network(scenario);
        foreach ((DevicePlan plan, AccessPoint accessPoint) in
            scenario.AllDevices().Where(plan => plan.IsAccessPoint).Zip(Gateway.AccessPoints))
        {
            _nodes[plan.Name] = accessPoint.Node;
        }

        foreach (SensorNode sensor in Network.Nodes)
        {
            sensor.Mote.Load = ports =>
            {
                var mote = new SerialMote(ports);
                _nodes[sensor.Name] = mote.Core.Node;
                return new(mote.OnHostBytes, mote.OnRadioBytes, mote.Poll, () => mote.State);
            };
        }

        // Until the sensors have given their motes the join key.
        Run(1);
    }

    public Network Network { get; }

    public NetworkGateway Gateway => Network.Gateway;

    public GatewayCounters Counters => Gateway.Counters;

    public IEnumerable<WirelessNode> Nodes => _nodes.Values;

    /// <summary>Each packet on the air since <see cref="Sniff"/>, once.</summary>
    public List<Packet> Packets { get; } = [];

    public WirelessNode this[string name] => _nodes[name];

    public static byte[] Parse(string hex) => Convert.FromHexString(hex.Replace(" ", "", StringComparison.Ordinal));

    public SensorNode Sensor(string name) => Network.Nodes.Single(node => node.Name == name);

    public DeviceRecord Record(string name) => Gateway.Directory.ByAddress(this[name].Link.LongAddress)!;

    /// <summary>The neighbours on a mote's own upstream graph, in alphabetical order.</summary>
    public string ParentsOf(string name) => NeighborsOn(name, Routes.UpstreamGraph);

    public string NeighborsOn(string name, int graph) => string.Join(' ', Enumerable.Range(0, this[name].Graphs.Count)
        .Where(edge => this[name].Graphs.GraphIds[edge] == graph)
        .Select(edge => _nodes.Keys.Single(other => Record(other)?.Nickname == this[name].Graphs.Neighbors[edge]))
        .Order());

    /// <summary>Has the gateway read a mote's identity, and returns the request as the air first carried it.</summary>
    public Packet Read(string name)
    {
        int before = Packets.Count;
        byte[]? answer = null;
        Gateway.Send(Record(name), [0, 0, 0], response => answer = response ?? []);
        RunUntil(() => answer != null);
        Assert.IsNotEmpty(answer!);
        return Packets.Skip(before).First(packet => packet.Source == Address.Gateway);
    }

    public ManagedMesh Sniff()
    {
        var dissector = new Dissector(Network.Scenario.JoinKey);
        HashSet<object> seen = [];
        Network.Air.FrameStarted += frame =>
        {
            if (dissector.Dissect(new CapturedFrame(0, frame.Start, frame.Bytes.ToArray())).Packet is { } packet
                && seen.Add(packet.Identity))
            {
                Packets.Add(packet);
            }
        };
        return this;
    }

    public ManagedMesh Run(double seconds)
    {
        Network.GatewayProcessor.Wake();
        foreach (SensorNode node in Network.Nodes)
        {
            node.Mote.Processor.Wake();
        }

        Network.Queue.RunUntil(Network.Queue.Now + Scenario.Microseconds(seconds));
        Gateway.Now = Network.GatewayProcessor.Now;
        return this;
    }

    public ManagedMesh RunUntil(Func<bool> condition, int seconds = 600)
    {
        for (long end = Network.Queue.Now + (seconds * Time.Second); !condition(); Run(0.25))
        {
            Assert.IsLessThan(end, Network.Queue.Now, $"Nothing came of {seconds} s of waiting.");
        }

        return this;
    }

    /// <summary>Runs until every mote with power is operational at both ends, and then for some time more.</summary>
    public ManagedMesh Form(int settle = 60) => RunUntil(() => Network.Nodes.All(node => !node.Mote.HasPower
        || (node.IsOperational && Record(node.Name).State == DeviceState.Operational))).Run(settle);

    /// <summary>After a fault, every mote with power must stay joined, and lose few readings.</summary>
    public void AssertHeals(Action fault, int mostLost, int seconds = 600)
    {
        (long lost, long joins) = (Network.Ledger.Lost, Counters.JoinsAdmitted);
        fault();
        Run(seconds);
        Assert.AreEqual(Network.Nodes.Count(node => node.Mote.HasPower), Network.Operational);
        Assert.AreEqual(joins, Counters.JoinsAdmitted);
        Assert.IsLessThanOrEqualTo(mostLost, Network.Ledger.Lost - lost);
    }

    /// <summary>Has a mote send a command to the manager, and returns the code and data that the air carried.</summary>
    public string Ask(string name, int command, string data)
    {
        WirelessNode node = this[name];
        byte[] bytes = Parse(data);
        RunUntil(() => node.Requester.AskManager(node.Requester.BeginRequest(command, bytes.Length).Copy(bytes)));
        int before = Packets.Count;
        Packet? Response() => Packets.Skip(before).FirstOrDefault(packet => packet.IsResponse
            && packet.Source == Address.Manager && packet.Destination.Value == node.Link.Nickname);

        RunUntil(() => Response() != null);
        byte[] tpdu = Response()!.Transport!;
        Assert.AreEqual((command, tpdu.Length - 6), (Bytes.ReadUInt16(tpdu, 3), tpdu[5]));
        return Convert.ToHexString(tpdu.AsSpan(6));
    }

    public void Expect(string name, int command, string data, string response) =>
        Assert.AreEqual(Convert.ToHexString(Parse(response)), Ask(name, command, data));

    /// <summary>Hands a device a packet as if a neighbour that holds the network key had sent it.</summary>
    public void Inject(string name, byte[] packet) =>
        this[name].Network.OnPacket(packet, 0, packet.Length, Priority.Command, flooded: false, neighbor: 0x0F00);

    private static LinkPlan Perfect(string link) => new(link.Split('-')[0], link.Split('-')[1]);

    private static Scenario Linked(LinkPlan[] links) => new()
    {
        Devices = [.. links.SelectMany(link => (string[])[link.First, link.Second]).Distinct()
            .Select(name => new DevicePlan(name, name.StartsWith("ap", StringComparison.Ordinal)))],
        Links = links,
    };
}
