using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Join;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Commands;

/// <summary>The commands that read what the device is and set how it behaves.</summary>
internal sealed class DeviceCommands(
    NetworkClock clock, Timers timers, TableChanges tables, NodeSettings settings, NeighborTable neighbors,
    NeighborUpkeep upkeep, Departure departure, Suspension suspension, ICommandListener listener)
{
    private const int InvalidDate = 9;
    private const int InvalidTimerType = 65;
    private const int InvalidSuspendTime = 65;
    private const int InvalidResumeTime = 66;

    // Common Table 75.
    private const int SaturatingCountersFlag = 0x80;

    private const long Hour = 3600 * Time.Second;
    private const long Day = 24 * Hour;

    // The charge of one packet in microcoulombs, which turns the application's current into a packet rate.
    private const float ChargePerPacket = 100;
    private const float PacketsPerSecond = 100;

    // By timer type, in seconds. SPEC-085 Table 5 gives the range of the packet age.
    private static readonly byte[] ShortestIntervals = [1, 0, 1, 5, 5, 0, 1, 1];
    private const long LongestPacketAge = 600_000;

    // The radio module counts the slots between advertisements in two bytes.
    private const long LongestAdvertiseInterval = ushort.MaxValue * Time.Slot;

    public ByteWriter EmitCapabilities(ByteWriter output)
    {
        byte[] values = settings.Values;
        int power = NodeSettings.OffsetOf(Setting.PowerInfo);
        float rate = Bytes.ReadUInt16(values, power + 1) / ChargePerPacket;
        rate = rate < PacketsPerSecond ? rate : PacketsPerSecond;

        // SPEC-155 7.10: the peak must last an hour, so the charge of a shorter one is spread over that.
        long duration = Bytes.Read(values, power + 3, 4) * Time.Second;
        duration = duration == 0 || duration > Day ? Day : duration;
        rate = duration < Hour ? rate * duration / Hour : rate;
        return output.Byte((settings.CountersSaturate ? SaturatingCountersFlag : 0) | (values[power] & 0x0F))
            .Float(rate).Duration(duration < Hour ? Hour : duration)
            .Duration(Time.Earlier(Bytes.Read(values, power + 7, 4) * Time.Second, Day))
            .Byte(JoinCandidates.GoodRsl).Duration(30 * Time.Second)
            .UInt16(neighbors.Entries.Length).UInt16(PacketQueue.ForwardingPlaces);
    }

    public int WriteTimeMapping(CommandReader request, ByteWriter response)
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

        Array.Copy(request.Buffer, request.Offset, clock.Epoch, 0, clock.Epoch.Length);
        clock.HasEpoch = true;
        listener.OnEvents(MoteEvents.TimeChanged);
        response.Copy(clock.Epoch);
        return HartCode.Success;
    }

    /// <summary>Until the manager has written one, ASN 0 is at the start of HART's calendar, 1 January 1900.</summary>
    public ByteWriter EmitTimeMapping(ByteWriter output) =>
        clock.HasEpoch ? output.Copy(clock.Epoch) : output.Byte(1).Byte(1).Integer(0, 5);

    public int WriteTimer(CommandReader request, ByteWriter response)
    {
        if (request.Byte(0) >= Timers.Count)
        {
            return InvalidTimerType;
        }

        var type = (TimerType)request.Byte(0);
        long interval = request.Integer(1, 4);
        if (interval < 1000 * ShortestIntervals[(int)type])
        {
            return HartCode.TooSmall;
        }

        if (type == TimerType.MaxPacketAge && interval > LongestPacketAge)
        {
            return HartCode.TooLarge;
        }

        long wanted = interval * Time.Millisecond;
        timers[type] = type == TimerType.Advertise && wanted != Timers.Off
            ? Time.Earlier(wanted - (wanted % Time.Slot), LongestAdvertiseInterval)
            : wanted;
        if (type == TimerType.Discovery)
        {
            upkeep.RestartDiscovery();
        }

        tables.MarkChanged();
        ReadTimer(request, response);
        return timers[type] == wanted ? HartCode.Success : HartCode.SetToNearestValue;
    }

    public int ReadTimer(CommandReader request, ByteWriter response)
    {
        if (request.Byte(0) >= Timers.Count)
        {
            return InvalidTimerType;
        }

        response.Byte(request.Byte(0)).Integer(timers[(TimerType)request.Byte(0)] / Time.Millisecond, 4);
        return HartCode.Success;
    }

    public int Disconnect(CommandReader request, ByteWriter response)
    {
        departure.Start();
        return request.Echo(response, 1);
    }

    public int Suspend(CommandReader request, ByteWriter response)
    {
        long suspend = request.Integer(0, Advertisement.AsnLength);
        long resume = request.Integer(Advertisement.AsnLength, Advertisement.AsnLength);
        if (suspend < clock.Asn || resume <= suspend)
        {
            return suspend < clock.Asn ? InvalidSuspendTime : InvalidResumeTime;
        }

        suspension.Plan(suspend, resume);
        suspension.Emit(response);
        return HartCode.Success;
    }

    public ByteWriter EmitSuspension(ByteWriter output) => suspension.Emit(output);

    public static ByteWriter EmitModuleRevision(ByteWriter output) =>
        output.UInt16(ModuleIdentity.DeviceType).UInt16(ModuleIdentity.Manufacturer).Byte(ModuleIdentity.DeviceRevision)
            .Byte(ModuleIdentity.SoftwareRevision).Byte(ModuleIdentity.HardwareRevision);
}
