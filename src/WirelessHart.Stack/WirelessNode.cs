using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.Commands;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Join;
using WirelessHart.Stack.Network;
using WirelessHart.Stack.Radio;
using WirelessHart.Stack.Settings;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Stack;

/// <summary>
/// Assembles one WirelessHART device, from the radio link up to the wireless commands: a mote, or with a backbone an
/// access point. No other class knows every part. Set <see cref="Now"/> before calling into one, and call
/// <see cref="Poll"/> afterwards.
/// </summary>
internal sealed partial class WirelessNode
{
    // The parts that an application, a gateway or a test is handed, by layer.
    public readonly Scheduler Scheduler;
    public readonly NodeState State;
    public readonly NetworkClock Clock;
    public readonly Timers Timers = new();
    public readonly NodeCounters Counters = new();
    public readonly NodeSettings Settings;
    public readonly SettingsStore Store;
    public readonly JoinCounter JoinCounter;

    public readonly RadioUpdates RadioUpdates;
    public readonly RadioDriver Radio;

    public readonly LinkSettings Link = new();
    public readonly NeighborTable Neighbors;
    public readonly Schedule Schedule;
    public readonly PacketQueue Queue;

    public readonly GraphTable Graphs;
    public readonly RouteTable Routes = new();
    public readonly SessionTable Sessions;
    public readonly GraphPeers GraphPeers;
    public readonly PacketSender Sender;
    public readonly NetworkLayer Network;

    public readonly TransportPipes Pipes;
    public readonly Timetables Timetables;
    public readonly Responder Responder;
    public readonly Requester Requester;
    public readonly PayloadSender Payloads;
    public readonly HeldReadings Held;
    public readonly TimetableSender TimetableSender;
    public readonly TimetableRequests TimetableRequests;

    public readonly JoinProcedure Join;
    public readonly Membership Membership;
    public readonly Departure Departure;
    public readonly WirelessCommands Commands;

    /// <summary>Room for a payload, shared by the parts that are done with it before they return.</summary>
    public readonly ByteWriter Scratch = new(Dlpdu.MaxPayload);

    private readonly INodeListener _listener;
    private readonly IBackbone? _backbone;
    private readonly TableChanges _tables;
    private readonly Advertiser _advertiser;
    private readonly Router _router;
    private readonly TransportLayer _transport;
    private readonly DeviceHealth _deviceHealth;
    private readonly HealthReporter _health;
    private readonly StateReview _stateReview;

    /// <summary>Builds the parts from the bottom up, which is also the order of simultaneous timers.</summary>
    public WirelessNode(long longAddress, NodePorts ports, INodeListener listener, IBackbone? backbone)
    {
        _listener = listener;
        _backbone = backbone;
        Scheduler = ports.Scheduler;
        State = new NodeState(backbone != null);
        Clock = new NetworkClock(Scheduler);
        Settings = new NodeSettings(longAddress);
        Store = new SettingsStore(Settings, ports.Storage, ports.Crc, this);
        JoinCounter = new JoinCounter(ports.Storage, ports.Crc);
        _tables = new TableChanges(Scheduler);

        // The radio, and the data link.
        RadioUpdates = new RadioUpdates(State);
        var search = new ChannelSearch(Scheduler, ports.Random, RadioUpdates);
        var advertisement = new Advertisement();
        Neighbors = new NeighborTable(
            Scheduler, Clock, backbone == null ? NeighborTable.MoteCapacity : NeighborTable.AccessPointCapacity);
        int links = backbone == null ? Schedule.MoteLinks : Schedule.AccessPointLinks;
        Schedule = new Schedule(Scheduler, Clock, _tables, RadioUpdates, Neighbors, links);
        Queue = new PacketQueue(Scheduler, Clock, Timers, Counters, RadioUpdates);
        var admission = new Admission(State, Link, Queue);
        var backOff = new BackOff(ports.Random, RadioUpdates, Link);
        var upkeep = new NeighborUpkeep(
            Scheduler, State, Clock, Timers, ports.Random, Settings, Neighbors, Schedule, Queue, this);
        _advertiser = new Advertiser(Scheduler, State, Timers, _tables, Link, Schedule, Queue, advertisement, Scratch);
        var mirror = new RadioMirror(
            State, Clock, Settings, RadioUpdates, Link, Neighbors, Schedule, Queue, admission, backOff);
        var dataLink = new DataLinkLayer(
            Scheduler, State, Counters, _tables, RadioUpdates, Neighbors, Queue, admission, backOff, upkeep, mirror,
            new HeardAdvertisement(advertisement), this);
        AccessPointClock? ownClock = backbone == null ? null : new AccessPointClock(Scheduler, Clock, RadioUpdates);
        Radio = new RadioDriver(
            Scheduler, Clock, Counters, ports.Random, RadioUpdates, search, ownClock, ports.Radio, ports.Crc, dataLink);

        // The network layer.
        Sessions = new SessionTable(ports.Aes);
        Graphs = new GraphTable(backbone != null ? GraphTable.AccessPointCapacity : GraphTable.MoteCapacity);
        GraphPeers = new GraphPeers(_tables, Neighbors, Schedule, Graphs, Routes);
        var broadcasts = new GraphBroadcast(Neighbors, GraphPeers);
        var nextHop = new NextHop(State, Link, Neighbors, Schedule, GraphPeers, broadcasts);
        _router = new Router(State, Counters, Link, Neighbors, Queue, GraphPeers, broadcasts, nextHop, this);
        var security = new SessionSecurity(Clock, Timers, Counters, Settings, Sessions);
        Sender = new PacketSender(
            Scheduler, State, Clock, Timers, Counters, Settings, Link, Schedule, Queue, Routes, _router, security,
            backbone, this);
        Network = new NetworkLayer(
            Scheduler, State, Clock, Timers, Counters, Settings, Link, Schedule, Queue, Sessions, GraphPeers, _router,
            security, backbone, this);

        // The transport layer.
        var reader = new CommandReader();
        var outgoing = new ByteWriter(Tpdu.MaxLength);
        Pipes = new TransportPipes(Sessions);
        Timetables = new Timetables(Routes, Sender);
        Responder = new Responder(
            Scheduler, State, Timers, Counters, ports.Random, Settings, Link, Queue, Sessions, Sender, Pipes,
            Timetables, Scratch, outgoing, reader, this);
        Requester = new Requester(
            Scheduler, Timers, Counters, Settings, Queue, Sessions, Sender, Timetables, Scratch, this);
        Payloads = new PayloadSender(Sessions, Sender, Pipes, Timetables, outgoing);
        Held = new HeldReadings(Scheduler, Clock, Timers, Counters, Queue, Routes, Sender, Payloads);
        TimetableSender = new TimetableSender(Scheduler, State, Routes, Payloads, Held);
        TimetableRequests = new TimetableRequests(Scheduler, State, Timers, Routes, Timetables, Requester, this);
        var relay = new RelayedRequest(Scheduler, _tables, _advertiser, Sessions, Pipes, Requester);
        _transport = new TransportLayer(Counters, Responder, Requester, TimetableRequests, relay, reader, this);
        _deviceHealth = new DeviceHealth(Scheduler, Counters, Settings, Queue);
        _health = new HealthReporter(
            Scheduler, State, Timers, Settings, Neighbors, Queue, Sessions, Timetables, Payloads, _deviceHealth,
            backbone, Scratch);

        // Joining and leaving.
        var configuration = new Configuration(
            State, Clock, Timers, _tables, RadioUpdates, Link, Neighbors, Schedule, Queue, _advertiser, Graphs, Routes,
            Sessions, Responder, Held, TimetableRequests, relay, _deviceHealth, _health, Requester);
        var candidates = new JoinCandidates(Neighbors);
        var joinLinks = new JoinLinks(
            RadioUpdates, Neighbors, Schedule, backOff, Routes, configuration, candidates, advertisement);
        var joinRequests = new JoinRequests(Clock, Settings, JoinCounter, Sender, Scratch);
        var progress = new JoinProgress(Scheduler, State, Neighbors, Sessions);
        Join = new JoinProcedure(
            Scheduler, State, Clock, Settings, RadioUpdates, search, Radio, Link, Neighbors, Queue, Responder,
            configuration, candidates, joinLinks, joinRequests, progress, this);
        var disconnects = new DisconnectFrames(Neighbors, Schedule, Queue);
        Membership = new Membership(
            State, Clock, Settings, search, Radio, Link, Neighbors, _health, configuration, Join, this);
        Departure = new Departure(
            Scheduler, State, Timers, _tables, RadioUpdates, Schedule, Queue, disconnects, Responder, Membership);
        _stateReview = new StateReview(
            State, RadioUpdates, Schedule, Routes, Sessions, GraphPeers, _health, configuration, Join, Departure, this);
        var suspension = new Suspension(Scheduler, State, Clock, configuration, Membership, Departure, this);

        // The wireless commands.
        var provisioning = new ProvisioningCommands(State, Settings, Store, Link, progress, Membership);
        var device = new DeviceCommands(
            Clock, Timers, _tables, Settings, Neighbors, upkeep, Departure, suspension, this);
        var link = new LinkCommands(Scheduler, _tables, Settings, Store, RadioUpdates, Link, _advertiser);
        var scheduling = new ScheduleCommands(State, Clock, _tables, RadioUpdates, Neighbors, Schedule, configuration);
        var routing = new RoutingCommands(
            State, _tables, Neighbors, Schedule, Graphs, Routes, Sessions, Timetables, TimetableRequests);
        var keys = new SecurityCommands(Clock, _tables, RadioUpdates, Link, Sessions, security, Pipes, _transport);
        var readers = new TableReaders(
            Settings, JoinCounter, Neighbors, Schedule, Graphs, Routes, Sessions, Timetables, _deviceHealth);
        var blacklist = new BlacklistCommands(Settings, Store);
        Commands = new WirelessCommands(
            State, Settings, provisioning, device, link, scheduling, routing, keys, readers, blacklist, relay, this);
    }

    public long Now
    {
        get => Scheduler.Now;
        set => Scheduler.Now = value;
    }

    public void OnRadioBytes(byte[] buffer, int offset, int count, long now)
    {
        Scheduler.Now = now;
        Radio.Receive(buffer, offset, count);
    }

    /// <summary>Does what is due, and returns when to call again.</summary>
    public long Poll(long now)
    {
        Scheduler scheduler = Scheduler;
        scheduler.Now = now;
        while (now >= scheduler.DueAt)
        {
            if (_tables.ArePending)
            {
                ReviewTables();
            }

            scheduler.RunDue();
        }

        long radioDue = Radio.Flush(now);
        return radioDue < scheduler.DueAt ? radioDue : scheduler.DueAt;
    }

    // Works out, layer by layer, what follows from a change of the tables.
    private void ReviewTables()
    {
        _tables.ArePending = false;
        Schedule.FindHandheld();
        GraphPeers.MarkParents();
        _stateReview.Review();
        _router.Reroute();
        _advertiser.Refresh(
            _backbone != null && Routes.To(Nickname.Manager) == null
                ? _backbone.UpstreamGraph
                : Routes.GraphTo(Nickname.Manager));
        Scheduler.WakeAll();
    }
}
