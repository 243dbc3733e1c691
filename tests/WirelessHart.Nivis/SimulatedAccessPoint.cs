using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Medium;
using WirelessHart.Simulation.Scenarios;
using WirelessHart.Stack;
using WirelessHart.Stack.Network;
using WirelessHart.Stack.Settings;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Nivis;

/// <summary>
/// The stack as an access point on a simulated radio module. It has a join key and no tables, and gets all else from
/// the manager behind its backbone.
/// </summary>
internal sealed class SimulatedAccessPoint : IBackbone, INodeListener
{
    /// <summary>tests/run-with-nivis gives the same address to the manager.</summary>
    public const long LongAddress = 0x001B1E_F982_000100;

    private readonly WirelessNode _node;
    private readonly Processor _processor;
    private readonly Queue<(byte[] Packet, Priority Priority)> _waitingForRoom = [];

    public SimulatedAccessPoint(Air air, SeededRandom random)
    {
        Module = new SimulatedModule(air, Crystal.RandomError(random), random.Fork());
        var ports = new NodePorts(
            Module.FromHost, new MemoryFlash(), ProcessorAes.Fastest, SlicedCrc32.Instance, random.Fork());
        _node = new WirelessNode(LongAddress, ports, this, this);
        _node.Settings.Write(Setting.JoinKey, Scenario.BenchKey, 0);
        _processor = new Processor(air.Queue, 0);
        _processor.Attach(Module.ToHost, _node.OnRadioBytes);
    }

    /// <summary>Raised for each packet that goes up the backbone, a mote's or the access point's own.</summary>
    public event Action<byte[]>? Delivered;

    public SimulatedModule Module { get; }

    public int Nickname => _node.Link.Nickname;

    int IBackbone.UpstreamGraph => Npdu.NoGraph;

    /// <summary>Switches on, and asks the manager to be admitted.</summary>
    public void Join()
    {
        Module.PowerOn();
        _processor.Start(Poll);
        _node.Membership.StartNetwork(Scenario.DefaultNetworkId, Hopping.AllChannels, 0);
        _node.Join.RequestOverBackbone();
    }

    /// <summary>Takes a packet that came down the backbone.</summary>
    public void Take(byte[] packet, Priority priority)
    {
        _waitingForRoom.Enqueue((packet, priority));
        _processor.Wake();
    }

    void IBackbone.Deliver(byte[] packet, int length) => Delivered?.Invoke(packet[..length]);

    // Once it has a session with the manager, the access point sends its reports as packets.
    void IBackbone.Report(byte[] commands, int offset, int count)
    {
    }

    // An access point has no application above it.
    void INodeListener.OnEvents(MoteEvents events)
    {
    }

    void INodeListener.OnData(int source, int transport, byte[] buffer, int offset, int count)
    {
    }

    void INodeListener.OnTimetable(ServiceEvent change, Timetable timetable, int code)
    {
    }

    void INodeListener.OnSuspended(long duration)
    {
    }

    void INodeListener.OnAdvertisement(int networkId, int source, int rsl, Advertisement advertisement)
    {
    }

    private long Poll(long now)
    {
        _node.Now = now;
        while (_waitingForRoom.TryPeek(out (byte[] Packet, Priority Priority) next)
            && _node.Network.SendFromBackbone(next.Packet, next.Packet.Length, next.Priority))
        {
            _waitingForRoom.Dequeue();
        }

        return _node.Poll(now);
    }
}
