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

    // Common Table 75.
    private const int SaturatingCountersFlag = 0x80;

    private const long Hour = 3600 * Time.Second;
    private const long Day = 24 * Hour;

    // The charge of one packet in microcoulombs, which turns the application's current into a packet rate.
    private const float ChargePerPacket = 100;
    private const float PacketsPerSecond = 100;

    // By timer type, in milliseconds. SPEC-085 Table 5 gives the range of the packet age.
    private static readonly int[] ShortestIntervals = [1000, 0, 1000, 5000, 5000, 0, 1000, 1000];
    private const long LongestPacketAge = 600_000;

    // The radio module counts the slots between advertisements in two bytes.
    private const long LongestAdvertiseInterval = ushort.MaxValue * Time.Slot;

    public static ByteWriter EmitCapabilities(WirelessNode node, ByteWriter output)
    {
        byte[] values = node.Settings.Values;
        int power = NodeSettings.OffsetOf(Setting.PowerInfo);
        float rate = Bytes.ReadUInt16(values, power + 1) / ChargePerPacket;
        rate = rate < PacketsPerSecond ? rate : PacketsPerSecond;

        // SPEC-155 7.10: the peak must last an hour, so the charge of a shorter one is spread over that.
        long duration = Bytes.Read(values, power + 3, 4) * Time.Second;
        duration = duration == 0 || duration > Day ? Day : duration;
        rate = duration < Hour ? rate * duration / Hour : rate;
        return output.Byte((node.Settings.CountersSaturate ? SaturatingCountersFlag : 0) | (values[power] & 0x0F))
            .Float(rate).Duration(duration < Hour ? Hour : duration)
            .Duration(Time.Earlier(Bytes.Read(values, power + 7, 4) * Time.Second, Day))
            .Byte(JoinCandidates.GoodRsl).Duration(30 * Time.Second)
            .UInt16(node.Neighbors.Entries.Length).UInt16(PacketQueue.ForwardingPlaces);
    }

    public static int WriteTimeMapping(WirelessNode node, CommandReader request, ByteWriter response)
    {
        int day = request.Byte(0), month = request.Byte(1), year = 1900 + request.Byte(2);
        if (month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month))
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

    /// <summary>Until the manager has written one, ASN 0 is at the start of HART's calendar, 1 January 1900.</summary>
    public static ByteWriter EmitTimeMapping(WirelessNode node, ByteWriter output) =>
        node.Clock.HasEpoch ? output.Copy(node.Clock.Epoch) : output.Byte(1).Byte(1).Integer(0, 5);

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

        long wanted = interval * Time.Millisecond;
        node.Timers[type] = type == TimerType.Advertise && wanted != Timers.Off
            ? Time.Earlier(wanted - (wanted % Time.Slot), LongestAdvertiseInterval)
            : wanted;
        if (type == TimerType.Discovery)
        {
            node.Upkeep.RestartDiscovery();
        }

        node.OnTablesChanged();
        ReadTimer(node, request, response);
        return node.Timers[type] == wanted ? HartCode.Success : HartCode.SetToNearestValue;
    }

    public static int ReadTimer(WirelessNode node, CommandReader request, ByteWriter response)
    {
        if (request.Byte(0) >= Timers.Count)
        {
            return InvalidTimerType;
        }

        response.Byte(request.Byte(0)).Integer(node.Timers[(TimerType)request.Byte(0)] / Time.Millisecond, 4);
        return HartCode.Success;
    }

    public static int Disconnect(WirelessNode node, CommandReader request, ByteWriter response)
    {
        node.Membership.Leave();
        return request.Echo(response, 1);
    }

    public static int WriteCounterMode(WirelessNode node, CommandReader request, ByteWriter response) =>
        request.Byte(0) > 1
            ? HartCode.InvalidSelection
            : ProvisioningCommands.Write(node, Setting.CounterMode, request, response);

    public static ByteWriter EmitModuleRevision(ByteWriter output) =>
        output.UInt16(ModuleIdentity.DeviceType).UInt16(ModuleIdentity.Manufacturer).Byte(ModuleIdentity.DeviceRevision)
            .Byte(ModuleIdentity.SoftwareRevision).Byte(ModuleIdentity.HardwareRevision);
}
