using WirelessHart.Gateway.Management;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol;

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

    private const int WriteNetworkId = 773;

    // In transmissions: a way through a line-powered relay is taken if it is no more than this much longer.
    private const double BatteryPenalty = 2;

    private readonly HostInterface _host;

    public ManagerGuidance(HostInterface host)
    {
        _host = host;
        host.Gateway.Requests.IsHandheld = device => (FlagsOf(device.UniqueId) & Handheld) != 0;
        host.Gateway.StateChanged += device =>
        {
            Apply(device);
            if (device.State == DeviceState.Quarantined && host.PendingNetworkId != host.Gateway.Options.NetworkId)
            {
                SendNetworkId(device);
            }
        };
    }

    /// <summary>The bandwidth that hosts have asked for with command 799, by id.</summary>
    public Dictionary<int, Grant> Timetables { get; } = [];

    public int FlagsOf(long uniqueId) => _host.State.SchedulingFlags.GetValueOrDefault(uniqueId);

    public void Apply()
    {
        (GatewayState state, NetworkGateway gateway) = (_host.State, _host.Gateway);
        gateway.Retries = state.Retries;
        gateway.Bandwidth.Haste = (state.OptimizationFlags & LowLatency) != 0 ? 2 : 1;
        gateway.Bandwidth.RequestRate = state.RequestsPerTenSeconds / 10.0;
        gateway.Devices.ToList().ForEach(Apply);
        gateway.Topology.Invalidate();
    }

    /// <summary>Tells a device the id to look for when it next joins.</summary>
    public void SendNetworkId(DeviceRecord device) =>
        _host.Devices.Of(device).Manage(WriteNetworkId, new ByteWriter(2).UInt16(_host.PendingNetworkId).Buffer);

    private void Apply(DeviceRecord device)
    {
        if (device.IsAccessPoint)
        {
            return;
        }

        bool spared = (_host.State.OptimizationFlags & LinePoweredBackbone) != 0
            && device.Capabilities is not { PowerSource: 0 };
        device.RelayPenalty = spared ? BatteryPenalty : 0;
        device.RequestRate = Timetables.Values.Where(grant => grant.Peer == device.Nickname)
            .Sum(grant => (double)Time.Second / grant.Period);

        // A transient device and a handheld come and go, so they make poor relays too.
        bool mayRoute = (FlagsOf(device.UniqueId) & (Transient | NonRouting | Handheld)) == 0;
        if (mayRoute != device.MayRoute)
        {
            // A child leaves a failed edge once it has another.
            device.MayRoute = mayRoute;
            device.Downlinks.ForEach(edge => edge.HasFailed = !mayRoute);
            _host.Gateway.Configurator.Wake(device);
        }
    }
}
