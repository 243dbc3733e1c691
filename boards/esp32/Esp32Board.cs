using System.Device.Gpio;
using System.Threading;
using nanoFramework.Runtime.Native;
using WirelessHart.Esp32.Ports;
using WirelessHart.Mote;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Esp32;

/// <summary>An ESP32 with a radio module on one UART and a host on the other.</summary>
internal sealed class Esp32Board(SerialLine host) : IBoard
{
    private readonly RadioWakeLines _radio = new(
        SerialLine.OpenCom2(Settings.RadioTxPin, Settings.RadioRxPin, Settings.RadioBitsPerSecond),
        Settings.AwakePin, Settings.RadioWakePin);

    private readonly Supply _supply = new(Settings.SupplyChannel);
    private readonly object _strobeLock = new();
    private long _strobedAt = Time.Never;

    // Kept so that the collector does not close it.
    private GpioPin? _timePin;

    public delegate long Poll(long now);

    public long SerialNumber { get; } = Chip.ReadAddress(Settings.ExpandedDeviceType);

    public byte[]? FactoryJoinKey => Settings.FactoryJoinKey;

    public bool IsSupplyLow => _supply.IsLow();

    public float Temperature => float.NaN;

    public MotePorts CreatePorts() =>
        new(host, _radio, new FlashStorage(), new NativeAes(), new NativeCrc32(), new HardwareRandom(), this);

    /// <summary>Serves a mote for ever, asleep until a byte arrives or its deadline comes.</summary>
    public void Serve(SerialLine.Receiver onHostBytes, SerialLine.Receiver onRadioBytes, Poll poll)
    {
        while (true)
        {
            _radio.Line.Deliver(onRadioBytes);
            host.Deliver(onHostBytes);
            EventLoop.SleepUntil(poll(EventLoop.Now));
        }
    }

    /// <summary>Notes each release of a pin that the host pulls low (Serial API Guide, timeIndication).</summary>
    public void WatchTimePin(int pin)
    {
        if (pin != Settings.NoPin)
        {
            _timePin = new GpioController().OpenPin(pin, PinMode.InputPullUp);
            _timePin.ValueChanged += OnTimePinChanged;
        }
    }

    public long TakeTimeStrobe()
    {
        if (_strobedAt == Time.Never)
        {
            return Time.Never;
        }

        lock (_strobeLock)
        {
            long strobedAt = _strobedAt;
            _strobedAt = Time.Never;
            return strobedAt;
        }
    }

    public void Reset()
    {
        Drain();
        Power.RebootDevice();
        Thread.Sleep(Timeout.Infinite);
    }

    public void Sleep()
    {
        // With no wake-up source enabled, only the EN pin or the power ends it.
        Drain();
        _radio.LetModuleSleep();
        nanoFramework.Hardware.Esp32.Sleep.StartDeepSleep();
    }

    private void Drain()
    {
        _radio.Line.Drain();
        host.Drain();
    }

    // On nanoFramework's event thread.
    private void OnTimePinChanged(object sender, PinValueChangedEventArgs change)
    {
        if (change.ChangeType == PinEventTypes.Rising)
        {
            lock (_strobeLock)
            {
                _strobedAt = EventLoop.Now;
            }

            EventLoop.Wake();
        }
    }
}
