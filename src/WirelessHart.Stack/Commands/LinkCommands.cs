using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Radio;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Radio;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Commands;

/// <summary>The commands that tune the radio, the data link and advertising (SPEC-155 6.7).</summary>
internal sealed class LinkCommands(
    Scheduler scheduler, TableChanges tables, NodeSettings settings, SettingsStore store, RadioUpdates updates,
    LinkSettings linkSettings, Advertiser advertiser)
{
    private const int LastCcaMode = 3;
    private const int LeastTtl = 8;
    private const int LastBackOffExponent = 7;
    private const int ChannelMapBits = 16;
    private const int IllegalChannels = 65;

    // The range of the radio module in dBm. Below 2 dBm it has steps of 4 dB, and rounds the setting down.
    private const int LeastPower = -20;

    // Common Table 64 counts from command priority down to alarm, the other way round from a frame's header.
    private const int LastReceivePriority = 3;

    /// <summary>The commands speak of radiated power, and the setting is what goes into the antenna.</summary>
    public int WritePower(CommandReader request, ByteWriter response)
    {
        int wanted = Bytes.ReadSByte(request.Buffer, request.Offset) - settings.SignedByte(Setting.AntennaGain);
        int power = wanted > RadioLink.MostPower ? RadioLink.MostPower : wanted < LeastPower ? LeastPower : wanted;
        int code = Keep(Setting.TxPower, power, wanted);
        EmitPower(response);
        return code;
    }

    public ByteWriter EmitPower(ByteWriter output) =>
        output.Byte(settings.SignedByte(Setting.TxPower) + settings.SignedByte(Setting.AntennaGain));

    public int WriteCcaMode(CommandReader request, ByteWriter response)
    {
        if (request.Byte(0) > LastCcaMode)
        {
            return HartCode.InvalidSelection;
        }

        linkSettings.CcaMode = request.Byte(0);
        updates.Mark(RadioChanges.Settings);
        return request.Echo(response, 1);
    }

    public int WriteTimeToLive(CommandReader request, ByteWriter response)
    {
        int ttl = request.Byte(0) > LeastTtl ? request.Byte(0) : LeastTtl;
        response.Byte(ttl);
        return Keep(Setting.Ttl, ttl, request.Byte(0));
    }

    public int WriteJoinPriority(CommandReader request, ByteWriter response)
    {
        bool inRange = request.Byte(0) <= LinkSettings.WorstJoinPriority;
        linkSettings.JoinPriority = inRange ? request.Byte(0) : LinkSettings.WorstJoinPriority;
        tables.MarkChanged();
        response.Byte(linkSettings.JoinPriority);
        return inRange ? HartCode.Success : HartCode.SetToNearestValue;
    }

    public int WriteReceivePriority(CommandReader request, ByteWriter response)
    {
        bool inRange = request.Byte(0) <= LastReceivePriority;
        linkSettings.Threshold = inRange ? (Priority)(LastReceivePriority - request.Byte(0)) : Priority.Alarm;
        updates.Mark(RadioChanges.Admission);
        EmitReceivePriority(response);
        return inRange ? HartCode.Success : HartCode.SetToNearestValue;
    }

    public ByteWriter EmitReceivePriority(ByteWriter output) =>
        output.Byte(LastReceivePriority - (int)linkSettings.Threshold);

    public ByteWriter EmitChannelMaps(ByteWriter output)
    {
        int current = linkSettings.ChannelMap;
        int pending = linkSettings.PendingChannelMap != 0 ? linkSettings.PendingChannelMap : current;
        return output.Byte(ChannelMapBits).Byte(current).Byte(current >> 8).Byte(pending).Byte(pending >> 8);
    }

    public int WriteChannelMap(CommandReader request, ByteWriter response)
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

        linkSettings.PendingChannelMap = map;
        response.Byte(ChannelMapBits).Byte(map).Byte(map >> 8);
        return HartCode.Success;
    }

    public int WriteBackOffExponent(CommandReader request, ByteWriter response)
    {
        if (request.Byte(0) is < LinkSettings.DefaultBackOffExponent or > LastBackOffExponent)
        {
            return request.Byte(0) > LastBackOffExponent ? HartCode.TooLarge : HartCode.TooSmall;
        }

        linkSettings.MaxBackOffExponent = request.Byte(0);
        return request.Echo(response, 1);
    }

    public ByteWriter EmitAdvertising(ByteWriter output)
    {
        long until = advertiser.ActiveUntil, left = until > scheduler.Now ? until - scheduler.Now : 0;
        return (until == Time.Never ? output.Int32(-1) : output.Duration(left)).Duration(advertiser.Interval);
    }

    public int WriteSecurityLevel(CommandReader request, ByteWriter response)
    {
        if (request.Byte(0) > Advertisement.DefaultSecurityLevel)
        {
            return HartCode.InvalidSelection;
        }

        linkSettings.SecurityLevel = request.Byte(0);
        tables.MarkChanged();
        return request.Echo(response, 1);
    }

    /// <summary>Writes the data of one of the commands that read a single number.</summary>
    public ByteWriter EmitValue(int command, ByteWriter output) => command switch
    {
        781 => output.UInt16(linkSettings.Nickname),
        804 => output.Byte(linkSettings.CcaMode),
        808 => output.Byte(settings.Byte(Setting.Ttl)),
        810 => output.Byte(linkSettings.JoinPriority),
        819 => output.Byte(linkSettings.MaxBackOffExponent),
        _ => output.Byte(linkSettings.SecurityLevel),
    };

    private int Keep(Setting setting, int value, int wanted) =>
        !store.Keep(setting, [(byte)value], 0) ? HartCode.DeviceSpecificError
        : value == wanted ? HartCode.Success
        : HartCode.SetToNearestValue;
}
