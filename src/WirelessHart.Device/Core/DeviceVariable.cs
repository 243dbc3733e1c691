using System;
using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device;

/// <summary>
/// One quantity that an instrument measures or is told. The application works in the declared units throughout; a
/// master may choose others, and trim and damp the readings.
/// </summary>
public sealed class DeviceVariable
{
    // The settings. Trim points and the value of an input are in the declared units.
    internal const int UnitsAt = 0;
    internal const int ClassAt = 1;
    internal const int DampingAt = 2;
    internal const int SerialAt = 6;
    internal const int GainAt = 9;
    internal const int OffsetAt = 13;
    internal const int LowerPointAt = 17;
    internal const int UpperPointAt = 21;
    internal const int InputAt = 25;
    private const int SettingsLength = 30;

    // The application distrusts the readings; a slow sensor has yet to give its first.
    internal const int MarkedPoor = 1;
    internal const int Awaited = 2;

    internal readonly byte[] Settings = new byte[SettingsLength];
    internal readonly float Lower;
    internal readonly float Upper;
    internal VariableSet Owner = null!;
    internal int Code;
    internal float Reading = float.NaN;
    internal int Status = VariableStatus.NotUsed;
    internal bool Forced;
    internal bool OutOfLimits;
    internal float TimeConstant;

    /// <summary>A set of <see cref="MarkedPoor"/> and <see cref="Awaited"/>, in one field to spare the heap.</summary>
    internal int Doubts;

    // As an entry of the unit table, since command 522 can change what the code means.
    private readonly Unit _declared;
    private readonly VariableReader? _read;
    private float _gain = 1;
    private float _offset;
    private long _sampledAt = long.MinValue;

    // The acquisition period, if the application has set one.
    private readonly long _period = Time.Never;

    /// <summary>
    /// Declares a measurement, or without a reader an input that masters write or the instrument catches.
    /// </summary>
    /// <param name="quantity">What it measures.</param>
    /// <param name="units">The units of the readings and limits.</param>
    /// <param name="lowerLimit">The least value that the sensor can measure.</param>
    /// <param name="upperLimit">The greatest.</param>
    /// <param name="read">Called only when a value is needed, on the thread that polls the instrument.</param>
    public DeviceVariable(Quantity quantity, Unit units, float lowerLimit, float upperLimit, VariableReader? read)
        : this(quantity, units, read)
    {
        if (!Floats.IsFinite(lowerLimit) || !Floats.IsFinite(upperLimit) || lowerLimit >= upperLimit)
        {
            throw new ArgumentException("A variable's lower limit must be below its upper limit.");
        }

        Lower = lowerLimit;
        Upper = upperLimit;
        MinimumSpan = (upperLimit - lowerLimit) / 100;
        MaximumCorrection = (upperLimit - lowerLimit) / 10;
        ResetTrim();
    }

    /// <summary>One of the standard variables that have no sensor, and so no limits and no trim.</summary>
    internal DeviceVariable(Quantity quantity, Unit units, VariableReader? read)
    {
        _read = read;
        _declared = UnitTable.Find((int)units, (int)quantity);
        Lower = Upper = MinimumSpan = float.NaN;
        Settings[UnitsAt] = (byte)units;
        Settings[ClassAt] = (byte)quantity;
        Floats.Write(Settings, InputAt, float.NaN);
        Settings[InputAt + 4] = VariableStatus.NotUsed;
    }

    /// <summary>The latest value in the declared units, trimmed and damped; NaN if there is none.</summary>
    public float Value => Reading;

    /// <summary>Whether <see cref="Value"/> can be used: the sensor works, or the input is fresh.</summary>
    public bool IsValid => Status >= VariableStatus.Poor && !float.IsNaN(Reading);

    /// <summary>
    /// Gives the readings the quality "poor accuracy", as while a sensor warms up. The reader may set it.
    /// </summary>
    public bool IsPoor
    {
        get => (Doubts & MarkedPoor) != 0;
        set
        {
            Doubts = value ? Doubts | MarkedPoor : Doubts & ~MarkedPoor;
            if (_read != null && !Forced && Status is VariableStatus.Good or VariableStatus.Poor)
            {
                Set(Reading, Quality, false);
            }
        }
    }

    /// <summary>The narrowest range that keeps the stated accuracy; 1 % of the limits' span unless set.</summary>
    public float MinimumSpan { get; init; }

    /// <summary>
    /// How far zeroing and trimming may move a reading; 10 % of the limits' span unless set, 0 to forbid them.
    /// </summary>
    public float MaximumCorrection { get; init; }

    /// <summary>
    /// The time between readings, in microseconds. Once it is set, the sensor is read at most once in each period,
    /// unless a master orders a sample, a self test or a calibration. Until then it is read for every response, and
    /// each second while damping, a trend, an event or an analog output follows the variable.
    /// </summary>
    public long AcquisitionPeriod
    {
        get => _period == Time.Never ? Time.Second : _period;
        init => _period = value;
    }

    internal bool IsInput => _read == null;

    internal bool IsStandard => Code >= VariableCode.BatteryLife;

    internal bool IsTrimmable => _read != null && MaximumCorrection > 0;

    /// <summary>Whether a response that holds the value carries the warning "update failure" (SPEC-151 7.47).</summary>
    internal bool IsStale =>
        Code is VariableCode.PercentOfRange or VariableCode.LoopCurrent
            ? Owner.Primary.IsStale
            : _read != null && (Forced || float.IsNaN(Reading));

    internal int Units => Settings[UnitsAt];

    internal int DeclaredUnits => (int)_declared & 0xFF;

    internal int Class => Settings[ClassAt];

    internal VariableReader? Reader => _read;

    private int Quality => IsPoor ? VariableStatus.Poor : VariableStatus.Good;

    /// <summary>Brings the value up to date, unless the sensor has been read in this acquisition period.</summary>
    internal DeviceVariable Sample(long now) =>
        _period != Time.Never && _sampledAt >= now - (now % _period) ? this : Acquire(now);

    /// <summary>How long ago the sensor gave the value; 0 if it came from elsewhere.</summary>
    internal long Age(long now) => Forced || _sampledAt == long.MinValue ? 0 : now - _sampledAt;

    /// <summary>Reads the sensor whatever the acquisition period, but only once at any one time.</summary>
    internal DeviceVariable Acquire(long now)
    {
        if (_read == null || Forced || now == _sampledAt)
        {
            return this;
        }

        float value = (ReadSensor() * _gain) + _offset;
        if (!Floats.IsFinite(value))
        {
            Set(float.NaN, (Doubts & Awaited) != 0 ? VariableStatus.NotUsed : VariableStatus.Bad, false);
        }
        else if (IsStandard)
        {
            Set(value, Code == VariableCode.BatteryLife ? VariableStatus.Good : Owner.Primary.Status, false);
        }
        else
        {
            int limit = value > Upper ? VariableStatus.HighLimited : value < Lower ? VariableStatus.LowLimited : 0;
            value = Floats.Clamp(value, Lower, Upper);
            if (TimeConstant > 0 && _sampledAt != long.MinValue)
            {
                value = Floats.Damp(Reading, value, now - _sampledAt, TimeConstant);
            }

            Set(value, limit == 0 ? Quality : VariableStatus.Poor | limit, limit != 0);
        }

        _sampledAt = now;
        return this;
    }

    /// <summary>A reading as the sensor gives it: not trimmed, limited or damped.</summary>
    internal float ReadSensor()
    {
        try
        {
            return _read!();
        }
        catch (Exception)
        {
            // Drivers throw when their bus fails. That must not stop a mote through which others are routed.
            return float.NaN;
        }
    }

    /// <summary>Takes a value from outside: forced, written or caught.</summary>
    internal void Impose(float value, int status) =>
        Set(value, status, !float.IsNaN(value) && (value > Upper || value < Lower));

    /// <summary>Makes the next sample a fresh start for the damping filter.</summary>
    internal void Forget() => _sampledAt = long.MinValue;

    internal void Apply()
    {
        _gain = Floats.Read(Settings, GainAt);
        _offset = Floats.Read(Settings, OffsetAt);
        TimeConstant = Floats.Read(Settings, DampingAt);
    }

    internal void ResetTrim()
    {
        Floats.Write(Settings, GainAt, 1);
        Floats.Write(Settings, OffsetAt, 0);
        Floats.Write(Settings, LowerPointAt, Lower);
        Floats.Write(Settings, UpperPointAt, Upper);
    }

    /// <summary>What a code means in this variable's class.</summary>
    internal Unit UnitOf(int units) => UnitTable.Find(units, Class);

    internal float InUnits(float value, int units) => Convert(value, _declared, UnitOf(units));

    internal float FromUnits(float value, int units) => FromUnit(value, UnitOf(units));

    internal float FromUnit(float value, Unit unit) => Convert(value, unit, _declared);

    /// <summary>Whether differences in these units are not in proportion to those in the declared units.</summary>
    internal bool IsCurvedIn(int units) => UnitTable.IsReciprocal(_declared) != UnitTable.IsReciprocal((Unit)units);

    /// <summary>The greater or the lesser of two values in other units, whose scale may run the other way.</summary>
    internal float Extreme(float low, float high, int units, bool greater)
    {
        low = InUnits(low, units);
        high = InUnits(high, units);
        return (low > high) == greater ? low : high;
    }

    /// <summary>The minimum span in the units that the master chose; on a curved scale, that in mid-range.</summary>
    internal float MinimumSpanInUnits()
    {
        float from = (Lower + Upper - MinimumSpan) / 2;
        return UnitTable.IsReciprocal(_declared) || UnitTable.IsReciprocal((Unit)Units)
            ? Floats.Abs(InUnits(from + MinimumSpan, Units) - InUnits(from, Units))
            : UnitConversion.Convert(MinimumSpan, _declared, UnitOf(Units), difference: true);
    }

    internal bool Converts(int units) => UnitConversion.Converts(UnitOf(units), _declared);

    /// <summary>
    /// Returns success if a master may use these units for the variable, else the code to answer with.
    /// </summary>
    internal int CheckUnits(int units, int invalidUnits) =>
        !Converts(units) ? invalidUnits
        : Owner.SiUnitsOnly && !UnitConversion.IsSi(units, Class) ? HartCode.InvalidSelection
        : HartCode.Success;

    /// <summary>Appends a value of this variable in the units that the master chose.</summary>
    internal ByteWriter Write(ByteWriter response, float value) => response.Real(InUnits(value, Settings[UnitsAt]));

    /// <summary>Appends two values in those units, the lesser first or the greater.</summary>
    internal ByteWriter WritePair(ByteWriter response, float low, float high, bool greaterFirst) =>
        response.Real(Extreme(low, high, Units, greaterFirst)).Real(Extreme(low, high, Units, !greaterFirst));

    private float Convert(float value, Unit from, Unit to) =>
        UnitConversion.Convert(value, from, to, Class == (int)Quantity.TemperatureDifference);

    private void Set(float value, int status, bool outOfLimits)
    {
        bool changed = status != Status || outOfLimits != OutOfLimits;
        Reading = value;
        Status = status;
        OutOfLimits = outOfLimits;
        if (changed)
        {
            Owner.Review();
        }
    }
}
