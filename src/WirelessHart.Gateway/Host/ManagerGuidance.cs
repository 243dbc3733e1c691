using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Management;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Planning;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Host;

/// <summary>Hands the manager what hosts have asked of the network and its schedule (SPEC-155 6.9.3).</summary>
internal sealed class ManagerGuidance
{
    // Common Table 62.
    public const int Transient = 0x01;
    public const int NonRouting = 0x02;
    public const int Handheld = 0x04;

    // Common Table 63.
    public const int LowLatency = 0x01;
    public const int LinePoweredBackbone = 0x02;

    // In transmissions: a way through a line-powered relay is taken if it is no more than this much longer.
    private const double BatteryPenalty = 2;

    private readonly GatewayOptions _options;
    private readonly DeviceDirectory _directory;
    private readonly WakeQueue _wakeQueue;
    private readonly Topology _topology;
    private readonly Loads _loads;
    private readonly CellPlanner _cells;
    private readonly StateStore _store;
    private readonly GatewayIdentity _identity;
    private readonly SubDevices _devices;

    public ManagerGuidance(
        GatewayOptions options, NetworkEvents events, DeviceDirectory directory, WakeQueue wakeQueue, Topology topology,
        Loads loads, CellPlanner cells, DeviceRequests requests, StateStore store, GatewayIdentity identity,
        SubDevices devices)
    {
        _options = options;
        _directory = directory;
        _wakeQueue = wakeQueue;
        _topology = topology;
        _loads = loads;
        _cells = cells;
        _store = store;
        _identity = identity;
        _devices = devices;
        requests.IsHandheld = device => (FlagsOf(device.UniqueId) & Handheld) != 0;
        events.StateChanged += device =>
        {
            Apply(device);
            if (device.State == DeviceState.Quarantined && identity.PendingNetworkId != options.NetworkId)
            {
                SendNetworkId(device);
            }
        };
    }

    /// <summary>The bandwidth that hosts have asked for with command 799, by id.</summary>
    public Dictionary<int, Grant> Timetables { get; } = [];

    public int FlagsOf(long uniqueId) => _store.State.SchedulingFlags.GetValueOrDefault(uniqueId);

    public void Apply()
    {
        GatewayState state = _store.State;
        _options.Retries = state.Retries;
        _loads.LatencyFactor = (state.OptimizationFlags & LowLatency) != 0 ? 2 : 1;
        _cells.RequestRate = state.RequestsPerTenSeconds / 10.0;
        _directory.Motes.ToList().ForEach(Apply);
        _topology.Invalidate();
    }

    /// <summary>Tells a device the id to look for when it next joins.</summary>
    public void SendNetworkId(DeviceRecord device) =>
        _devices.Of(device)
            .Manage(CommandNumber.WriteNetworkId, new ByteWriter(2).UInt16(_identity.PendingNetworkId).Buffer);

    private void Apply(DeviceRecord device)
    {
        if (device.IsAccessPoint)
        {
            return;
        }

        bool spared = (_store.State.OptimizationFlags & LinePoweredBackbone) != 0
            && device.Capabilities is not { PowerSource: 0 };
        device.RelayPenalty = spared ? BatteryPenalty : 0;
        device.RequestRate = Timetables.Values.Where(grant => grant.Peer == device.Nickname)
            .Sum(grant => (double)Time.Second / grant.Period);

        // A transient device and a handheld come and go, so they make poor relays too.
        bool mayRoute = (FlagsOf(device.UniqueId) & (Transient | NonRouting | Handheld)) == 0;
        if (mayRoute != device.MayRoute)
        {
            device.MayRoute = mayRoute;
            _wakeQueue.Wake(device);
        }
    }
}
