using System.Net;
using WirelessHart.Gateway;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.HartIp;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Tests.Hosts;

/// <summary>
/// A HART-IP server without sockets, on motes in a line. The clients' clock stands still unless a test moves it, so a
/// reply is held back until the mesh has answered.
/// </summary>
internal sealed class GatewayRig
{
    public const long First = 0xE0FF000001;
    public const long Second = 0xE0FF000002;

    public GatewayRig(
        int motes = 0, bool allowKeys = false, string? folder = null, Func<string, IStorage>? flash = null,
        LinkPlan[]? shortcuts = null, bool publishesAll = false, HostKey[]? keys = null)
    {
        string[] names = ["ap", .. Enumerable.Range(1, motes).Select(number => $"mote-{number}")];
        var scenario = new Scenario
        {
            Devices = [.. names.Select(name => new DevicePlan(name, IsAccessPoint: name == "ap"))],
            Links = [.. names.Zip(names.Skip(1), (near, far) => new LinkPlan(near, far)), .. shortcuts ?? []],
        };
        Network = new Network(scenario, new NetworkOptions { Flash = flash, PublishesAll = publishesAll });
        Host = new HostInterface(Network.Gateway, new StateStore(folder), allowKeys);
        Server = new HartIpServer(Host, keys);
        Run(1);
        Client = Connect();
    }

    public GatewayRig(Scenario scenario)
    {
        Network = new Network(scenario);
        Host = new HostInterface(Network.Gateway, new StateStore(null));
        Server = new HartIpServer(Host);
        Run(1);
        Client = Connect();
    }

    public Network Network { get; }

    public HostInterface Host { get; }

    public HartIpServer Server { get; }

    public Peer Client { get; }

    public long ClientTime { get; private set; }

    public static GatewayRig Formed(int motes = 2, bool allowKeys = false) => new GatewayRig(motes, allowKeys).Form();

    public GatewayRig Form()
    {
        RunUntil(() => Host.Devices.Live.Count(device => device.Cache.Streams.Count > 0) == Network.Nodes.Count);
        Run(30);
        return this;
    }

    public DeviceRecord Record(long uniqueId) => Network.Gateway.Devices.Single(device => device.UniqueId == uniqueId);

    public Peer Connect(bool stream = true, string? initiate = Hex.Initiate)
    {
        var peer = new Peer(this, stream);
        if (stream)
        {
            Server.Connect(peer, ClientTime);
        }

        if (initiate != null)
        {
            peer.Exchange(Hex.Message(0, initiate));
        }

        return peer;
    }

    public Answer Ask(int command, string data = "") => Client.Ask(command, data);

    public void Run(double seconds) => Network.Queue.RunUntil(Network.Queue.Now + Scenario.Microseconds(seconds));

    public void RunUntil(Func<bool> condition, int seconds = 900)
    {
        for (int step = 0; !condition(); step++)
        {
            Assert.IsLessThan(4 * seconds, step, "It did not happen in time.");
            Run(0.25);
        }
    }

    public void LetClientsWait(double seconds) => Server.Poll(ClientTime += (long)(seconds * Time.Second));

    /// <summary>Switches a mote off and on, and waits until it has asked to join.</summary>
    public void Reboot(int mote)
    {
        GatewayCounters counters = Network.Gateway.Counters;
        long Requests() => counters.JoinsAdmitted + counters.JoinsRefused + counters.JoinsWithWrongKey;

        long before = Requests();
        Network.Nodes[mote - 1].PowerOff();
        Network.Nodes[mote - 1].PowerOn();
        RunUntil(() => Requests() > before);
    }

    internal sealed class Peer(GatewayRig rig, bool stream) : IHartIpPeer
    {
        public bool IsStream => stream;

        public IPEndPoint Server { get; } = new(IPAddress.Loopback, 5094);

        public IPEndPoint Client { get; } = new(IPAddress.Loopback, 40000);

        public bool IsClosed { get; private set; }

        public Queue<string> Replies { get; } = new();

        public List<string> Published { get; } = [];

        public void Send(byte[] message) =>
            (message[1] == 2 ? (Action<string>)Published.Add : Replies.Enqueue)(Hex.Of(message));

        public void Close() => IsClosed = true;

        /// <summary>Returns the reply if it comes at once.</summary>
        public string? Exchange(string message)
        {
            rig.Network.Gateway.Now = rig.Network.GatewayProcessor.Now;
            if (HartIpMessage.Parse(Hex.Bytes(message)) is { } parsed)
            {
                rig.Server.Receive(this, parsed, rig.ClientTime);
            }

            rig.Network.GatewayProcessor.Wake();
            return Replies.TryDequeue(out string? reply) ? reply : null;
        }

        public string? Pass(string frame) => Exchange(Hex.Message(3, Hex.Checked(frame)));

        public Answer Ask(int command, string data = "") => Ask(rig.Host.UniqueId, command, data);

        public Answer Ask(long device, int command, string data = "") =>
            Answer.From(Pass(Hex.Frame(device, command, data)) ?? Await());

        public string Await()
        {
            rig.RunUntil(() => Replies.Count > 0);
            return Replies.Dequeue();
        }
    }
}
