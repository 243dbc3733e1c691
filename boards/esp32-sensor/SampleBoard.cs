using System;
using System.Device.Adc;
using System.Device.Gpio;
using WirelessHart.Device;
using WirelessHart.Esp32.Ports;
using WirelessHart.Protocol;

namespace WirelessHart.Esp32;

/// <summary>Wires the sample instrument to an analog pin and two buttons. The debugger is its display.</summary>
internal sealed class SampleBoard
{
    /// <summary>GPIO 34.</summary>
    private const int AnalogChannel = 6;
    private const int ZeroPin = 18;
    private const int SpanPin = 19;

    // What a real sensor needs between being powered and being read.
    private const long SettlingTime = 200 * Time.Millisecond;

    private readonly AdcChannel _input = new AdcController().OpenChannel(AnalogChannel);
    private readonly SampleInstrument _instrument;
    private readonly Button _zero = new(ZeroPin);
    private readonly Button _span = new(SpanPin);
    private long _readAt = Time.Never;

    public SampleBoard(params DeviceFeature[] features)
    {
        _instrument = new SampleInstrument(Chip.ReadDeviceId(), () => _readAt = EventLoop.Now + SettlingTime, features);
        _instrument.Panel.Changed += () => Console.WriteLine(_instrument.Display);
    }

    public delegate long HostPoll(long now);

    public FieldDevice Device => _instrument.Device;

    /// <summary>Polls the instrument's host, then the pins, and returns when to call again.</summary>
    public long Poll(long now, HostPoll host)
    {
        long deadline = host(now);
        if (now >= _readAt)
        {
            _readAt = Time.Never;
            _instrument.OnMeasured((float)(100 * _input.ReadRatio()));
        }
        else if (_zero.TakePress())
        {
            Console.WriteLine($"ZERO: code {(int)_instrument.Panel.Zero()}");
        }
        else if (_span.TakePress())
        {
            Console.WriteLine($"SPAN: code {(int)_instrument.Panel.Span()}");
        }
        else
        {
            return deadline < _readAt ? deadline : _readAt;
        }

        // The instrument has been acted on, so its host must run again.
        return now;
    }

    /// <summary>A button to ground. A press comes on another thread, and is only noted there.</summary>
    private sealed class Button
    {
        private readonly GpioPin _pin;
        private bool _pressed;

        public Button(int pin)
        {
            _pin = new GpioController().OpenPin(pin, PinMode.InputPullUp);
            _pin.DebounceTimeout = TimeSpan.FromMilliseconds(50);
            _pin.ValueChanged += (_, change) =>
            {
                _pressed |= change.ChangeType == PinEventTypes.Falling;
                EventLoop.Wake();
            };
        }

        public bool TakePress()
        {
            if (!_pressed)
            {
                return false;
            }

            _pressed = false;
            return true;
        }
    }
}
