using System;
using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device.Publishing;

/// <summary>The burst messages, the bandwidth that they need together, and commands 103-105 and 107-109.</summary>
internal sealed class Bursts(Publisher publisher, DelayedResponses delayed) : DeviceFeature
{
    public const int Count = 3;

    // Warning 8 is "adjusted" or "conflict", and 9 in command 109 is "no bandwidth".
    private const int Corrected = 8;
    private const int InvalidClassification = 11;
    private const int Slots = ProcessCommands.MostSlots;

    public readonly BurstMessage[] Messages = new BurstMessage[Count];

    /// <summary>When a message first had somewhere to go, or <see cref="Time.Never"/>.</summary>
    public long Epoch = Time.Never;

    internal override ushort[] Commands =>
    [
        103, 9, 9, Configures,
        104, 8, 8, Configures,
        105, 0, 29, Reads,
        107, 1, 9, Configures,
        108, 1, 3, Configures,
        109, 1, 2, Configures,
    ];

    private Bandwidth Bandwidth => publisher.ForBursts;

    /// <summary>
    /// Sets the factory state of message 0: command 9 on the air, at any period of whole milliseconds.
    /// </summary>
    public void Preset(long period, byte[] variables)
    {
        Device.RequireUnstarted();
        byte[] settings = Messages[0].Settings;
        settings[BurstMessage.ControlAt] = Publication.Air;
        Bytes.Write(settings, BurstMessage.PeriodAt, 4, Periods.ToTicks(period));
        Array.Copy(variables, 0, settings, BurstMessage.SlotsAt, variables.Length);
    }

    internal override void Attach()
    {
        for (int number = 0; number < Count; number++)
        {
            publisher.Publications[number] = Messages[number] = new BurstMessage(Device, Bandwidth, number);
        }
    }

    internal override bool HasSoundSettings()
    {
        bool sound = true;
        foreach (BurstMessage message in Messages)
        {
            byte[] settings = message.Settings;
            int command = Bytes.ReadUInt16(settings, BurstMessage.CommandAt);
            sound &= settings[BurstMessage.TriggerAt] <= BurstMessage.OnChange
                && Bytes.ReadInt32(settings, BurstMessage.PeriodAt) >= Periods.Millisecond
                && (command >= BurstMessage.FirstDeviceSpecific || IsPublishable(command));
        }

        return sound;
    }

    internal override void Apply() => Bandwidth.Wanted = Demand();

    internal override void Restart()
    {
        foreach (BurstMessage message in Messages)
        {
            message.Restart();
        }
    }

    internal override long Poll(long now)
    {
        int open = (Bandwidth.Granted != 0 ? Publication.Air : 0) | (Device.Port != null ? Publication.Wire : 0);
        long deadline = Time.Never;
        foreach (BurstMessage message in Messages)
        {
            int routes = message.Control & open;
            Epoch = routes != 0 && Epoch == Time.Never ? now : Epoch;
            deadline = Time.Earlier(deadline, message.Poll(now, routes, Epoch));
        }

        return deadline;
    }

    internal override int Handle(CommandReader request, ByteWriter response)
    {
        // Where the message's number is. Masters before HART 7 end their requests early, and mean message 0.
        int at = request.Number switch { 107 => Slots, 108 => 2, 109 => 1, _ => 0 };
        bool old = request.Length <= at;
        int number = old ? 0 : request.Byte(at);
        if (number >= Count)
        {
            return request.Number == 109 ? HartCode.InvalidSelection : CommandCode.InvalidMessage;
        }

        BurstMessage message = Messages[number];
        return request.Number switch
        {
            103 => WritePeriod(message, request, response.Byte(number)),
            104 => WriteTrigger(message, request, response.Byte(number)),
            105 => Read(message, number, old, response),
            107 => WriteVariables(message, number, old, request, response),
            108 => WriteCommand(message, old, request, response),
            _ => WriteControl(message, number, old, request, response),
        };
    }

    private static bool IsPublishable(int command) => command is 1 or 2 or 3 or 9 or 33 or 48 or 93;

    private static int Read(BurstMessage message, int number, bool old, ByteWriter response)
    {
        byte[] settings = message.Settings;
        bool fitsAByte = old && settings[BurstMessage.CommandAt] == 0;
        response.Byte(settings[BurstMessage.ControlAt]).Byte(fitsAByte ? settings[BurstMessage.CommandAt + 1] : 31)
            .Copy(settings, BurstMessage.SlotsAt, Slots).Byte(number).Byte(Count);
        return response.Show(settings, BurstMessage.CommandAt, BurstMessage.SettingsLength - BurstMessage.CommandAt);
    }

    private static int WriteTrigger(BurstMessage message, CommandReader request, ByteWriter response)
    {
        int mode = request.Byte(1), code = HartCode.Success;
        if (mode > BurstMessage.OnChange)
        {
            return CommandCode.InvalidTrigger;
        }

        if (mode is BurstMessage.Continuous or BurstMessage.OnChange)
        {
            message.SetPlainTrigger(mode);
        }
        else if (message.Source is { } source)
        {
            byte classification = source.Settings[DeviceVariable.ClassAt];
            bool sameClass = request.Byte(2) == classification;
            code = source.CheckUnits(request.Byte(3), sameClass ? CommandCode.InvalidUnits : InvalidClassification);
            float least = mode == BurstMessage.Window ? float.Epsilon : float.MinValue;
            code = code != HartCode.Success ? code : Fields.CheckRange(request.Real(4), least, float.MaxValue);
            if (code != HartCode.Success)
            {
                return code;
            }

            Array.Copy(request.Buffer, request.Offset + 1, message.Settings, BurstMessage.TriggerAt, 7);
            message.Settings[BurstMessage.ClassAt] = classification;
            code = sameClass ? HartCode.Success : Corrected;
        }
        else
        {
            message.SetPlainTrigger(BurstMessage.Continuous);
            code = Corrected;
        }

        message.SendSoon();
        response.Copy(message.Settings, BurstMessage.TriggerAt, 7);
        return code;
    }

    // The settings keep the target; the response tells what the wire and the bandwidth allow (SPEC-151 7.71).
    private int WritePeriod(BurstMessage message, CommandReader request, ByteWriter response)
    {
        bool exact = Periods.StorePair(request.Buffer, request.Offset + 1, message.Settings, BurstMessage.PeriodAt);
        int demand = Demand();
        int code = demand < Bandwidth.Wanted ? delayed.Obtain(Bandwidth, demand, request) : HartCode.Success;
        if (code != HartCode.Success)
        {
            return code;
        }

        long target = Bytes.ReadInt32(message.Settings, BurstMessage.PeriodAt);
        long longest = Bytes.ReadInt32(message.Settings, BurstMessage.LongestAt);
        long actual = Periods.ToTicks(message.Period);
        if ((message.Control & Publication.Air) != 0)
        {
            actual = Time.Earlier(Bandwidth.Stretch(actual, demand), int.MaxValue);
        }

        response.Integer(actual, 4).Integer(longest > actual ? longest : actual, 4);
        message.SendSoon();
        return exact && actual == target ? HartCode.Success : Corrected;
    }

    private int WriteVariables(BurstMessage message, int number, bool old, CommandReader request, ByteWriter response)
    {
        if (old && request.Length > 4)
        {
            return HartCode.TooFewDataBytes;
        }

        for (int slot = 0; slot < Slots; slot++)
        {
            int code = slot < request.Length ? request.Byte(slot) : VariableCode.NotUsed;
            if (Device.Variables.Find(code) == null
                && (slot == 0 || code is < VariableCode.LoopCurrent or > VariableCode.NotUsed))
            {
                return HartCode.InvalidSelection;
            }

            message.Settings[BurstMessage.SlotsAt + slot] = (byte)code;
        }

        response.Copy(message.Settings, BurstMessage.SlotsAt, Slots).Byte(number);
        return message.DropConflictingTrigger() && !old ? Corrected : HartCode.Success;
    }

    private int WriteCommand(BurstMessage message, bool old, CommandReader request, ByteWriter response)
    {
        if (request.Length == 2)
        {
            return HartCode.TooFewDataBytes;
        }

        int command = old ? request.Byte(0) : request.UInt16(0);
        if (!(IsPublishable(command) || message.IsOffered(command)) || !Device.Dispatcher.Implements(command))
        {
            return HartCode.InvalidSelection;
        }

        Bytes.WriteUInt16(message.Settings, BurstMessage.CommandAt, command);
        request.Echo(response, old ? 1 : 3);
        return message.DropConflictingTrigger() && !old ? Corrected : HartCode.Success;
    }

    private int WriteControl(BurstMessage message, int number, bool old, CommandReader request, ByteWriter response)
    {
        int control = request.Byte(0);
        if (old && control > Publication.Wire)
        {
            return HartCode.TooFewDataBytes;
        }

        if (control > (Publication.Wire | Publication.Air)
            || ((control & Publication.Wire) != 0 && Device.Port == null))
        {
            return HartCode.InvalidSelection;
        }

        // A request of one byte switches only the wire (SPEC-151 7.77.1).
        int kept = old ? message.Control & Publication.Air : 0;
        message.Settings[BurstMessage.ControlAt] = (byte)(control | kept);
        response.Byte(control).Byte(number);
        int code = HartCode.Success, demand = Demand();
        if ((control & Publication.Air) != 0 && Device.Joined)
        {
            code = delayed.Obtain(Bandwidth, demand, request);
            code = code != HartCode.Success || Bandwidth.Covers(demand) ? code
                : Bandwidth.Granted == 0 ? CommandCode.NoBandwidth
                : Corrected;
        }

        if (HartCode.IsSuccessOrWarning(code))
        {
            message.SendSoon();
        }

        bool slowed = Periods.ToTicks(message.Period) > Bytes.ReadInt32(message.Settings, BurstMessage.PeriodAt);
        return code == HartCode.Success && slowed && !old ? Corrected : code;
    }

    // The milliseconds between packets that the settings call for. A message needs no packets of its own if it always
    // falls due with a faster one that has room for it.
    private int Demand()
    {
        BurstMessage? wired = null;
        int waiting = 0;
        for (int number = 0; number < Count; number++)
        {
            BurstMessage message = Messages[number];
            message.Apply();
            waiting |= (message.Control & Publication.Air) != 0 ? 1 << number : 0;
            wired = (message.Control & Publication.Wire) != 0 && (wired == null || message.Period < wired.Period)
                ? message
                : wired;
        }

        publisher.Wired = wired;
        long demand = 0;
        while (waiting != 0)
        {
            long carrier = Time.Never;
            for (int number = 0; number < Count; number++)
            {
                carrier = (waiting & (1 << number)) != 0 ? Time.Earlier(carrier, Messages[number].Period) : carrier;
            }

            waiting = Load(waiting, carrier);
            long period = carrier / Time.Millisecond;
            demand = demand == 0 ? period : demand * period / (demand + period);
        }

        return (int)demand;
    }

    // Fills a packet of this period, first with the messages that have that very period. Returns those left over.
    private int Load(int waiting, long period)
    {
        int room = Packets.MostPayload - Tpdu.StatusLength;
        for (int turn = 0; turn < 2 * Count; turn++)
        {
            int number = turn % Count;
            BurstMessage message = Messages[number];
            if ((waiting & (1 << number)) != 0 && message.Size <= room
                && (turn < Count ? message.Period == period : message.Period % period == 0))
            {
                room -= message.Size;
                waiting &= ~(1 << number);
            }
        }

        return waiting;
    }
}
