using System;
using WirelessHart.Device.Core;
using WirelessHart.Device.Publishing;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using static WirelessHart.Device.Publishing.BurstMessage;

namespace WirelessHart.Device.Adapter;

/// <summary>
/// The burst messages that are mapped to instruments (SPEC-151 6.12.2): commands 103-105 and 107-109 for them, and
/// their publishing. An instrument that bursts the command itself is not asked for it.
/// </summary>
internal sealed class InstrumentBursts(DeviceCore device, Roster roster, Outbox outbox)
    : MappedMessages(
        device, roster, ((Publisher)device.Publisher).ForBursts,
        new MappedSettings(device.Configuration, Section.MappedBursts, Capacity, Factory()), Capacity, PeriodAt)
{
    /// <summary>Three for each instrument, as SPEC-151 6.12.2 recommends.</summary>
    public const int Capacity = 3 * Roster.Capacity;

    private const int Slots = ProcessCommands.MostSlots;
    private const int DynamicVariables = 3;

    // What each message last sent: the bits of its value, or a digest of all its bytes. And when, in seconds.
    private readonly int[] _last = new int[Capacity];
    private readonly int[] _sentAt = new int[Capacity];
    private int _asked;

    private int Command => Settings[CommandAt + 1];

    /// <summary>Gives an instrument that has no message a spare one. Returns whether it did.</summary>
    public bool Adopt(long address, long period)
    {
        int spare = 0;
        for (int number = Capacity - 1; number >= 0; number--)
        {
            long mapped = Settings.Select(number).Address;
            if (mapped == address)
            {
                return false;
            }

            spare = mapped == MappedSettings.Adapter && number >= Bursts.Count ? number : spare;
        }

        if (spare != 0)
        {
            Array.Copy(Factory(), 0, Settings.Select(spare).Buffer, Settings.At, SettingsLength);
            Settings.Address = address;
            Settings[MappedMessages.ControlAt] = Publication.Air;
            Bytes.Write(Settings.Buffer, Settings.At + PeriodAt, 4, Periods.ToTicks(period));
        }

        return spare != 0;
    }

    public override void Restart(int number)
    {
        base.Restart(number);
        _sentAt[number] = 0;
    }

    /// <summary>Reads no more than the mesh can take.</summary>
    public void Poll()
    {
        bool open = outbox.IsEmpty && Bandwidth.Granted != 0;
        DueAt = !open ? Time.Never : DueAt == Time.Never ? AskAt[Next] : DueAt;
    }

    public override int Handle(int number, CommandReader request, ByteWriter response)
    {
        Settings.Select(number);
        int code = request.Number switch
        {
            103 => WritePeriods(number, request, response),
            104 => WriteTrigger(request, response.Byte(number)),
            105 => Read(number, response),
            107 => request.Byte(0) >= VariableCode.NotUsed
                ? HartCode.InvalidSelection
                : request.Keep(response, 0, Settings.Buffer, Settings.At + SlotsAt, Slots),
            108 => WriteCommand(request, response),
            _ => WriteControl(number, request.Byte(0), request, response),
        };
        if (request.Number != 105 && HartCode.IsSuccessOrWarning(code))
        {
            Restart(number);
        }

        if (request.Number == 107)
        {
            response.Byte(number);
        }

        return code;
    }

    public override void Ask(LoopMaster master)
    {
        Reschedule(_asked = Next);
        ByteWriter request = master.Begin(Settings.Address, Command, Roster.Preambles(Roster.Find(Settings.Address)));
        int slots = Command == 9 ? Slots : Command == 33 ? 4 : 0;
        for (int slot = 0; slot < slots && Settings[SlotsAt + slot] < VariableCode.NotUsed; slot++)
        {
            request.Byte(Settings[SlotsAt + slot]);
        }
    }

    public override void OnDone(WiredFrameReader? response)
    {
        if (response != null && IsFor(_asked, response))
        {
            Offer(_asked, response);
        }
    }

    // A response to another master serves as well as a burst, if its request can have named no variables.
    public override void OnHeard(WiredFrameReader frame, bool isOurs)
    {
        bool serves = !isOurs && Device.Now >= DueAt && frame.Command is not (9 or 33);
        for (int number = 0; serves && number < Capacity; number++)
        {
            if (Device.Now >= AskAt[number] && outbox.IsEmpty && IsFor(number, frame))
            {
                Reschedule(number);
                Offer(number, frame);
            }
        }
    }

    private static byte[] Factory()
    {
        ByteWriter settings = new ByteWriter(SettingsLength).Byte(0).Byte(0);
        while (settings.Length < CommandAt)
        {
            settings.Byte(VariableCode.NotUsed);
        }

        return settings.UInt16(DynamicVariables).Int32(60 * Periods.Second).Int32(Periods.Longest)
            .Byte(Continuous).Byte(0).Byte(VariableCode.NotUsed).Real(float.NaN).Buffer;
    }

    // Where a response has the value that a trigger watches, with its units just before (SPEC-151 Table 8), or 0.
    private static int ValueAt(int command) => command switch { 1 => 1, 2 => 4, 3 => 5, 9 => 4, 33 => 2, _ => 0 };

    private bool IsFor(int number, WiredFrameReader frame) =>
        Settings.Select(number).Address == frame.Address && Command == frame.Command;

    // A message keeps its phase unless it is a whole period late.
    private void Reschedule(int number)
    {
        long period = Bandwidth.Stretch(
            Periods.ToMicroseconds(Settings.Select(number).Ticks(PeriodAt)), Bandwidth.Wanted);
        bool late = AskAt[number] == 0 || Device.Now - AskAt[number] > period;
        AskAt[number] = (late ? Device.Now : AskAt[number]) + period;
        DueAt = AskAt[Next];
    }

    private void Offer(int number, WiredFrameReader frame)
    {
        if (outbox.IsEmpty && frame.Count - 2 <= Outbox.MostData
            && HartCode.IsSuccessOrWarning(frame.Frame[frame.DataAt])
            && IsTriggered(number, frame.Frame, frame.DataAt + 2, frame.Count - 2))
        {
            _sentAt[number] = 1 + (int)(Device.Now / Time.Second);
            outbox.Begin(ApplicationDomain.Publish, frame.Address, Command)
                .Copy(frame.Frame, frame.DataAt, frame.Count);
        }
    }

    // A value in other units than the level counts as triggered (SPEC-151 7.72). Command 2 is always in percent.
    private bool IsTriggered(int number, byte[] frame, int data, int length)
    {
        int mode = Settings[TriggerAt], at = ValueAt(Command);
        bool watchesValue = mode is Window or Rising or Falling && at != 0 && length >= at + 4
            && (Command == 2 || frame[data + at - 1] == Settings[UnitsAt]);
        int stamp = Command == 9 && length > 4 ? 4 : 0;
        int bits = watchesValue ? Bytes.ReadInt32(frame, data + at)
            : mode == OnChange ? Device.Configuration.Crc.Compute(frame, data, length - stamp)
            : 0;

        // It is sent now if waiting another period would take it past its longest.
        long silent = 1 + (Device.Now / Time.Second) - _sentAt[number];
        bool triggered = _sentAt[number] == 0
            || (silent * Periods.Second) + Settings.Ticks(PeriodAt) > Settings.Ticks(LongestAt)
            || (watchesValue ? Crosses(mode, bits, _last[number]) : mode != OnChange || bits != _last[number]);
        _last[number] = triggered ? bits : _last[number];
        return triggered;
    }

    private bool Crosses(int mode, int bits, int lastBits)
    {
        float value = BitConverter.ToSingle(BitConverter.GetBytes(bits), 0);
        float last = BitConverter.ToSingle(BitConverter.GetBytes(lastBits), 0);
        float level = Floats.Read(Settings.Buffer, Settings.At + LevelAt);
        return float.IsNaN(value) || float.IsNaN(last) ? float.IsNaN(value) != float.IsNaN(last)
            : mode == Window ? Floats.Abs(value - last) > level
            : mode == Rising ? value > level
            : value < level;
    }

    private int Read(int number, ByteWriter response) => response
        .Byte(Settings[MappedMessages.ControlAt]).Byte(31).Copy(Settings.Buffer, Settings.At + SlotsAt, Slots)
        .Byte(number).Byte(Capacity).Show(Settings.Buffer, Settings.At + CommandAt, SettingsLength - CommandAt);

    private int WriteTrigger(CommandReader request, ByteWriter response)
    {
        int mode = request.Byte(1);
        bool plain = mode is Continuous or OnChange;
        int code = mode > OnChange ? CommandCode.InvalidTrigger
            : plain ? HartCode.Success
            : Fields.CheckRange(request.Real(4), mode == Window ? float.Epsilon : float.MinValue, float.MaxValue);
        Array.Copy(request.Buffer, request.Offset + 1, Settings.Buffer, Settings.At + TriggerAt, 7);
        if (plain)
        {
            Array.Copy(Factory(), ClassAt, Settings.Buffer, Settings.At + ClassAt, 6);
        }

        code = code == HartCode.Success && DropConflictingTrigger() ? Adjusted : code;
        response.Copy(Settings.Buffer, Settings.At + TriggerAt, 7);
        return code;
    }

    // Any other command might write, and the adapter cannot know.
    private int WriteCommand(CommandReader request, ByteWriter response)
    {
        if (request.UInt16(0) is not (1 or 2 or 3 or 9 or 33 or 48))
        {
            return HartCode.InvalidSelection;
        }

        Settings[CommandAt + 1] = (byte)request.Byte(1);
        request.Echo(response, 3);
        return DropConflictingTrigger() ? Adjusted : HartCode.Success;
    }

    private bool DropConflictingTrigger()
    {
        bool conflict = Settings[TriggerAt] is Window or Rising or Falling && ValueAt(Command) == 0;
        Array.Copy(Factory(), TriggerAt, Settings.Buffer, Settings.At + TriggerAt, conflict ? 7 : 0);
        return conflict;
    }
}
