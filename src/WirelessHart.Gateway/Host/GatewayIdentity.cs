using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Gateway.Host;

/// <summary>The addresses under which hosts reach the gateway, and the id of its next network.</summary>
internal sealed class GatewayIdentity(GatewayOptions options, StateStore store)
{
    public const int DeviceType = (int)(Nickname.GatewayUniqueId >> 24);

    /// <summary>Made from the network id at the first start, and stored from then on.</summary>
    public long UniqueId { get; } =
        ((long)DeviceType << 24) | (long)(store.State.DeviceId ??= DeviceIdFor(options.NetworkId));

    public int PollingAddress => store.State.LoopConfiguration[0];

    public int PendingNetworkId => store.State.NetworkId ?? options.NetworkId;

    // The network id tells gateways apart. The last byte makes the five of the unique id XOR to D3, for which nmap's
    // hartip-info script has its check bytes written in.
    private static int DeviceIdFor(int networkId) =>
        (networkId << 8) | ((0xD3 ^ DeviceType ^ (DeviceType >> 8) ^ networkId ^ (networkId >> 8)) & 0xFF);
}
