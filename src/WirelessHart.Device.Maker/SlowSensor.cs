using System;
using WirelessHart.Protocol;

namespace WirelessHart.Device;

/// <summary>
/// A sensor that gives its readings later, so that no poll waits for it. Declare a variable with <see cref="Reader"/>,
/// and give the sensor to the instrument as a feature.
/// </summary>
/// <remarks>
/// Until the first reading the variable is bad, but nothing has failed. After three acquisition periods without a
/// reading, the sensor has failed.
/// </remarks>
public sealed class SlowSensor : DeviceFeature
{
    private const int PeriodsUntilFailure = 3;

    private readonly DeviceAction? _start;
    private DeviceVariable _variable = null!;
    private float _value = float.NaN;
    private bool _supplied;
    private long _startAt;
    private long _failsAt;

    /// <summary>Declares the sensor.</summary>
    /// <param name="start">
    /// Begins a measurement, once in each <see cref="DeviceVariable.AcquisitionPeriod"/>. Leave it out for a sensor
    /// that measures by itself.
    /// </param>
    public SlowSensor(DeviceAction? start = null)
    {
        _start = start;
        Reader = () => _value;
    }

    /// <summary>The reader for the sensor's variable.</summary>
    public VariableReader Reader { get; }

    /// <summary>Hands over a reading in the declared units, or NaN for a failure. Poll the host afterwards.</summary>
    /// <param name="value">The reading.</param>
    /// <param name="poor">Whether its accuracy is in doubt.</param>
    public void Supply(float value, bool poor = false)
    {
        if (Device == null)
        {
            throw new InvalidOperationException("Give the slow sensor to the instrument as a feature.");
        }

        _value = value;
        _variable.Doubts = poor ? DeviceVariable.MarkedPoor : 0;
        _supplied = Device.Stirred = true;
    }

    internal override void Attach()
    {
        foreach (DeviceVariable variable in Device.Variables.Declared)
        {
            if ((object?)variable.Reader == (object)Reader)
            {
                _variable = _variable == null
                    ? variable
                    : throw new ArgumentException("A slow sensor serves one variable.");
            }
        }

        if (_variable == null)
        {
            throw new ArgumentException("No variable was declared with the slow sensor's Reader.");
        }

        _variable.Doubts = DeviceVariable.Awaited;
    }

    internal override void Restart()
    {
        _startAt = _start == null ? Time.Never : Device.Now;
        _failsAt = Device.Now + (PeriodsUntilFailure * _variable.AcquisitionPeriod);
        if (!_supplied)
        {
            _value = float.NaN;
            _variable.Doubts = DeviceVariable.Awaited;
            _variable.Forget();
            _variable.Acquire(Device.Now);
        }
    }

    internal override long Poll(long now)
    {
        if (now >= _startAt)
        {
            _startAt = now + _variable.AcquisitionPeriod;
            Start();
        }

        if (!_supplied && now >= _failsAt)
        {
            Supply(float.NaN);
        }

        if (_supplied)
        {
            _supplied = false;
            _failsAt = float.IsNaN(_value) ? Time.Never : now + (PeriodsUntilFailure * _variable.AcquisitionPeriod);

            // Only a damping filter needs to remember the last reading, and a failure passes through no filter.
            if (_variable.TimeConstant == 0 || float.IsNaN(_value) || float.IsNaN(_variable.Reading))
            {
                _variable.Forget();
            }

            _variable.Acquire(now);
        }

        return Time.Earlier(_startAt, _failsAt);
    }

    private void Start()
    {
        try
        {
            _start!();
        }
        catch (Exception)
        {
            // As with a reader, a driver that throws has a failed sensor.
            Supply(float.NaN);
        }
    }
}
