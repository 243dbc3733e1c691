using System;
using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device;

/// <summary>The last twelve samples of a variable, single, filtered or averaged: commands 91-93.</summary>
public sealed class Trends : DeviceFeature
{
    private const int NotActive = 8;
    private const int InvalidTrend = 11;
    private const int LongestPeriod = 2 * Periods.Longest;

    // Common Table 37.
    private const int Off = 0;
    private const int SinglePoint = 1;
    private const int Filtered = 2;
    private const int Averaged = 3;

    private readonly Trend[] _trends;

    /// <summary>Offers from 1 to 16 independent trends.</summary>
    public Trends(int count) =>
        _trends = count is >= 1 and <= 16
            ? new Trend[count]
            : throw new ArgumentException("There can be 1 to 16 trends.");

    internal override ushort[] Commands =>
    [
        91, 1, 8, Reads,
        92, 7, 7, Configures,
        93, 1, 75, Reads,
    ];

    internal override void Attach()
    {
        for (int number = 0; number < _trends.Length; number++)
        {
            _trends[number] = new Trend(Device, number);
        }
    }

    internal override bool HasSoundSettings()
    {
        bool sound = true;
        foreach (Trend trend in _trends)
        {
            sound &= trend.Settings[0] == Off || Bytes.ReadInt32(trend.Settings, 2) > 0;
        }

        return sound;
    }

    internal override void Restart()
    {
        foreach (Trend trend in _trends)
        {
            trend.Clear();
        }
    }

    internal override long Poll(long now)
    {
        long deadline = Time.Never;
        foreach (Trend trend in _trends)
        {
            deadline = Time.Earlier(deadline, trend.Poll(now));
        }

        return deadline;
    }

    internal override int Handle(CommandReader request, ByteWriter response)
    {
        if (request.Byte(0) >= _trends.Length)
        {
            return InvalidTrend;
        }

        Trend trend = _trends[request.Byte(0)];
        response.Byte(request.Byte(0));
        return request.Number switch
        {
            91 => response.Byte(_trends.Length).Show(trend.Settings, 0, trend.Settings.Length),
            92 => Configure(trend, request, response),
            _ => trend.Read(response),
        };
    }

    private int Configure(Trend trend, CommandReader request, ByteWriter response)
    {
        int control = request.Byte(1), code = request.Byte(2);
        long asked = request.Integer(3, 4);
        DeviceVariable? variable = Device.Variables.Find(code);
        int fault = control > Averaged ? HartCode.InvalidSelection
            : variable == null && (control != Off || code != VariableCode.NotUsed) ? VariableCode.NoSuchVariable
            : asked > LongestPeriod ? HartCode.TooLarge
            : asked == 0 && control != Off ? HartCode.TooSmall
            : HartCode.Success;
        if (fault != HartCode.Success)
        {
            return fault;
        }

        // Switching a trend off and no more leaves its samples to be read (SPEC-151 7.61).
        long fastest = control == Off ? 0 : Periods.ToTicks(variable!.AcquisitionPeriod);
        long period = asked < fastest ? fastest : asked;
        byte[] settings = trend.Settings;
        bool changed = code != settings[1] || period != Bytes.ReadInt32(settings, 2)
            || (control != settings[0] && control != Off);
        settings[0] = (byte)control;
        settings[1] = (byte)code;
        Bytes.Write(settings, 2, 4, period);
        if (changed)
        {
            trend.Clear();
        }

        response.Copy(settings);
        return period == asked ? HartCode.Success : HartCode.SetToNearestValue;
    }

    private sealed class Trend
    {
        private const int Length = 12;

        /// <summary>Control code, variable and period, as command 92 has them.</summary>
        public readonly byte[] Settings;

        private readonly DeviceCore _device;

        // Newest first, in the variable's declared units.
        private readonly float[] _values = new float[Length];
        private readonly byte[] _statuses = new byte[Length];
        private DeviceVariable? _variable;
        private long _newestAt;
        private long _storeAt;
        private long _readAt;
        private long _lastReadAt;
        private float _smoothed;
        private int _readings;

        public Trend(DeviceCore device, int number)
        {
            _device = device;
            Settings = device.Configuration.Add(Section.Trend + number, 6);
            Settings[1] = VariableCode.NotUsed;
            Bytes.WriteInt32(Settings, 2, 60 * Periods.Second);
        }

        private long Period => Periods.ToMicroseconds(Bytes.ReadInt32(Settings, 2));

        public void Clear()
        {
            for (int index = 0; index < Length; index++)
            {
                _values[index] = float.NaN;
                _statuses[index] = VariableStatus.NotUsed;
            }

            _variable = _device.Variables.Find(Settings[1]);
            _smoothed = float.NaN;
            _newestAt = _readAt = _readings = 0;
            _storeAt = _device.Now + Period;
        }

        public long Poll(long now)
        {
            // A trend of the primary variable starts afresh when another variable becomes that.
            if (_variable != _device.Variables.Find(Settings[1]))
            {
                Clear();
            }

            if (Settings[0] == Off || _variable == null)
            {
                return Time.Never;
            }

            if (now >= _readAt || now >= _storeAt)
            {
                Take(now, _variable.Sample(now).Reading);
                _readAt = Settings[0] == SinglePoint ? Time.Never : now + _variable.AcquisitionPeriod;
            }

            if (now >= _storeAt)
            {
                for (int index = Length - 1; index > 0; index--)
                {
                    _values[index] = _values[index - 1];
                    _statuses[index] = _statuses[index - 1];
                }

                _values[0] = _smoothed;
                _statuses[0] = (byte)(float.IsNaN(_smoothed)
                    ? _variable.Status & VariableStatus.Constant
                    : _variable.Status);
                _newestAt = _device.Clock.Now;
                _readings = 0;
                _storeAt += Periods.Next(now - _storeAt, Period);
            }

            return Time.Earlier(_readAt, _storeAt);
        }

        public int Read(ByteWriter response)
        {
            response.Byte(Settings[1]).Byte(_variable == null ? 0 : _variable.Settings[DeviceVariable.ClassAt])
                .Byte(_variable == null ? VariableCode.NotUsed : _variable.Units);
            DeviceClock.Write(response, _newestAt).Copy(Settings, 2, 4);
            for (int index = 0; index < Length; index++)
            {
                (_variable == null ? response.Real(float.NaN) : _variable.Write(response, _values[index]))
                    .Byte(_statuses[index]);
            }

            return Settings[0] == Off ? NotActive : HartCode.Success;
        }

        // The filter's time constant is a third of the period (SPEC-151 6.11.3). An average leaves out the reading
        // at the very start, which belongs to the period before.
        private void Take(long now, float value)
        {
            _smoothed = Settings[0] switch
            {
                Filtered => Floats.Damp(_smoothed, value, now - _lastReadAt, Period / 3e6f),
                Averaged when _readings > 0 => _smoothed + ((value - _smoothed) / (_readings + 1)),
                _ => value,
            };
            _readings += _readAt == 0 ? 0 : 1;
            _lastReadAt = now;
        }
    }
}
