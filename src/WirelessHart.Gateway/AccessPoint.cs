using WirelessHart.Gateway.Management;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack;
using WirelessHart.Stack.Network;

namespace WirelessHart.Gateway;

/// <summary>
/// The mote's own stack on a radio module, wired to the manager, which configures it by the same commands.
/// </summary>
internal sealed class AccessPoint : IBackbone, INodeListener, IStorage
{
    // The HART OUI, then the gateway's device type.
    private const long FirstAddress = 0x001B1E_F981_000100;

    private readonly NetworkGateway _gateway;
    private readonly Backlog _backlog;

    // With many access points, most polls are on another's account.
    private long _due;

    public AccessPoint(NetworkGateway gateway, IUart radio, int number)
    {
        _gateway = gateway;
        var ports = new NodePorts(radio, this, gateway.Options.Aes, new ManagedCrc32(), gateway.Options.Random);
        Node = new WirelessNode(FirstAddress + number, ports, this, this) { Now = gateway.Now };
        Node.Membership.StartNetwork(gateway.Options.NetworkId, gateway.Options.ChannelMap, 0);
        _backlog = new Backlog(Node);
        Record = gateway.Directory.Add(FirstAddress + number, this);
    }

    public WirelessNode Node { get; }

    public DeviceRecord Record { get; }

    /// <summary>Whether its radio module answers.</summary>
    public bool IsWorking => Node.Radio.IsOpen;

    /// <summary>Whether its module is known to keep the network's slots.</summary>
    public bool KeepsTime => Node.Radio.OwnClock!.IsRunning;

    public int UpstreamGraph => Configurator.UpstreamGraph;

    public long AsnAt(long now) => Node.Clock.AsnAt(now);

    /// <summary>Forgets its tables and takes up the gateway's options again. The slot numbers go on.</summary>
    public void Restart(long asn)
    {
        Node.Now = _due = _gateway.Now;
        _backlog.Clear(_gateway.Now);
        Record.Installed = new InstalledState();
        Node.Membership.StartNetwork(_gateway.Options.NetworkId, _gateway.Options.ChannelMap, asn);
    }

    public void OnRadioBytes(byte[] buffer, int offset, int count, long now)
    {
        _gateway.Now = _due = now;
        Node.OnRadioBytes(buffer, offset, count, now);
    }

    public long Poll(long now)
    {
        if (now < _due && KeepsTime)
        {
            return _due;
        }

        Node.Now = now;
        if (!KeepsTime && _gateway.Timekeeper is { } other)
        {
            Node.Radio.OwnClock!.Follow(other.Node.Clock);
        }

        _backlog.Drain(now);
        return _due = Node.Poll(now);
    }

    public void Transmit(byte[] packet, Priority priority, SourceRoute route)
    {
        _due = _gateway.Now;
        _backlog.Add(packet, priority, route, _gateway.Now);
    }

    /// <summary>Carries out the manager's requests, and returns two status bytes and the responses.</summary>
    public byte[] Execute(byte[] commands)
    {
        Node.Now = _due = _gateway.Now;
        ByteWriter response = Node.Transport.WriteStatus(new ByteWriter(Tpdu.MaxLength));
        Node.Commands.Execute(Origin.Manager, commands, 0, commands.Length, response, Tpdu.MaxLength - 1);
        return response.ToArray();
    }

    void IBackbone.Deliver(byte[] packet, int length) => _gateway.Exchange.Receive(packet, length);

    void IBackbone.Report(byte[] commands, int offset, int count) =>
        _gateway.Health.Read(Record, new CommandReader().Start(commands, offset, count));

    // An access point has no application above it, and nothing of its own to remember.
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

    byte[]? IStorage.Read(string name) => null;

    bool IStorage.Write(string name, byte[] content) => true;

    bool IStorage.Delete(string name) => true;
}
