using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Security;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Join;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Commands;

/// <summary>The commands that prepare a device for a network and make it join (SPEC-155 7.1 to 7.9).</summary>
internal sealed class ProvisioningCommands(
    NodeState state, NodeSettings settings, SettingsStore store, LinkSettings linkSettings, JoinProgress progress,
    Membership membership)
{
    private const int JoinDeclined = 65;

    /// <summary>Stores a setting whose layout is the command's, and puts it in force.</summary>
    public int Write(Setting setting, CommandReader request, ByteWriter response) =>
        store.Keep(setting, request.Buffer, request.Offset)
            ? request.Echo(response, NodeSettings.LengthOf(setting))
            : HartCode.DeviceSpecificError;

    /// <summary>The response repeats the request to its sender. It is never made from the stored key.</summary>
    public int WriteJoinKey(CommandReader request, ByteWriter response) =>
        store.Keep(Setting.JoinKey, request.Buffer, request.Offset)
            ? request.Echo(response, Ccm.KeyLength)
            : WirelessCode.KeyChangeFailed;

    public ByteWriter EmitJoinStatus(ByteWriter output) => progress.Emit(output);

    public int ForceJoinMode(CommandReader request, ByteWriter response, bool fromPort)
    {
        int mode = request.Byte(0);
        bool connected = IsConnected(fromPort);
        bool canJoin = settings.IsWritten(Setting.JoinKey)
            && state.Current is not (MoteState.Suspended or MoteState.RadioTest);
        int code = mode > CommonTable.JoinAtStart ? HartCode.TooLarge
            : mode != CommonTable.JoinNow ? HartCode.Success
            : connected ? HartCode.AccessRestricted
            : canJoin ? HartCode.Success
            : JoinDeclined;
        if (code != HartCode.Success || !KeepJoinSettings(request))
        {
            return code != HartCode.Success ? code : HartCode.DeviceSpecificError;
        }

        if (!connected && mode == CommonTable.DoNotJoin)
        {
            StopJoining();
        }
        else if (!connected && canJoin)
        {
            membership.StartJoining();
        }

        membership.IsForced = mode == CommonTable.JoinNow;
        EmitJoinMode(response);
        return HartCode.Success;
    }

    public ByteWriter EmitJoinMode(ByteWriter output)
    {
        output.Byte(
            membership.IsForced ? CommonTable.JoinNow
                : settings.Byte(Setting.AutoJoin) != 0 ? CommonTable.JoinAtStart : CommonTable.DoNotJoin);
        return settings.CopyTo(Setting.JoinShedTime, output).Byte(settings.Byte(Setting.MaxJoinRetries));
    }

    public int WriteNetworkId(CommandReader request, ByteWriter response, bool fromPort)
    {
        // The range is kept for manufacturers' own use.
        if (request.UInt16(0) is >= 0xE000 and <= 0xEFFF)
        {
            return WirelessCode.InvalidNetworkId;
        }

        if (!store.Keep(Setting.NetworkId, request.Buffer, request.Offset))
        {
            return HartCode.DeviceSpecificError;
        }

        if (!IsConnected(fromPort))
        {
            StopJoining();
        }

        return ReadNetworkId(response, fromPort);
    }

    public int ReadNetworkId(ByteWriter response, bool fromPort)
    {
        int next = (int)settings.Read(Setting.NetworkId);
        int current = IsConnected(fromPort) ? linkSettings.NetworkId : next;
        response.UInt16(next).UInt16(current);
        return next == current ? HartCode.Success : WirelessCode.ChangePending;
    }

    public int WriteCounterMode(CommandReader request, ByteWriter response) =>
        request.Byte(0) > 1 ? HartCode.InvalidSelection : Write(Setting.CounterMode, request, response);

    // A command from the air finds the node connected, even if its join is not complete.
    private bool IsConnected(bool fromPort) => state.IsJoined || !fromPort;

    private void StopJoining()
    {
        if (state.Current is MoteState.Searching or MoteState.Negotiating)
        {
            membership.Stop(MoteState.Idle);
        }
    }

    // "Join now" leaves what the node does at its next start as it was. The retries may be left off (SPEC-155 7.4.1).
    private bool KeepJoinSettings(CommandReader request)
    {
        bool setsStart = request.Byte(0) != CommonTable.JoinNow, setsRetries = request.Length > 5;
        byte[] joinsAtStart = [(byte)(request.Byte(0) == CommonTable.JoinAtStart ? 1 : 0)];
        if (setsStart)
        {
            store.Stage(Setting.AutoJoin, joinsAtStart, 0);
        }

        if (setsRetries)
        {
            store.Stage(Setting.MaxJoinRetries, request.Buffer, request.Offset + 5);
        }

        if (!store.Keep(Setting.JoinShedTime, request.Buffer, request.Offset + 1))
        {
            return false;
        }

        if (setsStart)
        {
            store.Apply(Setting.AutoJoin, joinsAtStart, 0);
        }

        if (setsRetries)
        {
            store.Apply(Setting.MaxJoinRetries, request.Buffer, request.Offset + 5);
        }

        return true;
    }
}
