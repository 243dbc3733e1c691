using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Commands;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Join;
using WirelessHart.Stack.Network;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack;

/// <summary>
/// One WirelessHART device, from the radio link up to the wireless commands: a mote, or with a backbone an access
/// point. Set <see cref="Now"/> before calling into a layer, and call <see cref="Poll"/> afterwards. The layers reach
/// each other through these fields, which on nanoCLR cost less than properties or a reference in every layer.
/// </summary>
internal sealed class WirelessNode
{
    public readonly NodePorts Ports;
    public readonly INodeListener Listener;
    public readonly IBackbone? Backbone;
    public readonly NodeCounters Counters = new();
    public readonly Timers Timers = new();

    /// <summary>The settings in force. Change them through <see cref="Store"/>.</summary>
    public readonly NodeSettings Settings;
    public readonly SettingsStore Store;

    public readonly NetworkClock Clock = new();
    public readonly LinkSettings Link = new();
    public readonly NeighborTable Neighbors;
    public readonly Schedule Schedule;
    public readonly PacketQueue Queue;
    public readonly Admission Admission;
    public readonly RadioMirror Mirror;
    public readonly RadioDriver Radio;
    public readonly ChannelSearch Search;
    public readonly DataLinkLayer DataLink;
    public readonly NeighborUpkeep Upkeep;
    public readonly Advertiser Advertiser;

    public readonly GraphTable Graphs = new();
    public readonly RouteTable Routes = new();
    public readonly SessionTable Sessions;
    public readonly Router Router;
    public readonly NetworkLayer Network;
    public readonly TransportLayer Transport;
    public readonly Responder Responder;
    public readonly Timetables Timetables;
    public readonly HeldReadings Held;
    public readonly DeviceHealth Statistics;
    public readonly HealthReporter Health;

    public readonly JoinProcedure Join;
    public readonly Membership Membership;
    public readonly Suspension Suspension;
    public readonly WirelessCommands Commands;
    public readonly RelayedRequest Relay;

    public long Now;
    public MoteState State = MoteState.Idle;

    private long _timersDue;
    private bool _tablesChanged;

    public WirelessNode(long longAddress, NodePorts ports, INodeListener listener, IBackbone? backbone)
    {
        Ports = ports;
        Listener = listener;
        Backbone = backbone;
        Settings = new NodeSettings(longAddress);
        Store = new SettingsStore(this, longAddress);
        Neighbors = new NeighborTable(
            this, backbone == null ? NeighborTable.MoteCapacity : NeighborTable.AccessPointCapacity);
        Schedule = new Schedule(this, backbone == null ? Schedule.MoteLinks : Schedule.AccessPointLinks);
        Queue = new PacketQueue(this);
        Admission = new Admission(this);
        Mirror = new RadioMirror(this);
        Radio = new RadioDriver(this);
        Search = new ChannelSearch(this);
        DataLink = new DataLinkLayer(this);
        Upkeep = new NeighborUpkeep(this);
        Advertiser = new Advertiser(this);
        Sessions = new SessionTable(ports.Aes);
        Router = new Router(this);
        Network = new NetworkLayer(this);
        Transport = new TransportLayer(this);
        Responder = new Responder(this);
        Timetables = new Timetables(this);
        Held = new HeldReadings(this);
        Statistics = new DeviceHealth(this);
        Health = new HealthReporter(this);
        Join = new JoinProcedure(this);
        Membership = new Membership(this);
        Suspension = new Suspension(this);
        Commands = new WirelessCommands(this);
        Relay = new RelayedRequest(this);
    }

    public long Asn => Clock.AsnAt(Now);

    /// <summary>Whether the node is a member of a network, quarantined or not.</summary>
    public bool IsJoined => State is MoteState.Connected or MoteState.Operational;

    /// <summary>Whether this is an access point's neighbour on the backbone, to which it needs no links.</summary>
    public bool IsWiredTo(int nickname) =>
        Backbone != null && nickname is Protocol.Air.Nickname.Gateway or Protocol.Air.Nickname.Manager;

    public void OnRadioBytes(byte[] buffer, int offset, int count, long now)
    {
        Now = now;
        Radio.Receive(buffer, offset, count);
    }

    /// <summary>Does what is due, and returns when to call again.</summary>
    public long Poll(long now)
    {
        Now = now;
        while (_tablesChanged || now >= _timersDue)
        {
            if (_tablesChanged)
            {
                _tablesChanged = false;
                Schedule.FindHandheld();
                Router.FindParents();
                Membership.Review();
                Router.Reroute();
                Advertiser.Refresh();
            }

            // Each part names its next deadline again, through IsDue.
            _timersDue = Time.Never;
            Search.RunTimers();
            Schedule.RunTimers();
            Queue.RunTimers();
            Upkeep.RunTimers();
            Advertiser.RunTimers();
            Radio.RunTimers();
            Responder.RunTimers();
            Transport.RunTimers();
            Held.Release();
            Timetables.RunTimers();
            Relay.RunTimers();
            Health.RunTimers();
            Join.RunTimers();
            Membership.RunTimers();
            Suspension.RunTimers();
        }

        long radioDue = Radio.Flush();
        return radioDue < _timersDue ? radioDue : _timersDue;
    }

    /// <summary>Has the timers run no later than this, and returns it.</summary>
    public long WakeAt(long deadline)
    {
        if (deadline < _timersDue)
        {
            _timersDue = deadline;
        }

        return deadline;
    }

    /// <summary>Whether a deadline has come. If not, the timers will run again when it does.</summary>
    public bool IsDue(long deadline)
    {
        if (deadline <= Now)
        {
            return true;
        }

        if (deadline < _timersDue)
        {
            _timersDue = deadline;
        }

        return false;
    }

    /// <summary>Call after changing links, graphs, routes, sessions, time sources or timers.</summary>
    public void OnTablesChanged()
    {
        _tablesChanged = true;
        Router.ForgetCachedGraph();
    }

    /// <summary>
    /// Drops all that a manager wrote, and every packet. The clock and the discovered neighbours stay.
    /// </summary>
    public void ForgetConfiguration()
    {
        Held.Entries.Clear();
        Queue.Clear();
        Schedule.Clear();
        Graphs.Clear();
        Routes.Clear();
        Sessions.Clear();
        Timetables.OnNetworkLost();
        Responder.Forget();
        Relay.Forget();
        Health.Stop();
        Statistics.Reset();
        Suspension.Forget();
        Advertiser.Hasten(0, 0);
        Clock.HasEpoch = false;
        Membership.OnConfigurationForgotten();
        Timers.Reset();
        Link.Reset();
        Mirror.Mark(RadioChanges.Settings | RadioChanges.TimeSources);
        OnTablesChanged();
    }
}
