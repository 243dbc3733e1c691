using WirelessHart.Gateway.AccessPoints;
using WirelessHart.Gateway.Management;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Security;
using static WirelessHart.Gateway.Host.Commands.Call;

namespace WirelessHart.Gateway.Host.Commands;

/// <summary>Simple key management (SPEC-155 6.5.4): commands 848-851 and 861.</summary>
internal sealed class KeyCommands(
    Backbone backbone, SecurityManager security, SubDevices devices, JoinKeys keys, AccessControl access,
    bool allowsKeys)
{
    private const int DeviceIsConnected = 9;
    private const int NetworkClosed = 10;
    private const int NetworkFull = 11;
    private const int NeedsBroadcast = 9;
    private const int UnknownId = 65;

    // Common Table 79.
    private const int NetworkKey = 0x01;
    private const int JoinKey = 0x02;
    private const int SessionKeys = 0x04;

    // The estimate for keys that are written one device at a time.
    private const long LeastTime = 30 * Time.Second;
    private const long TimePerDevice = Time.Second;

    public int Generate(Call call) =>
        allowsKeys ? Done(call.Response.Byte(0).Copy(JoinKeys.Generate())) : HartCode.AccessRestricted;

    // Despite its name it makes a new key, so that none in use can ever be read.
    public int ReadJoinKey(Call call) => allowsKeys && access.IsConnected(call.UniqueIdAt(1))
        ? DeviceIsConnected
        : Give(call, JoinKeys.Generate());

    public int WriteJoinKey(Call call) => Give(call, call.BytesAt(6, Ccm.KeyLength));

    public int ChangeNow(Call call)
    {
        (int flags, long id) = (call.Request.UInt16(1) & (NetworkKey | JoinKey | SessionKeys), call.UniqueIdAt(3));
        List<SubDevice> chosen =
        [
            .. devices.All.Where(device =>
                device.Record is { IsMember: true, IsAccessPoint: false } && (id == 0 || device.UniqueId == id)),
        ];
        int code = (flags & JoinKey) != 0 && !allowsKeys ? HartCode.AccessRestricted
            : id != 0 && (flags & NetworkKey) != 0 ? NeedsBroadcast
            : id != 0 && chosen.Count == 0 ? UnknownId
            : HartCode.Success;
        if (code != HartCode.Success)
        {
            return code;
        }

        foreach (SubDevice device in chosen)
        {
            if ((flags & JoinKey) != 0 && call.State.UnconfirmedJoinKeys.TryAdd(device.UniqueId, JoinKeys.Generate()))
            {
                call.Then(() => keys.Send(device));
            }

            if ((flags & SessionKeys) != 0)
            {
                call.Then(() => security.RollSessionKeys(device.Record));
            }
        }

        long estimate = flags == 0 ? 0 : LeastTime + (chosen.Count * TimePerDevice);
        if ((flags & NetworkKey) != 0)
        {
            security.RollNetworkKey();
            estimate = Math.Max(estimate, (security.SwitchAsn - backbone.Asn) * Time.Slot);
        }

        return Done(call.Response.Byte(0).UInt16(flags).Integer(id, 5).Integer(Time.ToHart(estimate), 4));
    }

    // The mode decides for new devices. Those that are known keep the key that they have, as their own.
    public int WriteMode(Call call)
    {
        var mode = (JoinKeyMode)call.Request.Byte(0);
        if (!Enum.IsDefined(mode) || (mode == JoinKeyMode.WellKnownKey && !allowsKeys))
        {
            return Enum.IsDefined(mode) ? HartCode.AccessRestricted : HartCode.InvalidSelection;
        }

        if (mode != call.State.JoinKeyMode && keys.Shared is { } shared)
        {
            call.State.Joins.Values.ToList().ForEach(join => call.State.JoinKeys.TryAdd(join.UniqueId, shared));
        }

        call.State.JoinKeyMode = mode;
        return call.Echo(1);
    }

    private int Give(Call call, byte[] key)
    {
        (GatewayState state, long id) = (call.State, call.UniqueIdAt(1));
        SubDevice? connected = access.IsConnected(id) ? devices.ByUniqueId(id) : null;
        int code = !allowsKeys ? HartCode.AccessRestricted
            : id == 0 || connected is { Record.IsAccessPoint: true } ? HartCode.InvalidSelection
            : connected != null && keys.IsInDoubt(id) ? HartCode.Busy
            : state.AccessMode == AccessMode.Lockdown && !state.NetworkList.Contains(id) ? NetworkClosed
            : !state.JoinKeys.ContainsKey(id)
                && Math.Max(state.JoinKeys.Count, state.Whitelist.Count) >= ListCommands.Capacity
                ? NetworkFull
            : HartCode.Success;
        if (code != HartCode.Success)
        {
            return code;
        }

        state.Whitelist.Add(id);
        if (connected != null)
        {
            state.UnconfirmedJoinKeys[id] = key;
            call.Then(() => keys.Send(connected));
        }
        else
        {
            state.JoinKeys[id] = key;
            state.UnconfirmedJoinKeys.Remove(id);
        }

        return Done(call.Response.Byte(0).Integer(id, 5).Copy(key));
    }
}
