using System;
using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device;

/// <summary>
/// A current or voltage that follows a dynamic variable: 4 to 20 mA with NAMUR NE43 levels, unless set otherwise.
/// </summary>
/// <param name="write">
/// Called with the trimmed level whenever that changes. Null if the level is only reported, which lets the instrument
/// sleep between readings.
/// </param>
public sealed class AnalogOutput(LevelWriter? write)
{
    // The settings. The last two are what has to be written for the meter to show each endpoint.
    internal const int AlarmAt = 0;
    internal const int DampingAt = 1;
    private const int LowerDriveAt = 5;
    private const int UpperDriveAt = 9;

    // Common Table 6.
    internal const int AlarmHigh = 0;
    internal const int AlarmLow = 1;
    internal const int AlarmHold = 239;

    private const int WrongMode = 9;

    internal readonly byte[] Settings = new byte[UpperDriveAt + 4];
    internal VariableRange Range = null!;
    internal float Level;

    /// <summary>The level that a master has fixed, or NaN.</summary>
    internal float Fixed = float.NaN;

    private int _channel;
    private float _damping;
    private float _lowerDrive;
    private float _gain;
    private float _following = float.NaN;
    private float _written = float.NaN;
    private long _updatedAt;

    /// <summary>The units of all the levels.</summary>
    public Unit Units { get; init; } = Unit.Milliampere;

    /// <summary>The level at 0 % of range.</summary>
    public float LowerEndpoint { get; init; } = 4;

    /// <summary>The level at 100 % of range.</summary>
    public float UpperEndpoint { get; init; } = 20;

    /// <summary>
    /// The least level, which is the low alarm. A reading goes no further than 1.25 % below the range.
    /// </summary>
    public float LowerLimit { get; init; } = 3.6f;

    /// <summary>
    /// The greatest level, which is the high alarm. A reading goes no further than 3.125 % above the range.
    /// </summary>
    public float UpperLimit { get; init; } = 21;

    internal int AlarmCode => Settings[AlarmAt];

    /// <summary>Whether this is the loop current of an instrument in multidrop mode.</summary>
    internal bool IsParked => _channel == 0 && !Range.Device.Identity.LoopEnabled;

    /// <summary>Whether the level has to be kept up to date while nobody asks for it.</summary>
    internal bool IsContinuous => write != null || _damping > 0;

    private bool IsHeld => IsParked || !float.IsNaN(Fixed);

    private int FixedBit => _channel == 0 ? StatusIndex.LoopFixed : StatusIndex.ChannelFixed + _channel - 1;

    private float Span => UpperEndpoint - LowerEndpoint;

    internal void Attach(DeviceCore device, int channel)
    {
        if (Range != null || LowerLimit > LowerEndpoint || Span <= 0 || UpperEndpoint > UpperLimit)
        {
            throw new ArgumentException("An output is used once, and its endpoints rise and lie within its limits.");
        }

        _channel = channel;
        Range = device.Range;
        if (channel > 0)
        {
            Range = new VariableRange(channel) { Device = device };
            Range.Attach();
        }

        device.Configuration.Add(Section.Output + channel, Settings);
        Floats.Write(Settings, LowerDriveAt, LowerEndpoint);
        Floats.Write(Settings, UpperDriveAt, UpperEndpoint);
        Level = LowerEndpoint;
    }

    internal void Apply()
    {
        if (_channel > 0)
        {
            Range.Apply();
        }

        _damping = Floats.Read(Settings, DampingAt);
        _lowerDrive = Floats.Read(Settings, LowerDriveAt);
        _gain = (Floats.Read(Settings, UpperDriveAt) - _lowerDrive) / Span;
        Fixed = IsParked ? float.NaN : Fixed;
        Range.Device.Status.Set(FixedBit, IsHeld);
    }

    /// <summary>Works out the level, drives the output and returns the level.</summary>
    internal float Update()
    {
        DeviceCore device = Range.Device;
        float wanted = LowerEndpoint + (Span * Range.Percent() / 100);
        _following = _damping > 0 ? Floats.Damp(_following, wanted, device.Now - _updatedAt, _damping) : wanted;
        _updatedAt = device.Now;
        bool held = IsHeld, saturated = false;
        if (held)
        {
            Level = IsParked ? LowerEndpoint : Fixed;
        }
        else if (float.IsNaN(_following) || !Range.Variable!.IsValid || device.Status.IsMalfunctioning)
        {
            Level = AlarmCode == AlarmHigh ? UpperLimit : AlarmCode == AlarmLow ? LowerLimit : Level;
        }
        else
        {
            float usable = Floats.Clamp(_following, LowerEndpoint - (Span / 80), UpperEndpoint + (Span / 32));
            Level = Floats.Clamp(usable, LowerLimit, UpperLimit);
            saturated = Level != _following;
        }

        DeviceStatus status = device.Status;
        status.Set(FixedBit, held);
        status.Set(_channel == 0 ? StatusIndex.LoopSaturated : StatusIndex.ChannelSaturated + _channel - 1, saturated);
        float drive = _lowerDrive + ((Level - LowerEndpoint) * _gain);
        if (float.IsNaN(_written) || drive != _written)
        {
            write?.Invoke(_written = drive);
        }

        return Level;
    }

    /// <summary>Takes what a meter shows while the output is fixed at an endpoint (SPEC-151 6.3.1).</summary>
    internal int Trim(bool upper, float measured)
    {
        float endpoint = upper ? UpperEndpoint : LowerEndpoint;
        if (float.IsNaN(Fixed) || Fixed != endpoint)
        {
            return WrongMode;
        }

        // All trims together may move an endpoint by a tenth of the span.
        int at = upper ? UpperDriveAt : LowerDriveAt;
        float drive = Floats.Read(Settings, at) + ((endpoint - measured) * _gain);
        int code = Fields.CheckRange(endpoint - drive, -Span / 10, Span / 10);
        if (code == HartCode.Success)
        {
            Floats.Write(Settings, at, drive);
        }

        return code;
    }

    internal ByteWriter WriteLevel(ByteWriter response) => response.Byte((int)Units).Real(Update());
}
