using WirelessHart.Gateway.AccessPoints;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Management;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Planning;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Gateway;

/// <summary>
/// Assembles the wired side of a network: access points, network manager and the gateway's sessions. Like the firmware
/// it owns no thread or clock. Call <see cref="Poll"/> after every other call, and at the deadline that it returns.
/// </summary>
internal sealed class NetworkGateway : IAccessPointListener, ITransportListener
{
    private const long Tick = Time.Second;

    private readonly PlanReview _review;
    private readonly SilenceWatch _silence;
    private readonly HealthReports _reports;
    private readonly Quarantine _quarantine;
    private readonly Configurator _configurator;
    private long _nextTick;

    public NetworkGateway(GatewayOptions options)
    {
        Options = options;
        Directory = new DeviceDirectory(Clock, Events);
        Backbone = new Backbone(Clock);
        Joins = new JoinSessions(options);
        Sender = new PacketSender(options, Clock, Backbone, Joins, this);
        Exchange = new PacketExchange(
            options, Clock, Counters, Events, Directory, WakeQueue, Backbone, Pipes, Joins, Sender, this);
        Pipes.Add(new BroadcastPipe(Nickname.Manager, Sender, options, Clock, Directory, Pipes, WakeQueue));
        Pipes.Add(new BroadcastPipe(Nickname.Gateway, Sender, options, Clock, Directory, Pipes, WakeQueue));

        Topology = new Topology(options, Clock, WakeQueue);
        Events.StateChanged += _ => Topology.Invalidate();
        Loads = new Loads(Clock, Topology);
        Parents = new ParentPlanner(Clock, Topology);
        Cells = new CellPlanner(Clock, Topology);
        _review = new PlanReview(
            Clock, Directory, Topology, Loads, new GrantAdjuster(Clock, WakeQueue, Loads), Parents, Cells,
            new GraphPlanner(WakeQueue), new TimePlanner(Backbone, WakeQueue));

        Security = new SecurityManager(options, Directory, WakeQueue, Backbone, Pipes);
        Admissions = new Admissions(
            Exchange, Clock, Counters, Events, Directory, WakeQueue, Pipes, Topology, Security,
            new JoinQueue(Clock, Directory, Backbone, Topology.Forecast));
        Requests = new DeviceRequests(
            Clock, WakeQueue, Loads, new HandheldSessions(Clock, Events, Directory, Pipes, Security, Admissions.Drop));
        _silence = new SilenceWatch(Clock, Counters, WakeQueue, Pipes, Topology, Admissions);
        _reports = new HealthReports(
            Clock, Events, Directory, WakeQueue, Topology,
            new Alarms(Counters, Events, Directory, Topology, Pipes, Admissions, _silence));
        _quarantine = new Quarantine(Clock, _reports);
        _configurator = new Configurator(Clock, Counters, WakeQueue, Pipes, Topology, NewWriter);
    }

    public GatewayOptions Options { get; }

    public Scheduler Clock { get; } = new();

    public GatewayCounters Counters { get; } = new();

    public NetworkEvents Events { get; } = new();

    public DeviceDirectory Directory { get; }

    public WakeQueue WakeQueue { get; } = new();

    public Backbone Backbone { get; }

    public PipeTable Pipes { get; } = new();

    public JoinSessions Joins { get; }

    public PacketSender Sender { get; }

    public PacketExchange Exchange { get; }

    public Topology Topology { get; }

    public Loads Loads { get; }

    public CellPlanner Cells { get; }

    public ParentPlanner Parents { get; }

    public SecurityManager Security { get; }

    public Admissions Admissions { get; }

    public DeviceRequests Requests { get; }

    /// <summary>Every mote that has ever been admitted.</summary>
    public IReadOnlyList<DeviceRecord> Devices => Directory.Motes;

    public IReadOnlyList<AccessPoint> AccessPoints => Backbone.AccessPoints;

    public long Now
    {
        get => Clock.Now;
        set => Clock.Now = value;
    }

    public long Asn => Backbone.Asn;

    public AccessPoint AddAccessPoint(IUart radio, long now)
    {
        Now = now;
        var accessPoint = new AccessPoint(radio, AccessPoints.Count + 1, Options, Clock, Directory, this);
        Backbone.Add(accessPoint);
        Admissions.Admit(accessPoint);
        return accessPoint;
    }

    /// <summary>Does what is due, and returns when to call again.</summary>
    public long Poll(long now)
    {
        Now = now;
        Clock.RunDue();
        if (now >= _nextTick)
        {
            OnTick();
        }

        long deadline;
        do
        {
            _configurator.Run();
            deadline = Math.Min(_nextTick, Backbone.Poll(now));
        }
        while (!WakeQueue.IsEmpty);
        return Math.Min(deadline, Clock.Deadline);
    }

    /// <summary>Starts the network again, as a power cut would. The motes lose it, and rejoin by themselves.</summary>
    public void Restart(int networkId, int channelMap)
    {
        (Options.NetworkId, Options.ChannelMap) = (networkId, channelMap);
        Devices.ToList().ForEach(Admissions.Drop);
        foreach (AccessPoint accessPoint in AccessPoints)
        {
            Topology.Remove(accessPoint.Record);
        }

        Topology.Cells = new CellTable(channelMap);
        Security.ForgetKeys();
        long asn = Asn + 1;
        foreach (AccessPoint accessPoint in AccessPoints)
        {
            accessPoint.Restart(asn);
            Admissions.Admit(accessPoint);
        }
    }

    /// <inheritdoc cref="PipeTable.Send"/>
    public void Send(DeviceRecord device, byte[] commands, Action<byte[]?> done) => Pipes.Send(device, commands, done);

    /// <inheritdoc cref="PipeTable.Manage"/>
    public void Manage(DeviceRecord device, byte[] commands, Action<byte[]?> done) =>
        Pipes.Manage(device, commands, done);

    public void RollNetworkKey() => Security.RollNetworkKey();

    void IAccessPointListener.OnPacket(byte[] packet, int length) => Exchange.Receive(packet, length);

    void IAccessPointListener.OnReports(DeviceRecord device, CommandReader responses) =>
        _reports.Read(device, responses);

    void ITransportListener.OnJoinRequest(JoinRequest request) => Admissions.OnRequest(request);

    void ITransportListener.OnHeard(DeviceRecord device) => _silence.OnHeard(device);

    void ITransportListener.OnReports(DeviceRecord device, CommandReader responses) => _reports.Read(device, responses);

    void ITransportListener.OnRequests(
        DeviceRecord device, byte[] requests, int offset, int count, ByteWriter response) =>
        Requests.Execute(device, requests, offset, count, response);

    void ITransportListener.OnSessionFailed(DeviceRecord device, SessionFailure failure)
    {
        Action<DeviceRecord> remove = failure == SessionFailure.NoAnswer ? _silence.GiveUp : Admissions.Drop;
        remove(device);
    }

    private DeviceWriter NewWriter(DeviceRecord device, Batch batch)
    {
        var links = new LinkWriter(device, batch, Topology);
        return new DeviceWriter(
            device, batch, _quarantine, new ParentWriter(device, batch, links, Clock, Topology), links,
            new SettingsWriter(device, batch, Exchange, Options, Clock, Directory),
            new SessionWriter(device, batch, Options, Clock, Pipes, Security, Admissions));
    }

    private void OnTick()
    {
        foreach (DeviceRecord device in Directory.All)
        {
            Pipes.Manager(device)?.RunTimer();
            Pipes.Gateway(device)?.RunTimer();
            _silence.Watch(device);
            if (_quarantine.HasFailed(device))
            {
                _silence.GiveUp(device);
            }

            _configurator.WakeIfDue(device, lastCall: _nextTick - Tick);
        }

        _nextTick = Now + Tick;
        Admissions.ServeQueue();
        _review.RunIfDue();
    }
}
