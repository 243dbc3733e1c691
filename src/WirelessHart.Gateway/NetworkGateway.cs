using WirelessHart.Gateway.Management;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Gateway;

/// <summary>
/// The wired side of a network: access points, network manager and the gateway's sessions. Like the firmware it owns
/// no thread or clock. Call <see cref="Poll"/> after every other call, and at the deadline that it returns.
/// </summary>
internal sealed class NetworkGateway
{
    private const long Tick = Time.Second;

    private readonly List<AccessPoint> _accessPoints = [];
    private readonly PriorityQueue<Action, long> _timers = new();
    private long _nextTick;

    public NetworkGateway(GatewayOptions options)
    {
        Options = options;
        Security = new SecurityManager(this);
        Exchange = new PacketExchange(this);
        Admissions = new Admissions(this);
        Configurator = new Configurator(this);
        Topology = new Topology(this);
        Parents = new ParentPlanner(this);
        Bandwidth = new BandwidthPlanner(this);
        Health = new HealthWatch(this);
        Requests = new DeviceRequests(this);
    }

    /// <summary>
    /// Raised with the responses that a device published to the gateway. They are valid only during the call.
    /// </summary>
    public event Action<DeviceRecord, CommandReader>? Published;

    /// <summary>Raised when a device's <see cref="DeviceRecord.State"/> has changed.</summary>
    public event Action<DeviceRecord>? StateChanged;

    /// <summary>
    /// Raised with the reporter, the number (788 to 791) and the nickname or graph that an alarm names.
    /// </summary>
    public event Action<DeviceRecord, int, int>? Alarmed;

    /// <summary>Raised for each authentic packet from a device, before its commands are read.</summary>
    public event Action<DeviceRecord, Arrival>? Arrived;

    /// <summary>Raised with the long address, the reason, and the request if it could be trusted.</summary>
    public event Action<long, JoinRefusal, JoinRequest?>? JoinRefused;

    /// <summary>Raised with each health report or alarm of a device, valid only during the call.</summary>
    public event Action<DeviceRecord, CommandReader>? Reported;

    public GatewayOptions Options { get; }

    /// <summary>How often a request in the gateway's session is repeated (command 88).</summary>
    public int Retries { get; set; } = 5;

    public GatewayCounters Counters { get; } = new();

    public DeviceDirectory Directory { get; } = new();

    public SecurityManager Security { get; }

    public PacketExchange Exchange { get; }

    public Admissions Admissions { get; }

    public Configurator Configurator { get; }

    public Topology Topology { get; }

    public ParentPlanner Parents { get; }

    public BandwidthPlanner Bandwidth { get; }

    public HealthWatch Health { get; }

    public DeviceRequests Requests { get; }

    /// <summary>Every mote that has ever been admitted.</summary>
    public IReadOnlyList<DeviceRecord> Devices => Directory.Motes;

    public IReadOnlyList<AccessPoint> AccessPoints => _accessPoints;

    public long Now { get; set; }

    /// <summary>The access point whose slots count, and which the others fall in with.</summary>
    public AccessPoint? Timekeeper => _accessPoints.Find(accessPoint => accessPoint.KeepsTime);

    /// <summary>The slot numbers go on while no access point works.</summary>
    public long Asn => (Timekeeper ?? _accessPoints.FirstOrDefault())?.AsnAt(Now) ?? 0;

    public AccessPoint AddAccessPoint(IUart radio, long now)
    {
        Now = now;
        var accessPoint = new AccessPoint(this, radio, _accessPoints.Count + 1);
        _accessPoints.Add(accessPoint);
        Admissions.Admit(accessPoint);
        return accessPoint;
    }

    /// <summary>Does what is due, and returns when to call again.</summary>
    public long Poll(long now)
    {
        Now = now;
        while (_timers.TryPeek(out _, out long due) && due <= now)
        {
            _timers.Dequeue()();
        }

        if (now >= _nextTick)
        {
            OnTick();
        }

        long deadline;
        do
        {
            Configurator.Run();
            deadline = _nextTick;
            foreach (AccessPoint accessPoint in _accessPoints)
            {
                deadline = Math.Min(deadline, accessPoint.Poll(now));
            }
        }
        while (Configurator.HasWork);

        return _timers.TryPeek(out _, out long next) ? Math.Min(deadline, next) : deadline;
    }

    /// <summary>Has <see cref="Poll"/> do something once, at a time.</summary>
    public void At(long time, Action action) => _timers.Enqueue(action, time);

    /// <summary>Starts the network again, as a power cut would. The motes lose it, and rejoin by themselves.</summary>
    public void Restart(int networkId, int channelMap)
    {
        (Options.NetworkId, Options.ChannelMap) = (networkId, channelMap);
        Directory.Motes.ToList().ForEach(Admissions.Drop);
        _accessPoints.ForEach(accessPoint => Topology.Remove(accessPoint.Record));
        Topology.Cells = new CellTable(channelMap);
        Security.ForgetNetworkKey();
        long asn = Asn + 1;
        foreach (AccessPoint accessPoint in _accessPoints)
        {
            accessPoint.Restart(asn);
            Admissions.Admit(accessPoint);
        }
    }

    /// <summary>
    /// Sends aggregated requests in the gateway's session. The callback gets the two status bytes and the responses,
    /// or null if the device could not be reached.
    /// </summary>
    public void Send(DeviceRecord device, byte[] commands, Action<byte[]?> done) =>
        Enqueue(device, device.GatewayPipe, commands, done);

    /// <summary>As <see cref="Send"/>, in the manager's session.</summary>
    public void Manage(DeviceRecord device, byte[] commands, Action<byte[]?> done) =>
        Enqueue(device, device.ManagerPipe, commands, done);

    public void RollNetworkKey() => Security.RollNetworkKey();

    public void SetState(DeviceRecord device, DeviceState state)
    {
        device.State = state;
        device.StateSince = Now;
        Topology.Invalidate();
        StateChanged?.Invoke(device);
    }

    public void OnPublished(DeviceRecord device, CommandReader responses)
    {
        foreach (Action<DeviceRecord, CommandReader> listener in Delegate.EnumerateInvocationList(Published))
        {
            listener(device, responses.Copy());
        }
    }

    public void OnReported(DeviceRecord device, CommandReader response) => Reported?.Invoke(device, response);

    public void OnAlarm(DeviceRecord reporter, int command, int subject) => Alarmed?.Invoke(reporter, command, subject);

    public void OnArrived(DeviceRecord device, Arrival arrival) => Arrived?.Invoke(device, arrival);

    public void OnJoinRefused(long longAddress, JoinRefusal reason, JoinRequest? request = null) =>
        JoinRefused?.Invoke(longAddress, reason, request);

    private void OnTick()
    {
        foreach (DeviceRecord device in Directory.All)
        {
            device.ManagerPipe?.RunTimer();
            device.GatewayPipe?.RunTimer();
            Health.Watch(device);
            Configurator.WakeIfDue(device, lastCall: _nextTick - Tick);
        }

        _nextTick = Now + Tick;
        Admissions.ServeQueue();
        Topology.ReviewIfDue();
    }

    private void Enqueue(DeviceRecord device, RequestPipe? pipe, byte[] commands, Action<byte[]?> done)
    {
        if (pipe == null || Directory.ByNickname(device.Nickname) != device)
        {
            done(null);
        }
        else
        {
            pipe.Enqueue(commands, done);
        }
    }
}
