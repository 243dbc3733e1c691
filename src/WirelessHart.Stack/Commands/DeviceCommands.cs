using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Join;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Commands;

/// <summary>The commands that read what the device is and set how it behaves.</summary>
internal static class DeviceCommands
{
    private const int InvalidDate = 9;
    private const int InvalidTimerType = 65;
    private const int LastCcaMode = 3;
    private const long Day = 24 * 3600 * Time.Second;

    // The charge of one packet in microcoulombs, which turns the application's current into a packet rate.
    private const float ChargePerPacket = 100;
    private const float PacketsPerSecond = 100;

    // By timer type, in milliseconds. SPEC-085 Table 5 gives the range of the packet age.
    private static readonly int[] ShortestIntervals = [1000, 0, 1000, 5000, 5000, 0, 1000, 1000];
    private const long LongestPacketAge = 600_000;

    public static int ReadCapabilities(WirelessNode node, ByteWriter response)
    {
        byte[] values = node.Settings.Values;
        int power = NodeSettings.OffsetOf(Setting.PowerInfo);
        float rate = Bytes.ReadUInt16(values, power + 1) / ChargePerPacket;
        response.Byte(values[power] & 0x0F).Float(rate < PacketsPerSecond ? rate : PacketsPerSecond)
            .Integer(Time.ToHart(Time.Earlier(Bytes.Read(values, power + 3, 4) * Time.Second, Day)), 4)
            .Integer(Time.ToHart(Time.Earlier(Bytes.Read(values, power + 7, 4) * Time.Second, Day)), 4)
            .Byte(JoinCandidates.GoodRsl).Integer(Time.ToHart(30 * Time.Second), 4)
            .UInt16(node.Neighbors.Entries.Length).UInt16(PacketQueue.ForwardingPlaces);
        return HartCode.Success;
    }

    public static int WriteTimeMapping(WirelessNode node, CommandReader request, ByteWriter response)
    {
        if (request.Byte(0) is < 1 or > 31 || request.Byte(1) is < 1 or > 12)
        {
            return InvalidDate;
        }

        if (request.Integer(3, 4) >= Time.ToHart(Day))
        {
            return HartCode.TooLarge;
        }

        Array.Copy(request.Buffer, request.Offset, node.Clock.Epoch, 0, node.Clock.Epoch.Length);
        node.Clock.HasEpoch = true;
        node.Listener.OnEvents(MoteEvents.TimeChanged);
        response.Copy(node.Clock.Epoch);
        return HartCode.Success;
    }

    public static int WriteTimer(WirelessNode node, CommandReader request, ByteWriter response)
    {
        if (request.Byte(0) >= Timers.Count)
        {
            return InvalidTimerType;
        }

        var type = (TimerType)request.Byte(0);
        long interval = request.Integer(1, 4);
        if (interval < ShortestIntervals[(int)type])
        {
            return HartCode.TooSmall;
        }

        if (type == TimerType.MaxPacketAge && interval > LongestPacketAge)
        {
            return HartCode.TooLarge;
        }

        node.Timers[type] = interval * Time.Millisecond;
        node.Upkeep.RestartDiscovery();
        node.OnTablesChanged();
        response.Copy(request.Buffer, request.Offset, 5);
        return HartCode.Success;
    }

    public static int WriteCcaMode(WirelessNode node, CommandReader request, ByteWriter response)
    {
        if (request.Byte(0) > LastCcaMode)
        {
            return HartCode.InvalidSelection;
        }

        node.Link.CcaMode = request.Byte(0);
        node.Mirror.Mark(RadioChanges.Settings);
        response.Byte(node.Link.CcaMode);
        return HartCode.Success;
    }

    public static int ReadTimeToLive(WirelessNode node, ByteWriter response)
    {
        response.Byte(node.Settings.Byte(Setting.Ttl));
        return HartCode.Success;
    }

    public static int WriteJoinPriority(WirelessNode node, CommandReader request, ByteWriter response)
    {
        bool inRange = request.Byte(0) <= LinkSettings.WorstJoinPriority;
        node.Link.JoinPriority = inRange ? request.Byte(0) : LinkSettings.WorstJoinPriority;
        node.OnTablesChanged();
        response.Byte(node.Link.JoinPriority);
        return inRange ? HartCode.Success : HartCode.SetToNearestValue;
    }

    public static int Disconnect(WirelessNode node, CommandReader request, ByteWriter response)
    {
        node.Membership.Disconnect();
        response.Byte(request.Byte(0));
        return HartCode.Success;
    }

    public static int ReadModuleRevision(ByteWriter response)
    {
        response.UInt16(ModuleIdentity.DeviceType).UInt16(ModuleIdentity.Manufacturer).Byte(ModuleIdentity.DeviceRevision)
            .Byte(ModuleIdentity.SoftwareRevision).Byte(ModuleIdentity.HardwareRevision);
        return HartCode.Success;
    }
}
