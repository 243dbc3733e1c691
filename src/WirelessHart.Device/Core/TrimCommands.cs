using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device.Core;

/// <summary>
/// Zero and two-point trim: 43, 52 and 80-83 (SPEC-151 6.5). Zeroing and the lower point shift every reading; the upper
/// point turns the line about the lower one.
/// </summary>
internal sealed class TrimCommands : DeviceFeature
{
    private const int ExcessCorrection = 11;
    private const int ComputationError = 13;

    // Common Table 22.
    private const int LowerPoint = 1;
    private const int UpperPoint = 2;
    private const int BothPoints = 3;

    internal override ushort[] Commands =>
    [
        43, 0, 0, Configures,
        52, 1, 1, Configures,
        80, 1, 10, Reads,
        81, 1, 23, Reads,
        82, 7, 7, Configures,
        83, 1, 1, Configures,
    ];

    internal override int Handle(CommandReader request, ByteWriter response)
    {
        if (request.Number == 43)
        {
            return Zero(Device.Variables.Primary);
        }

        DeviceVariable? variable = Device.Variables.Find(request.Byte(0));
        request.Echo(response, request.Number == 82 ? 7 : 1);
        return request.Number switch
        {
            52 => variable is { IsTrimmable: true } ? Zero(variable) : HartCode.InvalidSelection,
            _ when variable == null => VariableCode.NoSuchVariable,
            _ when variable.IsStandard => VariableCode.NotAllowed,
            80 => ReadPoints(variable, response),
            81 => ReadGuidelines(variable, response),
            _ when !variable.IsTrimmable => VariableCode.NotAllowed,
            82 => Trim(variable, request),
            _ => Reset(variable),
        };
    }

    private static float Setting(DeviceVariable variable, int at) => Floats.Read(variable.Settings, at);

    private static int ReadPoints(DeviceVariable variable, ByteWriter response)
    {
        float lower = variable.IsTrimmable ? Setting(variable, DeviceVariable.LowerPointAt) : float.NaN;
        float upper = variable.IsTrimmable ? Setting(variable, DeviceVariable.UpperPointAt) : float.NaN;
        variable.Write(variable.Write(response.Byte(variable.Units), lower), upper);
        return HartCode.Success;
    }

    private static int ReadGuidelines(DeviceVariable variable, ByteWriter response)
    {
        bool trimmable = variable.IsTrimmable;
        float lower = trimmable ? variable.Lower : float.NaN, upper = trimmable ? variable.Upper : float.NaN;
        float span = trimmable ? variable.MinimumSpan : float.NaN;
        response.Byte(trimmable ? BothPoints : 0).Byte(trimmable ? variable.Units : VariableCode.NotUsed);
        variable.WritePair(response, lower, upper - span, greaterFirst: false);
        variable.WritePair(response, lower + span, upper, greaterFirst: false);
        response.Real(trimmable ? variable.MinimumSpanInUnits() : float.NaN);
        return HartCode.Success;
    }

    // The value is to read zero in the units that the master sees.
    private static int Zero(DeviceVariable variable)
    {
        if (!variable.IsTrimmable || variable.Forced)
        {
            return HartCode.AccessRestricted;
        }

        float raw = variable.ReadSensor(), target = variable.FromUnits(0, variable.Units);
        return !Floats.IsFinite(raw) ? HartCode.DeviceSpecificError
            : raw - target > variable.MaximumCorrection || target < variable.Lower ? CommandCode.ProcessTooHigh
            : target - raw > variable.MaximumCorrection || target > variable.Upper ? CommandCode.ProcessTooLow
            : Fit(variable, Setting(variable, DeviceVariable.GainAt), raw, target);
    }

    private static int Trim(DeviceVariable variable, CommandReader request)
    {
        int point = request.Byte(1), units = request.Byte(2);
        int code = point is not (LowerPoint or UpperPoint) ? HartCode.InvalidSelection
            : variable.Forced ? HartCode.AccessRestricted
            : variable.CheckUnits(units, VariableCode.InvalidUnits);
        if (code != HartCode.Success)
        {
            return code;
        }

        float least = point == LowerPoint ? variable.Lower : variable.Lower + variable.MinimumSpan;
        float most = point == LowerPoint ? variable.Upper - variable.MinimumSpan : variable.Upper;
        code = Fields.CheckRange(
            request.Real(3), variable.Extreme(least, most, units, false), variable.Extreme(least, most, units, true));
        if (code != HartCode.Success)
        {
            return code;
        }

        float raw = variable.ReadSensor(), target = variable.FromUnits(request.Real(3), units);
        code = !Floats.IsFinite(raw) ? HartCode.DeviceSpecificError
            : raw > variable.Upper + variable.MaximumCorrection ? CommandCode.ProcessTooHigh
            : raw < variable.Lower - variable.MaximumCorrection ? CommandCode.ProcessTooLow
            : Floats.Abs(target - raw) > variable.MaximumCorrection ? ExcessCorrection
            : HartCode.Success;
        if (code != HartCode.Success)
        {
            return code;
        }

        int pointAt = point == LowerPoint ? DeviceVariable.LowerPointAt : DeviceVariable.UpperPointAt;
        Floats.Write(variable.Settings, pointAt, target);
        return point == LowerPoint
            ? Fit(variable, Setting(variable, DeviceVariable.GainAt), raw, target)
            : Turn(variable, raw, target);
    }

    private static int Turn(DeviceVariable variable, float raw, float target)
    {
        float lower = Setting(variable, DeviceVariable.LowerPointAt);
        float offset = Setting(variable, DeviceVariable.OffsetAt);
        float rawLower = (lower - offset) / Setting(variable, DeviceVariable.GainAt);
        if (target <= lower || raw <= rawLower)
        {
            return ComputationError;
        }

        float gain = (target - lower) / (raw - rawLower);
        if (gain is < 0.5f or > 2)
        {
            return ExcessCorrection;
        }

        Fit(variable, gain, raw, target);
        return target - lower < variable.MinimumSpan ? CommandCode.SpanTooSmall : HartCode.Success;
    }

    // Puts a line of this gain through the point.
    private static int Fit(DeviceVariable variable, float gain, float raw, float target)
    {
        Floats.Write(variable.Settings, DeviceVariable.GainAt, gain);
        Floats.Write(variable.Settings, DeviceVariable.OffsetAt, target - (raw * gain));
        variable.Forget();
        return HartCode.Success;
    }

    private static int Reset(DeviceVariable variable)
    {
        variable.ResetTrim();
        variable.Forget();
        return HartCode.Success;
    }
}
