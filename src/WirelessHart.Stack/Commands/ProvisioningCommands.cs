using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Security;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Commands;

/// <summary>The commands that prepare a device for a network and make it join (SPEC-155 7.1 to 7.9).</summary>
internal static class ProvisioningCommands
{
    private const int KeyChangeFailed = 65;
    private const int JoinDeclined = 65;
    private const int InvalidNetworkId = 65;
    private const int ChangePending = 8;

    // Common Table 61.
    private const int DoNotJoin = 0;
    private const int JoinNow = 1;
    private const int JoinAtStart = 2;

    /// <summary>Stores a setting whose layout is the command's, and puts it in force.</summary>
    public static int Write(WirelessNode node, Setting setting, CommandReader request, ByteWriter response) =>
        node.Store.Keep(setting, request.Buffer, request.Offset)
            ? request.Echo(response, NodeSettings.LengthOf(setting))
            : HartCode.DeviceSpecificError;

    /// <summary>The response repeats the request to its sender. It is never made from the stored key.</summary>
    public static int WriteJoinKey(WirelessNode node, CommandReader request, ByteWriter response) =>
        node.Store.Keep(Setting.JoinKey, request.Buffer, request.Offset)
            ? request.Echo(response, Ccm.KeyLength)
            : KeyChangeFailed;

    public static int ForceJoinMode(WirelessNode node, CommandReader request, ByteWriter response)
    {
        int mode = request.Byte(0);
        bool connected = IsConnected(node);
        bool canJoin = node.Settings.IsWritten(Setting.JoinKey)
            && node.State is not (MoteState.Suspended or MoteState.RadioTest);
        int code = mode > JoinAtStart ? HartCode.TooLarge
            : mode != JoinNow ? HartCode.Success
            : connected ? HartCode.AccessRestricted
            : canJoin ? HartCode.Success
            : JoinDeclined;
        if (code != HartCode.Success || !KeepJoinSettings(node, request))
        {
            return code != HartCode.Success ? code : HartCode.DeviceSpecificError;
        }

        if (!connected && mode == DoNotJoin)
        {
            StopJoining(node);
        }
        else if (!connected && canJoin)
        {
            node.Membership.StartJoining();
        }

        node.Membership.IsForced = mode == JoinNow;
        EmitJoinMode(node, response);
        return HartCode.Success;
    }

    public static ByteWriter EmitJoinMode(WirelessNode node, ByteWriter output)
    {
        NodeSettings settings = node.Settings;
        output.Byte(
            node.Membership.IsForced ? JoinNow : settings.Byte(Setting.AutoJoin) != 0 ? JoinAtStart : DoNotJoin);
        return settings.CopyTo(Setting.JoinShedTime, output).Byte(settings.Byte(Setting.MaxJoinRetries));
    }

    public static int WriteNetworkId(WirelessNode node, CommandReader request, ByteWriter response)
    {
        // The range is kept for manufacturers' own use.
        if (request.UInt16(0) is >= 0xE000 and <= 0xEFFF)
        {
            return InvalidNetworkId;
        }

        if (!node.Store.Keep(Setting.NetworkId, request.Buffer, request.Offset))
        {
            return HartCode.DeviceSpecificError;
        }

        if (!IsConnected(node))
        {
            StopJoining(node);
        }

        return ReadNetworkId(node, response);
    }

    public static int ReadNetworkId(WirelessNode node, ByteWriter response)
    {
        int next = (int)node.Settings.Read(Setting.NetworkId), current = IsConnected(node) ? node.Link.NetworkId : next;
        response.UInt16(next).UInt16(current);
        return next == current ? HartCode.Success : ChangePending;
    }

    // A command from the air finds the node connected, even if its join is not complete.
    private static bool IsConnected(WirelessNode node) => node.IsJoined || !node.Commands.IsFromPort;

    private static void StopJoining(WirelessNode node)
    {
        if (node.State is MoteState.Searching or MoteState.Negotiating)
        {
            node.Membership.Stop(MoteState.Idle);
        }
    }

    // "Join now" leaves what the node does at its next start as it was. The retries may be left off (SPEC-155 7.4.1).
    private static bool KeepJoinSettings(WirelessNode node, CommandReader request)
    {
        SettingsStore store = node.Store;
        bool setsStart = request.Byte(0) != JoinNow, setsRetries = request.Length > 5;
        byte[] joinsAtStart = [(byte)(request.Byte(0) == JoinAtStart ? 1 : 0)];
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
