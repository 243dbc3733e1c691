using System;
using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device;

/// <summary>
/// Feeds the input variables from other instruments' responses, heard on the maintenance port's wire or published to
/// this one over the air: commands 113 and 114.
/// </summary>
public sealed class CaughtVariables : DeviceFeature, ICaughtVariables
{
    private const int OnlyBursts = 8;
    private const int InvalidMode = 10;
    private const int InvalidSlot = 11;
    private const int CommandNotSupported = 12;

    // Common Table 23.
    private const int Off = 0;
    private const int FromDevice = 1;
    private const int FromBursts = 2;

    // The settings are bytes 1-14 of command 114's response.
    private const int ModeAt = 0;
    private const int AddressAt = 1;
    private const int ShortCommandAt = 6;
    private const int SlotAt = 7;
    private const int ShedAt = 8;
    private const int CommandAt = 12;
    private const int Length = 14;

    // By variable code; null for a variable that is measured.
    private byte[]?[] _settings = null!;
    private long[] _shedAt = null!;

    internal override ushort[] Commands =>
    [
        113, 13, 15, ConfiguresUnprotected,
        114, 1, 15, Reads,
    ];

    void ICaughtVariables.OnPublished(byte[] responses, int offset, int count)
    {
        for (CommandReader each = new CommandReader().Start(responses, offset, count); each.MoveNext();)
        {
            if (each.Length > 0 && HartCode.IsSuccessOrWarning(each.Byte(0)))
            {
                OnResponse(-1, burst: true, each.Number, responses, each.Offset + 1, each.Length - 1);
            }
        }
    }

    void ICaughtVariables.OnResponse(long address, bool burst, int command, byte[] data, int offset, int count) =>
        OnResponse(address, burst, command, data, offset, count);

    private void OnResponse(long address, bool burst, int command, byte[] data, int offset, int count)
    {
        for (int code = 0; code < _settings.Length; code++)
        {
            if (_settings[code] is { } settings && Bytes.ReadUInt16(settings, CommandAt) == command
                && (settings[ModeAt] == FromBursts ? burst : IsSource(settings, address)))
            {
                Catch(code, command, settings[SlotAt] - 1, data, offset, count);
            }
        }
    }

    internal override void Attach()
    {
        Device.Catcher = this;
        DeviceVariable[] variables = Device.Variables.Declared;
        _settings = new byte[variables.Length][];
        _shedAt = new long[variables.Length];
        int inputs = 0;
        foreach (DeviceVariable variable in variables)
        {
            if (variable.IsInput)
            {
                inputs++;
                byte[] settings = Device.Configuration.Add(Section.Catch + variable.Code, Length);
                Floats.Write(settings, ShedAt, float.NaN);
                _settings[variable.Code] = settings;
            }
        }

        if (inputs == 0)
        {
            throw new ArgumentException("Catching needs a variable without a reader.");
        }
    }

    internal override bool HasSoundSettings()
    {
        bool sound = true;
        foreach (byte[]? settings in _settings)
        {
            sound &= settings == null || settings[ModeAt] == Off || settings[SlotAt] > 0;
        }

        return sound;
    }

    internal override void Restart()
    {
        for (int code = 0; code < _shedAt.Length; code++)
        {
            Arm(code);
        }
    }

    internal override long Poll(long now)
    {
        long deadline = Time.Never;
        for (int code = 0; code < _shedAt.Length; code++)
        {
            if (now >= _shedAt[code])
            {
                DeviceVariable variable = Device.Variables.Declared[code];
                variable.Impose(variable.Reading, VariableStatus.Bad | VariableStatus.Constant);
                _shedAt[code] = Time.Never;
            }

            deadline = Time.Earlier(deadline, _shedAt[code]);
        }

        return deadline;
    }

    internal override int Handle(CommandReader request, ByteWriter response)
    {
        DeviceVariable? variable = Device.Variables.Find(request.Byte(0));
        if (variable is not { IsInput: true })
        {
            return variable == null ? VariableCode.NoSuchVariable : VariableCode.NotAllowed;
        }

        response.Byte(request.Byte(0));
        return request.Number == 114
            ? response.Show(_settings[variable.Code]!, 0, Length)
            : Configure(variable.Code, request, response);
    }

    // A device ID of zero stands for any instrument of the type.
    private static bool IsSource(byte[] settings, long address)
    {
        long source = Bytes.Read(settings, AddressAt, 5) & 0x3FFFFFFFFF;
        return settings[ModeAt] == FromDevice && address >= 0
            && ((source & 0xFFFFFF) == 0 ? address >> 24 == source >> 24 : address == source);
    }

    // Command 113 has no code for write protection, so that answers "access restricted" as a lock does.
    private int Configure(int code, CommandReader request, ByteWriter response)
    {
        bool old = request.Length == 13;
        int mode = request.Byte(1), slot = request.Byte(8);
        int command = old ? request.Byte(7) : request.Length > 14 ? request.UInt16(13) : -1;
        int slots = command switch { 1 => 1, 2 => 2, 3 or 33 => 4, 9 => ProcessCommands.MostSlots, _ => 0 };
        int fault = command < 0 ? HartCode.TooFewDataBytes
            : Device.Access.CheckWrite() != HartCode.Success ? HartCode.AccessRestricted
            : mode > FromBursts ? InvalidMode
            : mode != Off && slots == 0 ? CommandNotSupported
            : mode != Off && (slot == 0 || slot > slots) ? InvalidSlot
            : HartCode.Success;
        if (fault != HartCode.Success)
        {
            return fault;
        }

        byte[] settings = _settings[code]!;
        Array.Copy(request.Buffer, request.Offset + 1, settings, 0, CommandAt);
        Bytes.WriteUInt16(settings, CommandAt, command);
        settings[ShortCommandAt] = (byte)command;
        settings[ModeAt] = (byte)(mode == FromDevice && Device.Port == null ? FromBursts : mode);
        Arm(code);
        response.Copy(settings, 0, ShortCommandAt).Byte(old ? command : 31).Copy(settings, SlotAt, Length - SlotAt);
        return settings[ModeAt] == mode ? HartCode.Success : OnlyBursts;
    }

    // Starts the shed time, after which a value that was not renewed is bad. NaN and zero mean never.
    private void Arm(int code)
    {
        float shed = _settings[code] is { } settings && settings[ModeAt] != Off ? Floats.Read(settings, ShedAt) : 0;
        _shedAt[code] = float.IsNaN(shed) || shed <= 0 || shed > 2e6f
            ? Time.Never
            : Device.Now + ((int)(shed * 1000) * Time.Millisecond);
        Device.Stirred = true;
    }

    // SPEC-151 Table 9. Only command 9 carries a status, and command 2 carries no units.
    private void Catch(int code, int command, int slot, byte[] data, int offset, int count)
    {
        int at = command switch
        {
            1 => 1,
            2 => 4 * slot,
            3 => 5 + (5 * slot),
            9 => 4 + (8 * slot),
            _ => 2 + (6 * slot),
        };
        if (at + (command == 9 ? 5 : 4) > count)
        {
            return;
        }

        DeviceVariable variable = Device.Variables.Declared[code];
        int units = command != 2 ? data[offset + at - 1] : (int)(slot == 0 ? Unit.Milliampere : Unit.Percent);
        float value = variable.FromUnits(Floats.Read(data, offset + at), units);

        // An expansion code means what the sender's class makes it, and only command 9 tells that.
        bool sameMeaning = command != 9
            || UnitTable.Find(units, data[offset + at - 2]) == UnitTable.Find(units, variable.Class);
        bool usable = Floats.IsFinite(value) && variable.Converts(units) && sameMeaning;
        int status = !usable ? VariableStatus.Bad : command == 9 ? data[offset + at + 4] & 0xF0 : VariableStatus.Good;
        variable.Impose(usable ? value : float.NaN, status);
        Arm(code);
    }
}
