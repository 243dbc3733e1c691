using WirelessHart.Gateway.AccessPoints;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Management;

/// <summary>Makes the keys, keeps the network key, and has keys changed.</summary>
internal sealed class SecurityManager(
    GatewayOptions options, DeviceDirectory directory, WakeQueue wakeQueue, Backbone backbone, PipeTable pipes)
{
    // A new network key is announced this far ahead, and a second more for each device, so that all hear of it in time.
    private const long LeastNotice = 180 * Time.Second;

    // The devices that were dropped since the broadcast keys were made.
    private readonly HashSet<DeviceRecord> _leavers = [];
    private byte[]? _networkKey;
    private byte[]? _pendingKey;

    public byte[] NetworkKey
    {
        get
        {
            if (_pendingKey != null && backbone.Asn >= SwitchAsn)
            {
                (_networkKey, _pendingKey) = (_pendingKey, null);
            }

            return _networkKey ??= NewKey();
        }
    }

    /// <summary>The network key that takes over at <see cref="SwitchAsn"/>, while that lies ahead.</summary>
    public byte[]? PendingKey => backbone.Asn < SwitchAsn ? _pendingKey : null;

    /// <summary>The data of the command 961 that announces that key.</summary>
    public ByteWriter? PendingKeyRequest =>
        PendingKey is { } key ? Batch.Data().Copy(key).Integer(SwitchAsn, Advertisement.AsnLength) : null;

    public long SwitchAsn { get; private set; }

    /// <summary>Rises with each new network key.</summary>
    public int NetworkKeyGeneration { get; private set; }

    public byte[] NewKey() => options.NewKey();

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
        SwitchAsn = backbone.Asn + ((LeastNotice + (directory.Motes.Count * Time.Second)) / Time.Slot);
        int generation = ++NetworkKeyGeneration;

        // A device that has left knows the broadcast keys, and must not be able to read the new network key.
        if (_leavers.Any(device => !device.IsMember))
        {
            RenewBroadcastKeys();
        }

        var batch = new Batch();
        batch.Add(CommandNumber.WriteNetworkKey, PendingKeyRequest!, 0);
        pipes.Broadcasts(Nickname.Manager).Send(batch.Commands, (device, payload) =>
            device.Installed.NetworkKeyGeneration =
                payload != null && batch.Complete(payload) == 0 ? generation : device.Installed.NetworkKeyGeneration);
        foreach (DeviceRecord device in directory.All)
        {
            wakeQueue.Wake(device);
        }
    }

    /// <summary>Has the next network start under keys of its own.</summary>
    public void ForgetKeys()
    {
        (_networkKey, _pendingKey) = (null, null);
        RenewBroadcastKeys();
    }

    public void OnMemberLeft(DeviceRecord device) => _leavers.Add(device);

    /// <summary>Gives a device new keys for its sessions with the manager and the gateway.</summary>
    public void RollSessionKeys(DeviceRecord device)
    {
        pipes.Manager(device)?.Session.IsDueForRenewal = true;
        pipes.Gateway(device)?.Session.IsDueForRenewal = true;
        wakeQueue.Wake(device);
    }

    private void RenewBroadcastKeys()
    {
        _leavers.Clear();
        pipes.Broadcasts(Nickname.Manager).Renew();
        pipes.Broadcasts(Nickname.Gateway).Renew();
    }
}
