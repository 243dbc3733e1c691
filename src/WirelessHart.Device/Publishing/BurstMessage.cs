using System;
using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device.Publishing;

/// <summary>One burst message: its settings, its trigger and its schedule (SPEC-151 6.9, 7.72).</summary>
internal sealed class BurstMessage : Publication
{
    // From CommandAt on, the settings are the end of command 105's response.
    public const int ControlAt = 0;
    public const int SlotsAt = 1;
    public const int CommandAt = 9;
    public const int PeriodAt = 11;
    public const int LongestAt = 15;
    public const int TriggerAt = 19;
    public const int ClassAt = 20;
    public const int UnitsAt = 21;
    public const int LevelAt = 22;
    public const int SettingsLength = 26;

    // Common Table 33.
    public const int Continuous = 0;
    public const int Window = 1;
    public const int Rising = 2;
    public const int Falling = 3;
    public const int OnChange = 4;

    public const int FirstDeviceSpecific = 128;

    public readonly byte[] Settings;

    /// <summary>The update period in microseconds, as far as the wire allows it.</summary>
    public long Period;

    private readonly DeviceCore _device;
    private readonly Bandwidth _bandwidth;

    // The period in use, which is 0 while the message has nowhere to go.
    private long _running;
    private long _tickAt;
    private long _latestAt;
    private float _lastValue;
    private int _lastDigest;

    public BurstMessage(DeviceCore device, Bandwidth bandwidth, int number)
    {
        _device = device;
        _bandwidth = bandwidth;
        Settings = device.Configuration.Add(Section.Burst + number, SettingsLength);
        for (int slot = 0; slot < ProcessCommands.MostSlots; slot++)
        {
            Settings[SlotsAt + slot] = (byte)(slot == 0 ? VariableCode.Primary : VariableCode.NotUsed);
        }

        Settings[CommandAt + 1] = CommandNumber.ReadDeviceVariables;
        Bytes.WriteInt32(Settings, PeriodAt, 60 * Periods.Second);
        Bytes.WriteInt32(Settings, LongestAt, Periods.Longest);
        SetPlainTrigger(Continuous);
    }

    /// <summary>The value that the trigger watches (SPEC-151 Table 8), if the command has one.</summary>
    public DeviceVariable? Source => Bytes.ReadUInt16(Settings, CommandAt) switch
    {
        1 or 3 => _device.Variables.Primary,
        2 => _device.Variables.PercentOfRange,
        9 or 33 => _device.Variables.Find(Settings[SlotsAt]),
        _ => null,
    };

    public void SetPlainTrigger(int mode)
    {
        Settings[TriggerAt] = (byte)mode;
        Settings[ClassAt] = 0;
        Settings[UnitsAt] = VariableCode.NotUsed;
        Floats.Write(Settings, LevelAt, float.NaN);
    }

    /// <summary>
    /// Falls back to continuous publishing if the trigger does not suit its source. Returns whether it did.
    /// </summary>
    public bool DropConflictingTrigger()
    {
        // A flow keeps its trigger through a change of time base by command 522.
        DeviceVariable? source = Settings[TriggerAt] is Window or Rising or Falling ? Source : null;
        if (source != null && UnitConversion.IsVolumeFlow(source.Class)
            && UnitConversion.IsVolumeFlow(Settings[ClassAt]))
        {
            Unit unit = UnitTable.Find(Settings[UnitsAt], Settings[ClassAt]);
            if (unit != source.UnitOf(Settings[UnitsAt]) && UnitConversion.Converts(unit, source.UnitOf(source.Units)))
            {
                float level = source.FromUnit(Floats.Read(Settings, LevelAt), unit);
                Floats.Write(Settings, LevelAt, source.InUnits(level, source.Units));
                Settings[UnitsAt] = (byte)source.Units;
            }

            Settings[ClassAt] = (byte)source.Class;
        }

        bool conflict = Settings[TriggerAt] is Window or Rising or Falling
            && (source == null || source.Class != Settings[ClassAt] || !source.Converts(Settings[UnitsAt]));
        if (conflict)
        {
            SetPlainTrigger(Continuous);
        }

        return conflict;
    }

    /// <summary>Whether the command is one of the maker's own that may be published.</summary>
    public bool IsOffered(int command) =>
        _device.Dispatcher.Table.Find(command) is >= 0 and int row
        && (_device.Dispatcher.Table.Effects(row) & CommandEffects.Publishable) != 0;

    public void Apply()
    {
        // Command 9 takes the place of a device-specific command that only earlier firmware could publish.
        if (Bytes.ReadUInt16(Settings, CommandAt) is >= FirstDeviceSpecific and int stored && !IsOffered(stored))
        {
            Bytes.WriteUInt16(Settings, CommandAt, CommandNumber.ReadDeviceVariables);
        }

        DropConflictingTrigger();
        int command = Bytes.ReadUInt16(Settings, CommandAt), row = _device.Dispatcher.Table.Find(command);
        int slots = command == 9 ? ProcessCommands.MostSlots : command == 33 ? 4 : 0;
        while (slots > 1 && Settings[SlotsAt + slots - 1] == VariableCode.NotUsed)
        {
            slots--;
        }

        // Command 93 is published for trend 0.
        Array.Copy(Settings, CommandAt, Request, 0, 2);
        Request[2] = (byte)(command == 93 ? 1 : slots);
        Request[3] = 0;
        Array.Copy(Settings, SlotsAt, Request, 3, slots);
        Size = 4 + (command == 9 ? 5 + (8 * slots)
            : command == 33 ? 6 * slots
            : row < 0 ? 0
            : _device.Dispatcher.Table.ResponseLength(row));
        Control = Settings[ControlAt];
        Period = _device.PeriodFor(Control, Settings, PeriodAt);
    }

    /// <summary>Has the message sent as soon as it can be, whatever its trigger.</summary>
    public void SendSoon() => _latestAt = 0;

    public void Restart()
    {
        _running = 0;
        SendSoon();
    }

    /// <summary>
    /// Marks the message due if it is. All messages count their periods from one epoch, so that they coincide.
    /// </summary>
    public long Poll(long now, int routes, long epoch)
    {
        Due &= routes;
        if (routes == 0)
        {
            _running = 0;
            return Time.Never;
        }

        long period = Stretch(Period, routes);
        if (period != _running)
        {
            _running = period;
            _tickAt = epoch + Periods.Next(now - epoch, period);
            _latestAt = _latestAt == 0 ? 0
                : Settings[TriggerAt] == Continuous ? Time.Never
                : Time.Earlier(_latestAt, now + Longest(routes));
        }

        if (now >= _tickAt || now >= _latestAt)
        {
            _tickAt = epoch + Periods.Next(now - epoch, period);
            if (IsTriggered(now, now >= _latestAt))
            {
                Due = routes;
                _latestAt = Settings[TriggerAt] == Continuous ? Time.Never : now + Longest(routes);
            }
        }

        return Time.Earlier(_tickAt, _latestAt);
    }

    private long Stretch(long period, int routes)
    {
        return (routes & Air) == 0 ? period : _bandwidth.Stretch(period, _bandwidth.Wanted);
    }

    private long Longest(int routes)
    {
        long longest = Periods.ToMicroseconds(Bytes.ReadInt32(Settings, LongestAt)), period = Stretch(Period, routes);
        return longest > period ? longest : period;
    }

    // Notes the value as the last one sent if the message is to go.
    private bool IsTriggered(long now, bool overdue)
    {
        int mode = Settings[TriggerAt];
        if (mode is Continuous or OnChange)
        {
            return mode == Continuous || HasChanged() || overdue;
        }

        DeviceVariable source = Source!.Sample(now);
        float value = source.InUnits(source.Reading, Settings[UnitsAt]), level = Floats.Read(Settings, LevelAt);
        bool triggered = overdue || (float.IsNaN(value) || float.IsNaN(_lastValue)
            ? float.IsNaN(value) != float.IsNaN(_lastValue)
            : mode == Window ? Floats.Abs(value - _lastValue) > level : mode == Rising ? value > level : value < level);
        _lastValue = triggered ? value : _lastValue;
        return triggered;
    }

    // Any byte of the response but command 9's time stamp. It is read as the manager, who misses nothing by that.
    private bool HasChanged()
    {
        ByteWriter response = _device.Packet.Clear();
        _device.Dispatcher.Run(Masters.Manager, Request, 0, RequestLength, response, Packets.MostPayload);
        int before = _lastDigest;
        int length = response.Length - (Bytes.ReadUInt16(Request, 0) == 9 ? 4 : 0);
        _lastDigest = _device.Configuration.Crc.Compute(response.Buffer, 0, length);
        return _lastDigest != before;
    }
}
