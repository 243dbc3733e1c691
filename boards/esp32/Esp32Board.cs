using System.Device.Gpio;
using System.Threading;
using nanoFramework.Runtime.Native;
using WirelessHart.Esp32.Ports;
using WirelessHart.Mote;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Esp32;

/// <summary>An ESP32 with a radio module on one UART and a host on the other.</summary>
internal sealed class Esp32Board(SerialLine host, HandshakeLine? handshake = null) : ITimedBoard
{
    // How long a reset or sleep waits for the host to take the last response.
    private const long LongestDrain = 500 * Time.Millisecond;

    private readonly RadioWakeLines _radio = new(
        SerialLine.OpenCom2(Settings.RadioTxPin, Settings.RadioRxPin, Settings.RadioBitsPerSecond),
        Settings.AwakePin, Settings.RadioWakePin);

    private readonly Supply _supply = new(Settings.SupplyChannel);
    private readonly object _strobeLock = new();
    private long _strobedAt = Time.Never;
    private LightSleep? _sleep;
    private GpioPin? _timePin;

    public delegate long Poll(long now);

    public long SerialNumber { get; } = Chip.ReadAddress(Settings.ExpandedDeviceType);

    public byte[]? FactoryJoinKey => Settings.FactoryJoinKey;

    public bool IsSupplyLow => _supply.IsLow();

    public float Temperature => float.NaN;

    public long TimeAsleep => _sleep == null ? 0 : _sleep.TimeAsleep;

    public long TimeRunning => EventLoop.Now - EventLoop.TimeWaiting - TimeAsleep;

    public MotePorts CreatePorts() => new(
        (IUart?)handshake ?? host, _radio, new FlashStorage(), new NativeAes(), new NativeCrc32(), new HardwareRandom(),
        this);

    /// <summary>Lets the chip rest in light sleep, provided that the radio module can wake it.</summary>
    public void AllowSleep(GpioPin? carrier = null) =>
        _sleep = new LightSleep(_radio, host, handshake, _timePin, carrier);

    /// <summary>Serves a mote for ever, resting until a byte arrives or its deadline comes.</summary>
    public void Serve(SerialLine.Receiver onHostBytes, SerialLine.Receiver onRadioBytes, Poll poll)
    {
        while (true)
        {
            _radio.Line.Deliver(onRadioBytes);
            host.Deliver(onHostBytes);
            long deadline = poll(EventLoop.Now);
            if (_sleep != null)
            {
                _sleep.RestUntil(deadline);
            }
            else
            {
                EventLoop.SleepUntil(deadline);
            }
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
        // Only the EN pin or the power ends it, once LightSleep.ResumeDeepSleep has dropped the wake-up sources.
        Drain();
        _radio.LetModuleSleep();
        nanoFramework.Hardware.Esp32.Sleep.StartDeepSleep();
    }

    private void Drain()
    {
        for (long end = EventLoop.Now + LongestDrain; handshake is { HasOutput: true } && EventLoop.Now < end;)
        {
            handshake.Poll(EventLoop.Now);
        }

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
