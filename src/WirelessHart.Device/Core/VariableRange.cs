using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device.Core;

/// <summary>
/// The range and transfer function that turn a dynamic variable into a percentage. Every instrument has the primary
/// variable's, with commands 15, 35-37 and 47; each further analog output has its own.
/// </summary>
internal sealed class VariableRange(int channel) : DeviceFeature
{
    private const int LowerTooHigh = 9;
    private const int LowerTooLow = 10;
    private const int UpperTooHigh = 11;
    private const int UpperTooLow = 12;
    private const int BothOutOfLimits = 13;
    private const int UpperPushed = 14;
    private const int InvalidSpan = 29;

    private const float MostSpans = 1e9f;

    // Common Table 3, but for the special curves.
    private const int SquareRoot = 1;
    private const int RootOfCube = 2;
    private const int RootOfFifthPower = 3;
    private const int Square = 5;

    // The first ten bytes are as commands 15 and 63 show them. The last two tell what the range was made for.
    private const int FunctionAt = 0;
    private const int UnitsAt = 1;
    private const int UpperAt = 2;
    private const int LowerAt = 6;
    private const int VariableAt = 10;
    private const int VariableUnitsAt = 11;

    private byte[] _settings = null!;

    // In the variable's declared units.
    private float _upper;
    private float _lower;

    public DeviceVariable? Variable { get; private set; }

    public int Units => _settings[UnitsAt];

    public bool IsSi => Variable == null || UnitConversion.IsSi(Units, Variable.Class);

    internal override ushort[] Commands =>
    [
        15, 0, 18, Reads,
        35, 9, 9, Configures,
        36, 0, 0, Configures,
        37, 0, 0, Configures,
        47, 1, 1, Configures,
    ];

    public float Percent()
    {
        if (Variable == null || float.IsNaN(Variable.Sample(Device.Now).Reading))
        {
            return float.NaN;
        }

        // However narrow the range, the percentage stays finite. Other units can round a span to zero, and nanoCLR
        // throws on dividing by that.
        bool curved = Variable.IsCurvedIn(Units);
        float lower = curved ? Floats.Read(_settings, LowerAt) : _lower;
        float span = (curved ? Floats.Read(_settings, UpperAt) : _upper) - lower;
        float value = curved ? Variable.InUnits(Variable.Reading, Units) : Variable.Reading;
        float part = Floats.Clamp((value - lower) / (span == 0 ? 1 / MostSpans : span), -MostSpans, MostSpans);
        return 100 * (_settings[FunctionAt] switch
        {
            SquareRoot => Floats.SquareRoot(part),
            RootOfCube => Floats.SquareRoot(part) * Floats.Abs(part),
            RootOfFifthPower => Floats.SquareRoot(part) * part * part,
            Square => part * Floats.Abs(part),
            _ => part,
        });
    }

    /// <summary>Appends the transfer function, the units and the two range values.</summary>
    public ByteWriter Describe(ByteWriter response) => response.Copy(_settings, FunctionAt, VariableAt);

    public int WriteFunction(CommandReader request, ByteWriter response, int at, int invalid) =>
        request.Byte(at) is <= RootOfFifthPower or Square
            ? request.Keep(response, at, _settings, FunctionAt, 1)
            : invalid;

    public int WriteRange(CommandReader request, ByteWriter response, int at, int invalidUnits)
    {
        int units = request.Byte(at);
        int code = Variable == null ? invalidUnits : Variable.CheckUnits(units, invalidUnits);
        if (code != HartCode.Success)
        {
            return code;
        }

        // Compared in the master's units, so that a limit it has read is accepted to the last bit.
        float least = Variable!.Extreme(Variable.Lower, Variable.Upper, units, greater: false);
        float most = Variable.Extreme(Variable.Lower, Variable.Upper, units, greater: true);
        float upper = request.Real(at + 1), lower = request.Real(at + 5);
        int upperFault = Fields.CheckRange(upper, least, most), lowerFault = Fields.CheckRange(lower, least, most);
        request.Keep(response, at, _settings, UnitsAt, 9);
        return upperFault != HartCode.Success && lowerFault != HartCode.Success ? BothOutOfLimits
            : lowerFault != HartCode.Success ? (lowerFault == HartCode.TooLarge ? LowerTooHigh : LowerTooLow)
            : upperFault != HartCode.Success ? (upperFault == HartCode.TooLarge ? UpperTooHigh : UpperTooLow)
            : CheckSpan(Variable.FromUnits(upper, units) - Variable.FromUnits(lower, units));
    }

    /// <summary>Has the range take the variable's units, even if those are as they were (SPEC-151 7.12).</summary>
    public void FollowUnits() => _settings[VariableUnitsAt] = VariableCode.NotUsed;

    internal override void Attach()
    {
        _settings = Device.Configuration.Add(Section.Range + channel, VariableUnitsAt + 1);
        _settings[VariableAt] = VariableCode.None;
    }

    // A new variable brings its limits as the range, and new units of the variable become the range's (SPEC-151 7.12).
    internal override void Apply()
    {
        DeviceVariable? variable = Variable = Device.Variables.Find(VariableCode.Primary + channel);
        if (variable == null)
        {
            _settings[UnitsAt] = _settings[VariableAt] = VariableCode.NotUsed;
            Floats.Write(_settings, UpperAt, float.NaN);
            Floats.Write(_settings, LowerAt, float.NaN);
            return;
        }

        // Command 522 may be changing what the code of the range's units means.
        VariableSet set = Device.Variables;
        Unit unit = UnitTable.Find(Units, set.Reclassified == variable ? set.FormerClass : variable.Class);
        bool known = _settings[VariableAt] == variable.Code
            && UnitConversion.Converts(unit, variable.UnitOf(variable.Units));
        _upper = known ? variable.FromUnit(Floats.Read(_settings, UpperAt), unit) : variable.Upper;
        _lower = known ? variable.FromUnit(Floats.Read(_settings, LowerAt), unit) : variable.Lower;
        if (!known || _settings[VariableUnitsAt] != variable.Units || unit != variable.UnitOf(Units))
        {
            _settings[VariableAt] = (byte)variable.Code;
            _settings[UnitsAt] = _settings[VariableUnitsAt] = (byte)variable.Units;
            Store(_upper, _lower);
        }
    }

    internal override int Handle(CommandReader request, ByteWriter response) => request.Number switch
    {
        15 => ReadInformation(response),
        35 => WriteRange(request, response, 0, VariableCode.InvalidUnits),
        47 => WriteFunction(request, response, 0, HartCode.InvalidSelection),
        _ => RangeByProcess(request.Number == 36),
    };

    private int ReadInformation(ByteWriter response)
    {
        Describe(response.Byte(Device.Analog == null ? VariableCode.NotUsed : Device.Analog.LoopAlarmCode))
            .Real(Variable!.TimeConstant).Byte(Device.Access.WriteProtected ? 1 : 0).Byte(VariableCode.NotUsed).Byte(0);
        return HartCode.Success;
    }

    // The SPAN and ZERO buttons. The second keeps the span, as far as the limits let it.
    private int RangeByProcess(bool upperEnd)
    {
        DeviceVariable variable = Variable!.Acquire(Device.Now);
        float value = variable.Reading;
        if (float.IsNaN(value) || variable.OutOfLimits)
        {
            return float.IsNaN(value) ? HartCode.DeviceSpecificError
                : value > (variable.Lower + variable.Upper) / 2 ? CommandCode.ProcessTooHigh
                : CommandCode.ProcessTooLow;
        }

        if (upperEnd)
        {
            Store(value, _lower);
            return CheckSpan(value - _lower);
        }

        float wanted = value + (_upper - _lower), upper = Floats.Clamp(wanted, variable.Lower, variable.Upper);
        Store(upper, value);
        return upper == wanted ? (upper == value ? InvalidSpan : HartCode.Success)
            : CheckSpan(upper - value) == HartCode.Success ? UpperPushed
            : wanted > upper ? CommandCode.ProcessTooHigh : CommandCode.ProcessTooLow;
    }

    private int CheckSpan(float span) =>
        span == 0 ? InvalidSpan
        : Floats.Abs(span) < Variable!.MinimumSpan ? CommandCode.SpanTooSmall
        : HartCode.Success;

    private void Store(float upper, float lower)
    {
        Floats.Write(_settings, UpperAt, Variable!.InUnits(upper, Units));
        Floats.Write(_settings, LowerAt, Variable.InUnits(lower, Units));
    }
}
