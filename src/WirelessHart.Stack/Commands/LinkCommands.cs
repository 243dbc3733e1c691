using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Commands;

/// <summary>The commands that tune the radio, the data link and advertising (SPEC-155 6.7).</summary>
internal static class LinkCommands
{
    private const int LastCcaMode = 3;
    private const int LeastTtl = 8;
    private const int LastBackOffExponent = 7;
    private const int ChannelMapBits = 16;
    private const int IllegalChannels = 65;

    // The range of the radio module in dBm. Below 2 dBm it has steps of 4 dB, and rounds the setting down.
    private const int MostPower = 8;
    private const int LeastPower = -20;

    // Common Table 64 counts from command priority down to alarm, the other way round from a frame's header.
    private const int LastReceivePriority = 3;

    /// <summary>The commands speak of radiated power, and the setting is what goes into the antenna.</summary>
    public static int WritePower(WirelessNode node, CommandReader request, ByteWriter response)
    {
        int wanted = Bytes.ReadSByte(request.Buffer, request.Offset) - node.Settings.SignedByte(Setting.AntennaGain);
        int power = wanted > MostPower ? MostPower : wanted < LeastPower ? LeastPower : wanted;
        int code = Keep(node, Setting.TxPower, power, wanted);
        EmitPower(node, response);
        return code;
    }

    public static ByteWriter EmitPower(WirelessNode node, ByteWriter output) =>
        output.Byte(node.Settings.SignedByte(Setting.TxPower) + node.Settings.SignedByte(Setting.AntennaGain));

    public static int WriteCcaMode(WirelessNode node, CommandReader request, ByteWriter response)
    {
        if (request.Byte(0) > LastCcaMode)
        {
            return HartCode.InvalidSelection;
        }

        node.Link.CcaMode = request.Byte(0);
        node.Mirror.Mark(RadioChanges.Settings);
        return request.Echo(response, 1);
    }

    public static int WriteTimeToLive(WirelessNode node, CommandReader request, ByteWriter response)
    {
        int ttl = request.Byte(0) > LeastTtl ? request.Byte(0) : LeastTtl;
        response.Byte(ttl);
        return Keep(node, Setting.Ttl, ttl, request.Byte(0));
    }

    public static int WriteJoinPriority(WirelessNode node, CommandReader request, ByteWriter response)
    {
        bool inRange = request.Byte(0) <= LinkSettings.WorstJoinPriority;
        node.Link.JoinPriority = inRange ? request.Byte(0) : LinkSettings.WorstJoinPriority;
        node.OnTablesChanged();
        response.Byte(node.Link.JoinPriority);
        return inRange ? HartCode.Success : HartCode.SetToNearestValue;
    }

    public static int WriteReceivePriority(WirelessNode node, CommandReader request, ByteWriter response)
    {
        bool inRange = request.Byte(0) <= LastReceivePriority;
        node.Link.Threshold = inRange ? (Priority)(LastReceivePriority - request.Byte(0)) : Priority.Alarm;
        node.Mirror.Mark(RadioChanges.Admission);
        EmitReceivePriority(node, response);
        return inRange ? HartCode.Success : HartCode.SetToNearestValue;
    }

    public static ByteWriter EmitReceivePriority(WirelessNode node, ByteWriter output) =>
        output.Byte(LastReceivePriority - (int)node.Link.Threshold);

    public static ByteWriter EmitChannelMaps(WirelessNode node, ByteWriter output)
    {
        int current = node.Link.ChannelMap;
        int pending = node.Link.PendingChannelMap != 0 ? node.Link.PendingChannelMap : current;
        return output.Byte(ChannelMapBits).Byte(current).Byte(current >> 8).Byte(pending).Byte(pending >> 8);
    }

    public static int WriteChannelMap(WirelessNode node, CommandReader request, ByteWriter response)
    {
        int bits = request.Byte(0), length = (bits + 7) / 8;
        if (bits > ChannelMapBits || request.Length <= length)
        {
            return bits > ChannelMapBits ? HartCode.TooLarge : HartCode.TooFewDataBytes;
        }

        int map = ((length > 0 ? request.Byte(1) : 0) | (length > 1 ? request.Byte(2) << 8 : 0)) & ((1 << bits) - 1);
        if (map == 0 || map > Hopping.AllChannels)
        {
            return IllegalChannels;
        }

        node.Link.PendingChannelMap = map;
        response.Byte(ChannelMapBits).Byte(map).Byte(map >> 8);
        return HartCode.Success;
    }

    public static int WriteBackOffExponent(WirelessNode node, CommandReader request, ByteWriter response)
    {
        if (request.Byte(0) is < LinkSettings.DefaultBackOffExponent or > LastBackOffExponent)
        {
            return request.Byte(0) > LastBackOffExponent ? HartCode.TooLarge : HartCode.TooSmall;
        }

        node.Link.MaxBackOffExponent = request.Byte(0);
        return request.Echo(response, 1);
    }

    public static ByteWriter EmitAdvertising(WirelessNode node, ByteWriter output)
    {
        long until = node.Advertiser.ActiveUntil;
        return (until == Time.Never ? output.Int32(-1) : output.Duration(until > node.Now ? until - node.Now : 0))
            .Duration(node.Advertiser.Interval);
    }

    public static int WriteSecurityLevel(WirelessNode node, CommandReader request, ByteWriter response)
    {
        if (request.Byte(0) > Advertisement.DefaultSecurityLevel)
        {
            return HartCode.InvalidSelection;
        }

        node.Link.SecurityLevel = request.Byte(0);
        node.OnTablesChanged();
        return request.Echo(response, 1);
    }

    private static int Keep(WirelessNode node, Setting setting, int value, int wanted) =>
        !node.Store.Keep(setting, [(byte)value], 0) ? HartCode.DeviceSpecificError
        : value == wanted ? HartCode.Success
        : HartCode.SetToNearestValue;
}
