using System;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device.Core;

/// <summary>
/// The variables, their assignment to PV, SV, TV and QV, and the commands that describe and set them up.
/// </summary>
internal sealed class VariableSet(DeviceVariable[] variables) : DeviceFeature
{
    public const int DynamicCount = 4;
    public const float MostDamping = 600;

    private const int MostVariables = 128;
    private const int InvalidWriteCode = 10;
    private const int InvalidVariable = 11;
    private const int FamilyBitsCleared = 8;

    public readonly DeviceVariable[] Declared = variables;
    public DeviceVariable Primary = null!;
    public DeviceVariable PercentOfRange = null!;
    public DeviceVariable? LoopCurrent;
    public DeviceVariable? BatteryLife;

    /// <summary>The variable whose class command 522 is changing, until that is stored; and the class it had.</summary>
    public DeviceVariable? Reclassified;
    public int FormerClass;
    public bool SiUnitsOnly;

    private byte[] _assignments = null!;
    private long _sampleAt;

    // What command 79 is to impose once it has been stored.
    private DeviceVariable? _written;
    private float _writtenValue;
    private int _writtenStatus;

    internal override ushort[] Commands =>
    [
        8, 0, 4, Reads,
        14, 0, 16, Reads,
        34, 4, 4, Configures,
        44, 1, 1, Configures,
        49, 3, 3, Configures,
        50, 0, 4, Reads,
        51, 1, 4, Configures,
        53, 2, 2, Configures,
        54, 1, 28, Reads,
        55, 5, 5, Configures,
        56, 4, 4, Configures,
        79, 8, 8, ConfiguresUnprotected,
        522, 2, 2, Configures,
    ];

    /// <summary>The variable that a code of Common Table 34 stands for, if the instrument has it.</summary>
    public DeviceVariable? Find(int code)
    {
        if (code is >= VariableCode.Primary and <= VariableCode.Quaternary)
        {
            code = _assignments[code - VariableCode.Primary];
        }

        return code < Declared.Length ? Declared[code] : code switch
        {
            VariableCode.PercentOfRange => PercentOfRange,
            VariableCode.LoopCurrent => LoopCurrent,
            VariableCode.BatteryLife => BatteryLife,
            _ => null,
        };
    }

    public DeviceVariable Standard(int code, Quantity quantity, Unit units, VariableReader read) =>
        new(quantity, units, read) { Owner = this, Code = code };

    public void SampleAll()
    {
        foreach (DeviceVariable variable in Declared)
        {
            variable.Sample(Device.Now);
        }
    }

    /// <summary>Lets every forced variable follow its sensor again.</summary>
    public void EndForcing()
    {
        foreach (DeviceVariable variable in Declared)
        {
            if (variable.Forced)
            {
                Resume(variable);
            }
        }
    }

    /// <summary>Raises the status bits that follow from the variables.</summary>
    public void Review()
    {
        bool otherOutOfLimits = false, alert = false, simulated = false;
        foreach (DeviceVariable variable in Declared)
        {
            otherOutOfLimits |= variable.OutOfLimits && variable != Primary;
            alert |= variable.OutOfLimits || HasFailed(variable);
            simulated |= variable.Forced;
        }

        DeviceStatus status = Device.Status;
        status.Set(StatusIndex.PrimaryOutOfLimits, Primary.OutOfLimits);
        status.Set(StatusIndex.OtherOutOfLimits, otherOutOfLimits);
        status.Set(StatusIndex.VariableAlert, alert);
        status.Set(StatusIndex.VariableSimulated, simulated);
        status.PrimaryFailed = HasFailed(Primary);
        status.Refresh();
    }

    internal override void Attach()
    {
        if (Declared.Length is 0 or > MostVariables)
        {
            throw new ArgumentException("An instrument has from 1 to 128 variables.");
        }

        _assignments = Device.Configuration.Add(Section.Assignments, DynamicCount);
        for (int index = 0; index < DynamicCount; index++)
        {
            _assignments[index] = (byte)(index < Declared.Length ? index : VariableCode.NotUsed);
        }

        for (int code = 0; code < Declared.Length; code++)
        {
            DeviceVariable variable = Declared[code];
            if (variable.Owner != null || variable.AcquisitionPeriod is < Time.Millisecond or > 3600 * Time.Second)
            {
                throw new ArgumentException("A variable serves one instrument, and is read every 1 ms to 1 h.");
            }

            variable.Owner = this;
            variable.Code = code;
            Device.Configuration.Add(Section.Variable(code, variable.DeclaredUnits), variable.Settings);
        }

        Primary = Declared[0];
        PercentOfRange = Standard(VariableCode.PercentOfRange, Quantity.Unclassified, Unit.Percent,
            Device.Range.Percent);
    }

    internal override void Apply()
    {
        // Earlier firmware may have had more variables.
        for (int index = 0; index < DynamicCount; index++)
        {
            if (_assignments[index] >= Declared.Length)
            {
                _assignments[index] = (byte)(index == 0 ? 0 : VariableCode.NotUsed);
            }
        }

        Primary = Declared[_assignments[0]];
        foreach (DeviceVariable variable in Declared)
        {
            variable.Apply();
        }

        PercentOfRange.Forget();
        _sampleAt = 0;
        Review();
    }

    internal override void Restart()
    {
        foreach (DeviceVariable variable in Declared)
        {
            variable.Forced = false;
            variable.Forget();
            variable.Impose(Floats.Read(variable.Settings, DeviceVariable.InputAt),
                variable.Settings[DeviceVariable.InputAt + 4]);
        }

        // A sensor that is dead from the start shows in the first response, whatever the command.
        SampleAll();
        Review();
    }

    internal override void OnConfigured(bool stored)
    {
        Reclassified = null;
        if (stored && _written != null)
        {
            _written.Forced = !_written.IsInput;
            _written.Impose(_writtenValue, _writtenStatus);
            Apply();
        }

        _written = null;
    }

    // A damping filter has to be fed even while nobody asks.
    internal override long Poll(long now)
    {
        if (now >= _sampleAt)
        {
            _sampleAt = Time.Never;
            foreach (DeviceVariable variable in Declared)
            {
                if (variable.TimeConstant > 0)
                {
                    _sampleAt = Time.Earlier(_sampleAt, Periods.Next(now, variable.Sample(now).AcquisitionPeriod));
                }
            }
        }

        return _sampleAt;
    }

    internal override int Handle(CommandReader request, ByteWriter response) => request.Number switch
    {
        8 => ReadClassifications(response),
        14 => ReadTransducer(response),
        34 => WriteDamping(Primary, request, response, 0),
        44 => WriteUnits(Primary, request, response, 0, HartCode.InvalidSelection),
        49 => request.Keep(response, 0, Primary.Settings, DeviceVariable.SerialAt, 3),
        50 => response.Show(_assignments, 0, DynamicCount),
        51 => WriteAssignments(request, response),
        54 => Find(request.Byte(0)) is { } variable
            ? ReadInformation(variable, response.Byte(request.Byte(0)))
            : HartCode.InvalidSelection,
        79 => WriteValue(request, response),
        _ => Configure(request, response),
    };

    private static bool HasFailed(DeviceVariable variable) =>
        variable.Status == VariableStatus.Bad && !variable.Forced && !variable.IsInput;

    private static int WriteDamping(DeviceVariable variable, CommandReader request, ByteWriter response, int at)
    {
        int code = Fields.CheckRange(request.Real(at), 0, variable.IsInput ? 0 : MostDamping);
        if (code == HartCode.Success && variable.TimeConstant == 0)
        {
            variable.Forget();
        }

        return code != HartCode.Success
            ? code
            : request.Keep(response, at, variable.Settings, DeviceVariable.DampingAt, 4);
    }

    private static ByteWriter WriteLimits(DeviceVariable variable, ByteWriter response)
    {
        response.Copy(variable.Settings, DeviceVariable.SerialAt, 3).Byte(variable.Units);
        return variable.WritePair(response, variable.Lower, variable.Upper, greaterFirst: true);
    }

    // Command 522. The units follow the new time base, and with them the limits and the range (SPEC-151 7.98).
    private int Reclassify(DeviceVariable variable, CommandReader request, ByteWriter response)
    {
        int units = UnitConversion.IsVolumeFlow(variable.Class) && UnitConversion.IsVolumeFlow(request.Byte(1))
            ? UnitConversion.Reclassify(variable.Units, variable.Class, request.Byte(1))
            : -1;
        if (units < 0)
        {
            return HartCode.DeviceSpecificError;
        }

        Reclassified = variable;
        FormerClass = variable.Class;
        variable.Settings[DeviceVariable.UnitsAt] = (byte)units;
        return request.Keep(response, 1, variable.Settings, DeviceVariable.ClassAt, 1);
    }

    private static int ReadInformation(DeviceVariable variable, ByteWriter response)
    {
        // The last byte is Common Table 65.
        WriteLimits(variable, response).Real(variable.IsStandard ? float.NaN : variable.TimeConstant)
            .Real(variable.MinimumSpanInUnits()).Byte(variable.Class).Byte(VariableCode.NotUsed)
            .Int32(variable.IsInput ? -1 : (int)Periods.ToTicks(variable.AcquisitionPeriod))
            .Byte(variable.IsInput ? 0x01 : variable.Forced ? 0x80 : 0);
        return HartCode.Success;
    }

    private int WriteUnits(DeviceVariable variable, CommandReader request, ByteWriter response, int at, int invalid)
    {
        // Only command 522 changes the time base of a flow whose class has one.
        int units = request.Byte(at);
        int code = units == variable.Units || UnitConversion.FitsTimeBase(units, variable.Class)
            ? variable.CheckUnits(units, invalid)
            : invalid;
        if (code != HartCode.Success)
        {
            return code;
        }

        if (variable == Primary)
        {
            Device.Range.FollowUnits();
        }

        return request.Keep(response, at, variable.Settings, DeviceVariable.UnitsAt, 1);
    }

    private int ReadTransducer(ByteWriter response)
    {
        WriteLimits(Primary, response).Real(Primary.MinimumSpanInUnits());
        return HartCode.Success;
    }

    private int ReadClassifications(ByteWriter response)
    {
        for (int code = VariableCode.Primary; code <= VariableCode.Quaternary; code++)
        {
            response.Byte(Find(code) is { } variable
                ? variable.Settings[DeviceVariable.ClassAt]
                : VariableCode.NotUsed);
        }

        return HartCode.Success;
    }

    // Command 3 ends after the last variable in use, so there can be no gap before it.
    private int WriteAssignments(CommandReader request, ByteWriter response)
    {
        int given = request.Length < DynamicCount ? request.Length : DynamicCount;
        Array.Copy(request.Buffer, request.Offset, _assignments, 0, given);
        bool ended = false;
        for (int index = 0; index < DynamicCount; index++)
        {
            int code = _assignments[index];
            if (index > 0 && (code == VariableCode.NotUsed || (ended && index >= given)))
            {
                ended = true;
                _assignments[index] = VariableCode.NotUsed;
            }
            else if (ended || code >= Declared.Length)
            {
                return HartCode.InvalidSelection;
            }
        }

        return response.Show(_assignments, 0, DynamicCount);
    }

    // 53, 55, 56 and 522, which all begin with the variable. Only 6 is there for 522 to refuse anything with.
    private int Configure(CommandReader request, ByteWriter response)
    {
        if (Find(request.Byte(0)) is not { IsStandard: false } variable)
        {
            return request.Number == 53 ? InvalidVariable
                : request.Number == 522 ? HartCode.DeviceSpecificError
                : HartCode.InvalidSelection;
        }

        return request.Number switch
        {
            53 => WriteUnits(variable, request, response, 1, CommandCode.InvalidUnits),
            55 => WriteDamping(variable, request, response, 1),
            56 => request.Keep(response, 1, variable.Settings, DeviceVariable.SerialAt, 3),
            _ => Reclassify(variable, request, response),
        };
    }

    // Command 79. Write protection and any lock, even the master's own, forbid forcing, and a lock answers 2. Neither
    // applies to an input (SPEC-151 7.47).
    private int WriteValue(CommandReader request, ByteWriter response)
    {
        DeviceVariable? variable = Find(request.Byte(0));
        if (variable == null || variable.IsStandard)
        {
            return variable == null ? VariableCode.NoSuchVariable : VariableCode.NotAllowed;
        }

        if (!variable.IsInput && (Device.Access.WriteProtected || Device.Access.IsLocked))
        {
            return Device.Access.WriteProtected ? HartCode.WriteProtected : HartCode.InvalidSelection;
        }

        if (!variable.IsInput && request.Byte(1) != 1)
        {
            return request.Byte(1) == 0 ? Release(variable, request, response) : InvalidWriteCode;
        }

        int units = request.Byte(2), code = variable.CheckUnits(units, VariableCode.InvalidUnits);
        if (code != HartCode.Success)
        {
            return code;
        }

        float value = variable.FromUnits(request.Real(3), units);
        value = Floats.IsFinite(value) ? value : float.NaN;
        int status = request.Byte(7) & ~VariableStatus.FamilyBits;
        if (variable.IsInput)
        {
            Floats.Write(variable.Settings, DeviceVariable.InputAt, value);
            variable.Settings[DeviceVariable.InputAt + 4] = (byte)status;
        }

        _written = variable;
        _writtenValue = value;
        _writtenStatus = status;
        response.Copy(request.Buffer, request.Offset, 7).Byte(status);
        return status == request.Byte(7) ? HartCode.Success : FamilyBitsCleared;
    }

    private int Release(DeviceVariable variable, CommandReader request, ByteWriter response)
    {
        int units = variable.Converts(request.Byte(2)) ? request.Byte(2) : variable.Units;
        Resume(variable);
        response.Copy(request.Buffer, request.Offset, 2).Byte(units).Real(variable.InUnits(variable.Reading, units))
            .Byte(variable.Status);
        return HartCode.Success;
    }

    private void Resume(DeviceVariable variable)
    {
        variable.Forced = false;
        variable.Forget();
        variable.Sample(Device.Now);
        Review();
    }
}
