using WirelessHart.Gateway.Host;
using WirelessHart.Gateway.Host.Commands;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway;

/// <summary>
/// Assembles the gateway as hosts see it: a HART device with the motes as its sub-devices, and the settings by which
/// the manager goes. It lives on the thread of its <see cref="NetworkGateway"/>, which must be polled after any call.
/// </summary>
internal sealed class HostInterface : IGatewayCommands
{
    private readonly NetworkGateway _gateway;
    private readonly StateStore _store;
    private readonly HostClients _clients = new();
    private readonly GatewayIdentity _identity;
    private readonly GatewayStatus _status;
    private readonly AccessControl _access;
    private readonly HostPublisher _publisher;
    private readonly GatewayEvents _events;
    private readonly ManagerGuidance _guidance;

    public HostInterface(NetworkGateway gateway, StateStore store, bool allowsKeys = false)
    {
        (_gateway, _store, AllowsKeys) = (gateway, store, allowsKeys);
        _identity = new GatewayIdentity(gateway.Options, store);
        Devices = new SubDevices(gateway.Clock, gateway.Events, gateway.Directory, gateway.Pipes, store, _clients);
        var assignments = new AssignmentCheck(store, Devices);
        _status = new GatewayStatus(gateway.Backbone, store, _clients, Devices, assignments);
        var tagSearch = new TagSearch(gateway.Clock, gateway.Pipes.Broadcasts(Nickname.Gateway));
        Router = new FrameRouter(store, _identity, _clients, Devices, _status, this, tagSearch, allowsKeys);
        JoinKeys keys = JoinKeys = new JoinKeys(gateway.Options, gateway.Events, gateway.Joins, store, Devices);
        _access = new AccessControl(
            gateway.Events, gateway.Directory, gateway.WakeQueue, gateway.Joins, gateway.Admissions, store, Devices,
            keys);
        _publisher = new HostPublisher(gateway.Clock, store, _identity, _clients, Devices, _status, this);
        Devices.Published += _publisher.OnPublished;
        _guidance = new ManagerGuidance(
            gateway.Options, gateway.Events, gateway.Directory, gateway.WakeQueue, gateway.Topology, gateway.Loads,
            gateway.Cells, gateway.Requests, store, _identity, Devices);
        var statistics = new NetworkStatistics(
            gateway.Clock, gateway.Counters, gateway.Events, gateway.Backbone, Devices);

        var calendar = new GatewayCalendar(gateway.Options);
        _events = new GatewayEvents(gateway.Clock, calendar, store, _status, _publisher);
        Devices.ListChanged += _events.OnListChanged;
        var labels = new LabelCommands(_identity, _status);
        Commands = new GatewayCommands(
            labels,
            new VariableCommands(gateway.Clock, calendar, Devices, _status, statistics),
            new ControlCommands(_clients, _status, Restart),
            new IoSystemCommands(_clients, Devices, labels),
            new ClockCommands(gateway.Options, gateway.Clock, gateway.Directory, gateway.WakeQueue, calendar, _status),
            new BurstCommands(Devices),
            new AssignmentCommands(Devices, assignments, labels),
            new NetworkCommands(
                gateway.Options, gateway.Clock, gateway.Directory, gateway.Backbone, gateway.Requests, _identity,
                _guidance),
            new ScheduleCommands(gateway.Directory, Devices, _guidance),
            new ListCommands(Devices, _access),
            new TopologyCommands(gateway.Directory, gateway.Pipes, _identity, Devices),
            new StatisticsCommands(calendar, Devices, statistics),
            new KeyCommands(gateway.Backbone, gateway.Security, Devices, keys, _access, allowsKeys),
            new SubscriptionCommands(_identity, Devices),
            new EventCommands(_clients, _events));

        if ((_identity.PendingNetworkId, State.ChannelMap) != (gateway.Options.NetworkId, gateway.Options.ChannelMap))
        {
            Restart();
        }

        Apply();
    }

    /// <summary>
    /// Whether hosts may read and write keys. HART-IP version 1 neither hides them nor knows who asks.
    /// </summary>
    public bool AllowsKeys { get; }

    public GatewayState State => _store.State;

    public long UniqueId => _identity.UniqueId;

    public int ExtendedStatus => _status.Extended;

    public SubDevices Devices { get; }

    public JoinKeys JoinKeys { get; }

    public FrameRouter Router { get; }

    public GatewayCommands Commands { get; }

    public void Attach(HostClient client)
    {
        client.ConfigurationChanged = State.ChangeCounter != 0;
        client.ListChanged = Devices.Live.Count > 0;
        _clients.Add(client);
    }

    public void Detach(HostClient client) => _clients.Remove(client);

    public Reply Execute(HostClient client, int number, byte[] arguments, int room = IGatewayCommands.MostRoom)
    {
        const int DataAt = CommandReader.HeaderLength + 1;
        byte[] request = SubDevice.Aggregated(number, arguments);
        var response = new ByteWriter(DataAt + room);
        new GatewayDispatcher(client, Commands, _store, _clients, _status, Apply)
            .Execute(Origin.Peer, request, 0, request.Length, response, DataAt + room);
        return new Reply(response.Buffer[DataAt - 1], _status.Tell(client), response.Buffer[DataAt..response.Length]);
    }

    // Has everything follow the state, after it has changed.
    private void Apply()
    {
        _guidance.Apply();
        _access.Apply();
        _publisher.Apply();
        _events.Apply();
    }

    // Command 42: restarts the network with the pending id and channels. Sessions stay open.
    private void Restart()
    {
        _gateway.Restart(_identity.PendingNetworkId, State.ChannelMap);
        _clients.OnRestart();
    }
}
