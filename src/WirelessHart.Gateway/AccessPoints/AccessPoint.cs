using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack;
using WirelessHart.Stack.Network;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Gateway.AccessPoints;

/// <summary>
/// The mote's own stack on a radio module, wired to the manager, which configures it by the same commands.
/// </summary>
internal sealed class AccessPoint : IAccessPoint, IBackbone, INodeListener, IStorage
{
    // The HART OUI, then the gateway's device type.
    private const long FirstAddress = 0x001B1E_F981_000100;

    private readonly GatewayOptions _options;
    private readonly Scheduler _clock;
    private readonly IAccessPointListener _listener;
    private readonly Backlog _backlog;

    // A module that has learnt the network's rate stays in step for far longer than this by itself.
    private const long LongestWithoutTime = 300 * Time.Second;

    // When the node next needs a poll. With many access points, most polls are on another's account.
    private long _due;
    private long _timeHeardAt = -LongestWithoutTime;

    public AccessPoint(
        IUart radio, int number, GatewayOptions options, Scheduler clock, DeviceDirectory directory,
        IAccessPointListener listener)
    {
        (_options, _clock, _listener) = (options, clock, listener);
        var ports = new NodePorts(radio, this, options.Aes, new ManagedCrc32(), options.Random);
        Node = new WirelessNode(FirstAddress + number, ports, this, this) { Now = clock.Now };
        Node.Membership.StartNetwork(options.NetworkId, options.ChannelMap, 0);
        _backlog = new Backlog(Node);
        Record = directory.Add(FirstAddress + number, this);
    }

    public WirelessNode Node { get; }

    /// <summary>How often the module has restarted or stopped answering.</summary>
    public long ModuleLosses => Node.Counters.RadioResets;

    /// <summary>How many Status records the module has sent.</summary>
    public int ModuleStatuses => Node.Radio.Status.Records;

    public DeviceRecord Record { get; }

    public bool IsWorking => Node.Radio.IsOpen;

    /// <summary>Whether its module is known to keep the network's slots.</summary>
    public bool KeepsTime => Node.Radio.OwnClock!.IsRunning;

    public int UpstreamGraph => Routes.UpstreamGraph;

    public long AsnAt(long now) => Node.Clock.AsnAt(now);

    /// <summary>Forgets its tables and takes up the gateway's options again. The slot numbers go on.</summary>
    public void Restart(long asn)
    {
        Node.Now = _due = _clock.Now;
        _backlog.Clear(_clock.Now);
        Record.Installed = new InstalledState();
        Node.Membership.StartNetwork(_options.NetworkId, _options.ChannelMap, asn);
    }

    public void OnRadioBytes(byte[] buffer, int offset, int count, long now)
    {
        _clock.Now = _due = now;
        Node.OnRadioBytes(buffer, offset, count, now);
    }

    /// <summary>Does what is due, and follows the timekeeper by wire unless it has that time over the air.</summary>
    public long Poll(long now, AccessPoint? timekeeper)
    {
        if (now < _due && KeepsTime)
        {
            return _due;
        }

        Node.Now = now;
        if (timekeeper != null && timekeeper != this && !(KeepsTime && TakesTimeFromAir(now)))
        {
            Node.Radio.OwnClock!.Follow(timekeeper.Node.Clock);
        }

        _timeHeardAt = KeepsTime ? _timeHeardAt : -LongestWithoutTime;
        long nextPacket = _backlog.Drain(now);
        return _due = Math.Min(nextPacket, Node.Poll(now));
    }

    public void Transmit(byte[] packet, Priority priority, WayDown way)
    {
        _due = _clock.Now;
        _backlog.Add(packet, priority, way, _clock.Now);
    }

    public byte[] Execute(byte[] commands)
    {
        Node.Now = _due = _clock.Now;
        ByteWriter response = Node.Settings.WriteStatus(new ByteWriter(Tpdu.MaxLength));
        Node.Commands.Execute(Origin.Manager, commands, 0, commands.Length, response, Tpdu.MaxLength - 1);
        return response.ToArray();
    }

    void IBackbone.Deliver(byte[] packet, int length) => _listener.OnPacket(packet, length);

    void IBackbone.Report(byte[] commands, int offset, int count) =>
        _listener.OnReports(Record, new CommandReader().Start(commands, offset, count));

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

    private bool TakesTimeFromAir(long now)
    {
        foreach (DeviceRecord source in Record.Installed.TimeSources)
        {
            _timeHeardAt = Math.Max(_timeHeardAt, Node.Neighbors.Find(source.Nickname)?.LastExchange ?? 0);
        }

        return now < _timeHeardAt + LongestWithoutTime;
    }
}
