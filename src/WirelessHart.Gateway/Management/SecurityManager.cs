using WirelessHart.Protocol;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Gateway.Management;

/// <summary>Makes and keeps the keys, and remembers each device's last join counter.</summary>
internal sealed class SecurityManager(NetworkGateway gateway)
{
    // A new network key is announced this far ahead, and a second more for each device, so that all hear of it in time.
    private const long LeastNotice = 180 * Time.Second;

    private byte[]? _networkKey;
    private byte[]? _pendingKey;

    /// <summary>Join keys by long address. A device that is not here uses the common one.</summary>
    public Dictionary<long, byte[]> JoinKeys { get; } = [];

    /// <summary>If set, gives the keys that a long address may join with, and the one that fits is noted.</summary>
    public Func<long, IEnumerable<byte[]>>? JoinKeysToTry { get; set; }

    /// <summary>The highest join counter accepted from each long address.</summary>
    public Dictionary<long, long> JoinCounters { get; } = [];

    public byte[] NetworkKey
    {
        get
        {
            if (_pendingKey != null && gateway.Asn >= SwitchAsn)
            {
                (_networkKey, _pendingKey) = (_pendingKey, null);
            }

            return _networkKey ??= NewKey();
        }
    }

    /// <summary>The network key that takes over at <see cref="SwitchAsn"/>, while that lies ahead.</summary>
    public byte[]? PendingKey => gateway.Asn < SwitchAsn ? _pendingKey : null;

    public long SwitchAsn { get; private set; }

    /// <summary>Rises with each new network key.</summary>
    public int NetworkKeyGeneration { get; private set; }

    public byte[] JoinKeyOf(long longAddress) => JoinKeys.GetValueOrDefault(longAddress, gateway.Options.JoinKey);

    public byte[] NewKey() =>
        [.. Enumerable.Range(0, Ccm.KeyLength).Select(_ => (byte)gateway.Options.Random.Below(256))];

    /// <summary>
    /// Has all devices change the network key in one slot. While a change is pending, that one stands.
    /// </summary>
    public void RollNetworkKey()
    {
        if (PendingKey != null)
        {
            return;
        }

        _networkKey = NetworkKey;
        _pendingKey = NewKey();
        SwitchAsn = gateway.Asn + ((LeastNotice + (gateway.Devices.Count * Time.Second)) / Time.Slot);
        NetworkKeyGeneration++;
        foreach (DeviceRecord device in gateway.Directory.All)
        {
            gateway.Configurator.Wake(device);
        }
    }

    /// <summary>Has the next network start under a key of its own.</summary>
    public void ForgetNetworkKey() => (_networkKey, _pendingKey) = (null, null);

    /// <summary>Gives a device new keys for its sessions with the manager and the gateway.</summary>
    public void RollSessionKeys(DeviceRecord device)
    {
        device.ManagerPipe?.Session.IsDueForRenewal = true;
        device.GatewayPipe?.Session.IsDueForRenewal = true;
        gateway.Configurator.Wake(device);
    }
}
