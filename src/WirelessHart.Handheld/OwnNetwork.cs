using WirelessHart.Gateway;
using WirelessHart.Gateway.AccessPoints;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Host;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Handheld;

/// <summary>
/// A handheld as gateway and manager of a network of its own, with one device that has none (SPEC-085 6.2.2.7). The
/// device must be searching for the network's id, and hold its join key.
/// </summary>
internal sealed class OwnNetwork : IHandheld
{
    // Common Table 50.
    private const byte UserInitiated = 0;

    private readonly NetworkGateway _gateway;
    private readonly AccessPoint _accessPoint;
    private long? _uniqueId;
    private bool _hasWrongKey;
    private bool _released;

    /// <summary>Admits the device with this unique id, or else the first that asks with the right key.</summary>
    public OwnNetwork(HandheldPorts ports, long? uniqueId)
    {
        _uniqueId = uniqueId;
        _gateway = new NetworkGateway(new GatewayOptions
        {
            NetworkId = ports.NetworkId,
            JoinKey = ports.JoinKey,
            Aes = ports.Aes,
            Random = ports.Random,
            StartTime = DateTime.UtcNow,
        });
        _gateway.Joins.KeysToTry = address => IsWanted(address) ? [ports.JoinKey] : [];
        _gateway.Events.JoinRefused += (address, reason, _) =>
            _hasWrongKey |= reason == JoinRefusal.WrongKey && IsWanted(address);
        _gateway.Events.StateChanged += device =>
            _uniqueId ??= device.IsAccessPoint ? null : device.LongAddress & Nickname.UniqueIdMask;
        _accessPoint = _gateway.AddAccessPoint(ports.Radio, now: 0);
    }

    public string? Awaited => !_accessPoint.IsWorking ? IHandheld.RadioModule
        : Device is { State: DeviceState.Operational } ? null
        : Device != null ? "the device to finish joining"
        : $"a device to join network {_gateway.Options.NetworkId}" + (_hasWrongKey ? "; one has another join key" : "");

    public string? Failure => null;

    private DeviceRecord? Device => _gateway.Devices is [var only, ..] ? only : null;

    public void OnRadioBytes(byte[] buffer, int offset, int count, long now) =>
        _accessPoint.OnRadioBytes(buffer, offset, count, now);

    public long Poll(long now) => _gateway.Poll(now);

    // A device takes its join key and its network id only from a manager.
    public void Ask(byte[] commands, Action<byte[]?> done)
    {
        Action<DeviceRecord, byte[], Action<byte[]?>> send =
            CommandNumber.IsWireless(Bytes.ReadUInt16(commands, 0)) ? _gateway.Manage : _gateway.Send;
        send(Device!, commands, done);
    }

    /// <summary>Disconnects the device, which then searches for the network that it has been given.</summary>
    public void Leave(Action done)
    {
        _released = true;
        if (Device is { IsMember: true })
        {
            Ask(SubDevice.Aggregated(CommandNumber.Disconnect, UserInitiated), _ => done());
        }
        else
        {
            done();
        }
    }

    private bool IsWanted(long address) =>
        !_released && (_uniqueId ?? address & Nickname.UniqueIdMask) == (address & Nickname.UniqueIdMask);
}
