using WirelessHart.Gateway.Host.Commands;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Host;

/// <summary>
/// The gateway as hosts see it: a HART device with the motes as its sub-devices, and the settings by which the manager
/// goes. It lives on the thread of its <see cref="NetworkGateway"/>, which must be polled after any call.
/// </summary>
internal sealed class HostInterface
{
    public const int DeviceType = (int)(Nickname.GatewayUniqueId >> 24);

    private readonly List<HostClient> _clients = [];

    public HostInterface(NetworkGateway gateway, StateStore store)
    {
        (Gateway, Store) = (gateway, store);
        State.DeviceId ??= DeviceIdFor(gateway.Options.NetworkId);
        UniqueId = ((long)DeviceType << 24) | (long)State.DeviceId;
        Status = new GatewayStatus(this);
        Router = new FrameRouter(this);
        Devices = new SubDevices(this);
        Access = new AccessControl(this);
        Keys = new JoinKeys(this);
        Publisher = new HostPublisher(this);
        Guidance = new ManagerGuidance(this);
        Statistics = new NetworkStatistics(this);
        if ((PendingNetworkId, State.ChannelMap) != (gateway.Options.NetworkId, gateway.Options.ChannelMap))
        {
            Restart();
        }

        Apply();
    }

    /// <summary>
    /// Whether hosts may read and write keys. HART-IP version 1 neither hides them nor knows who asks.
    /// </summary>
    public bool AllowsKeys { get; init; }

    public NetworkGateway Gateway { get; }

    public StateStore Store { get; }

    public GatewayState State => Store.State;

    public GatewayStatus Status { get; }

    public FrameRouter Router { get; }

    public SubDevices Devices { get; }

    public AccessControl Access { get; }

    public JoinKeys Keys { get; }

    public HostPublisher Publisher { get; }

    public ManagerGuidance Guidance { get; }

    public NetworkStatistics Statistics { get; }

    public IReadOnlyList<HostClient> Clients => _clients;

    public long UniqueId { get; }

    public int PollingAddress => State.LoopConfiguration[0];

    public int PendingNetworkId => State.NetworkId ?? Gateway.Options.NetworkId;

    public HostClient? EventManager { get; set; }

    /// <summary>The client that has locked the gateway, for as long as its session lasts.</summary>
    public HostClient? LockHolder { get; set; }

    /// <summary>When the clock was last set, in microseconds since 1900.</summary>
    public long? ClockSetAt { get; set; }

    /// <summary>A time on the gateway's clock, in microseconds since 1900.</summary>
    public long Calendar(long time) =>
        ((Gateway.Options.StartTime.Ticks - new DateTime(1900, 1, 1).Ticks) / TimeSpan.TicksPerMicrosecond) + time;

    public void Attach(HostClient client)
    {
        client.ConfigurationChanged = State.ChangeCounter != 0;
        client.ListChanged = Devices.Live.Count > 0;
        _clients.Add(client);
    }

    public void Detach(HostClient client)
    {
        _clients.Remove(client);
        client.Delayed.Flush(tell: false);
        EventManager = EventManager == client ? null : EventManager;
        LockHolder = LockHolder == client ? null : LockHolder;
    }

    /// <summary>
    /// Carries out one of the gateway's own commands, with so much room for the data of its response.
    /// </summary>
    public Reply Execute(HostClient client, int number, byte[] arguments, int room = byte.MaxValue - 4)
    {
        const int DataAt = CommandReader.HeaderLength + 1;
        byte[] request = SubDevice.Aggregated(number, arguments);
        var response = new ByteWriter(DataAt + room);
        new GatewayCommands(this, client).Execute(Origin.Peer, request, 0, request.Length, response, DataAt + room);
        return new Reply(response.Buffer[DataAt - 1], Status.Tell(client), response.Buffer[DataAt..response.Length]);
    }

    /// <summary>Has everything follow the state, after it has changed.</summary>
    public void Apply()
    {
        Guidance.Apply();
        Access.Apply();
        Publisher.Apply();
    }

    /// <summary>Command 42: restarts the network with the pending id and channels. Sessions stay open.</summary>
    public void Restart()
    {
        Gateway.Restart(PendingNetworkId, State.ChannelMap);
        (LockHolder, EventManager) = (null, null);
        _clients.ForEach(client => client.ColdStart = true);
    }

    // The network id tells gateways apart. The last byte makes the five of the unique id XOR to D3, for which nmap's
    // hartip-info script has its check bytes written in.
    private static int DeviceIdFor(int networkId) =>
        (networkId << 8) | ((0xD3 ^ DeviceType ^ (DeviceType >> 8) ^ networkId ^ (networkId >> 8)) & 0xFF);
}
