using WirelessHart.Device.Publishing;
using WirelessHart.Device.Values;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using static WirelessHart.Gateway.Host.Commands.Call;

namespace WirelessHart.Gateway.Host.Commands;

/// <summary>What the gateway publishes to its clients: commands 101-105 and 107-109.</summary>
internal sealed class BurstCommands(SubDevices devices)
{
    private const int TimesAdjusted = 8;
    private const int InvalidIndex = 9;
    private const int Absent = 0xFFFF;

    // Common Table 9 names data links. The gateway has one toward its hosts, which each code but 0 switches on.
    private const int LastControlCode = 4;

    public int ReadMap(Call call)
    {
        int message = call.Request.Byte(0);
        long source = message >= HostPublisher.Capacity
            ? call.State.EventSources.GetValueOrDefault(message - HostPublisher.Capacity)
            : call.State.Bursts.GetValueOrDefault(message)?.Source ?? 0;
        int index = 1 + devices.Live.FindIndex(device => device.UniqueId == source);
        return Done(call.Response.Byte(message).UInt16(source != 0 && index == 0 ? Absent : index));
    }

    public int Map(Call call)
    {
        (int message, int index) = (call.Request.Byte(0), call.Request.UInt16(1));
        if ((index == 0 ? 0 : devices.ByIndex(index)?.UniqueId) is not { } source)
        {
            return InvalidIndex;
        }

        if (message >= HostPublisher.Capacity)
        {
            call.State.EventSources[message - HostPublisher.Capacity] = source;
        }
        else
        {
            Change(call, message, burst => burst.Source = source);
        }

        return call.Echo(3);
    }

    public static int WritePeriod(Call call)
    {
        var periods = new byte[8];
        bool exact = Periods.StorePair(call.Request.Buffer, call.Request.Offset + 1, periods, 0);
        call.Response.Byte(call.Request.Byte(0)).Copy(periods);
        int code = Change(call, call.Request.Byte(0), burst =>
            (burst.Period, burst.LongestPeriod) = (Bytes.ReadInt32(periods, 0), Bytes.ReadInt32(periods, 4)));
        return code == HartCode.Success && !exact ? TimesAdjusted : code;
    }

    public static int WriteTrigger(Call call)
    {
        int mode = call.Request.Byte(1);
        int code = mode is BurstMessage.Continuous or BurstMessage.OnChange ? HartCode.Success
            : mode > BurstMessage.OnChange ? CommandCode.InvalidTrigger
            : Fields.CheckRange(call.Request.Real(4), mode == BurstMessage.Window ? 0 : float.MinValue, float.MaxValue);
        call.Echo(1 + BurstSettings.TriggerLength);
        return code != HartCode.Success ? code
            : Change(
                call, call.Request.Byte(0), burst => call.BytesAt(1, burst.Trigger.Length).CopyTo(burst.Trigger, 0));
    }

    // Masters before HART 7 leave out the message number, here and in the next three (SPEC-151 7.73.1).
    public static int ReadConfiguration(Call call)
    {
        int message = call.Request.Length == 0 ? 0 : call.Request.Byte(0);
        BurstSettings burst = call.State.Bursts.GetValueOrDefault(message) ?? new BurstSettings();
        call.Response.Byte(burst.Control).Byte(call.Request.Length == 0 ? burst.Command : HartFrame.Extended)
            .Copy(burst.Slots).Byte(message).Byte(HostPublisher.Capacity).UInt16(burst.Command).Int32(burst.Period)
            .Int32(burst.LongestPeriod).Copy(burst.Trigger);
        return message < HostPublisher.Capacity ? HartCode.Success : CommandCode.InvalidMessage;
    }

    public static int WriteVariables(Call call)
    {
        const int Slots = BurstSettings.SlotCount, OldSlots = 4;
        int length = call.Request.Length, message = length > Slots ? call.Request.Byte(Slots) : 0;
        byte[] slots =
            [.. call.BytesAt(0, length).Concat(Enumerable.Repeat((byte)VariableCode.NotUsed, Slots)).Take(Slots)];
        call.Response.Copy(slots).Byte(message);
        return length is > OldSlots and <= Slots ? HartCode.TooFewDataBytes
            : slots[0] == VariableCode.NotUsed || slots.Max() > VariableCode.NotUsed ? HartCode.InvalidSelection
            : Change(call, message, burst => slots.CopyTo(burst.Slots, 0));
    }

    public static int WriteCommand(Call call)
    {
        bool old = call.Request.Length == 1;
        if (call.Request.Length == 2)
        {
            return HartCode.TooFewDataBytes;
        }

        int number = old ? call.Request.Byte(0) : call.Request.UInt16(0), message = old ? 0 : call.Request.Byte(2);
        call.Echo(old ? 1 : 3);

        // A sub-device may publish any command, and the gateway passes that on.
        bool mapped = call.State.Bursts.GetValueOrDefault(message) is { Source: not 0 };
        return HostPublisher.IsPolled(number) || (mapped && number != HartFrame.Extended)
            ? Change(call, message, burst => burst.Command = number)
            : HartCode.InvalidSelection;
    }

    public static int Control(Call call)
    {
        (int control, bool old) = (call.Request.Byte(0), call.Request.Length == 1);
        call.Echo(old ? 1 : 2);
        return old && control > 1 ? HartCode.TooFewDataBytes
            : control > LastControlCode || (!old && call.Request.Byte(1) >= HostPublisher.Capacity)
                ? HartCode.InvalidSelection
            : Change(call, old ? 0 : call.Request.Byte(1), burst => burst.Control = control);
    }

    private static int Change(Call call, int message, Action<BurstSettings> change)
    {
        if (message >= HostPublisher.Capacity)
        {
            return CommandCode.InvalidMessage;
        }

        call.State.Bursts.TryAdd(message, new BurstSettings());
        change(call.State.Bursts[message]);
        return HartCode.Success;
    }
}
