using WirelessHart.Gateway.Basics;

namespace WirelessHart.Gateway.Transport;

/// <summary>The join key and the last join counter of each long address.</summary>
internal sealed class JoinSessions(GatewayOptions options)
{
    /// <summary>Join keys by long address. A device that is not here uses the common one.</summary>
    public Dictionary<long, byte[]> Keys { get; } = [];

    /// <summary>If set, gives the keys that a long address may join with, and the one that fits is noted.</summary>
    public Func<long, IEnumerable<byte[]>>? KeysToTry { get; set; }

    /// <summary>The highest join counter accepted from each long address.</summary>
    public Dictionary<long, long> Counters { get; } = [];

    public byte[] KeyOf(long longAddress) => Keys.GetValueOrDefault(longAddress, options.JoinKey);
}
