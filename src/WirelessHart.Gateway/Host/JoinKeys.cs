using System.Security.Cryptography;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.State;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Gateway.Host;

/// <summary>Which keys each device may join with, and how it is given a new one without being locked out.</summary>
internal sealed class JoinKeys
{
    private readonly GatewayOptions _options;
    private readonly JoinSessions _joins;
    private readonly StateStore _store;

    public JoinKeys(
        GatewayOptions options, NetworkEvents events, JoinSessions joins, StateStore store, SubDevices devices)
    {
        _options = options;
        _joins = joins;
        _store = store;
        joins.KeysToTry = address => Of(State.IdOf(address));

        // A device that comes back with its old key never got the new one, and is sent it again.
        events.StateChanged += device =>
        {
            if (device is { State: DeviceState.Operational, IsAccessPoint: false }
                && (IsInDoubt(device.UniqueId) || PlanOwnKey(device.UniqueId)))
            {
                Send(devices.Of(device));
            }
        };
    }

    /// <summary>The key of the devices that have none of their own, if the join key mode allows one.</summary>
    public byte[]? Shared => State.JoinKeyMode switch
    {
        JoinKeyMode.CommonKey => _options.JoinKey,
        JoinKeyMode.WellKnownKey => Dlpdu.WellKnownKey,
        _ => null,
    };

    /// <summary>Whether a device that joins with the shared key is given one of its own (SPEC-085 9.4.6).</summary>
    public bool ReplacesSharedKey { get; set; }

    private GatewayState State => _store.State;

    /// <summary>
    /// Not from the manager's source, which in a simulation is seeded: hosts may put these to real use.
    /// </summary>
    public static byte[] Generate() => RandomNumberGenerator.GetBytes(Ccm.KeyLength);

    /// <summary>
    /// Whether the key that opened a join request is one of the device that the request claims to be.
    /// </summary>
    public bool Proves(long longAddress, long uniqueId) =>
        Of(uniqueId).Any(key => key.AsSpan().SequenceEqual(_joins.KeyOf(longAddress)));

    /// <summary>Notes that a device holds a key. If that is the one it was sent, the old one counts no more.</summary>
    public void Confirm(long uniqueId, byte[] key)
    {
        if (State.UnconfirmedJoinKeys.GetValueOrDefault(uniqueId).AsSpan().SequenceEqual(key))
        {
            State.UnconfirmedJoinKeys.Remove(uniqueId);
            State.JoinKeys[uniqueId] = key;
        }
    }

    /// <summary>Whether a key is on its way to a device, so that no other may be sent yet.</summary>
    public bool IsInDoubt(long uniqueId) => State.UnconfirmedJoinKeys.ContainsKey(uniqueId);

    /// <summary>Sends a device its unconfirmed key, which must have been saved (SPEC-155 7.75).</summary>
    public void Send(SubDevice device)
    {
        byte[] key = State.UnconfirmedJoinKeys[device.UniqueId];
        device.Manage(CommandNumber.WriteJoinKey, key, reply =>
        {
            if (reply.Succeeded)
            {
                Confirm(device.UniqueId, key);
            }
            else if (reply.Code != HartCode.DelayedResponseDead)
            {
                State.UnconfirmedJoinKeys.Remove(device.UniqueId);
            }

            _store.Save();
        });
    }

    // A key that could not be saved would lock the device out after the gateway's next start.
    private bool PlanOwnKey(long uniqueId)
    {
        if (!ReplacesSharedKey || State.JoinKeys.ContainsKey(uniqueId))
        {
            return false;
        }

        State.UnconfirmedJoinKeys[uniqueId] = Generate();
        return _store.Save() || !State.UnconfirmedJoinKeys.Remove(uniqueId);
    }

    private IEnumerable<byte[]> Of(long uniqueId)
    {
        byte[]? settled = State.JoinKeys.GetValueOrDefault(uniqueId) ?? Shared;
        return new[] { settled, State.UnconfirmedJoinKeys.GetValueOrDefault(uniqueId) }.OfType<byte[]>();
    }
}
