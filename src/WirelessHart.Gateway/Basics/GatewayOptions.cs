using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Gateway.Basics;

/// <summary>The settings of a gateway and its network.</summary>
internal sealed class GatewayOptions
{
    public required int NetworkId { get; set; }

    /// <summary>The join key of every device that has none of its own.</summary>
    public required byte[] JoinKey { get; init; }

    public required IAes Aes { get; init; }

    /// <summary>The source of all keys, so outside a simulation it must be cryptographic.</summary>
    public required IRandom Random { get; init; }

    public int ChannelMap { get; set; } = Hopping.AllChannels;

    /// <summary>How often a request in the gateway's session is repeated (command 88).</summary>
    public int Retries { get; set; } = 5;

    /// <summary>The time of day at which the network starts. The default keeps a simulation repeatable.</summary>
    public DateTime StartTime { get; set; } = new(2026, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    public byte[] NewKey() => [.. Enumerable.Range(0, Ccm.KeyLength).Select(_ => (byte)Random.Below(256))];
}
