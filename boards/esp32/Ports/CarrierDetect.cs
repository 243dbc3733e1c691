using System.Device.Gpio;

namespace WirelessHart.Esp32.Ports;

/// <summary>A HART modem's carrier detect. Its changes are stamped as they come, and wait for the event loop.</summary>
internal sealed class CarrierDetect
{
    // A frame takes over 100 ms, so this many changes cover a loop that is held up for 400 ms.
    private const int Capacity = 8;

    // The time of each change, negated if the carrier went.
    private readonly long[] _changes = new long[Capacity];
    private readonly GpioPin _pin;
    private int _written;
    private int _read;

    public CarrierDetect(int pin)
    {
        _pin = new GpioController().OpenPin(pin, PinMode.InputPullDown);
        _pin.ValueChanged += OnChanged;
    }

    public delegate void Receiver(bool present, long since);

    public void Deliver(Receiver receiver)
    {
        for (; _read != _written; _read = (_read + 1) % Capacity)
        {
            long change = _changes[_read];
            receiver(change > 0, change > 0 ? change : -change);
        }
    }

    // On nanoFramework's event thread, which alone writes _written.
    private void OnChanged(object sender, PinValueChangedEventArgs change)
    {
        _changes[_written] = change.ChangeType == PinEventTypes.Rising ? EventLoop.Now : -EventLoop.Now;
        _written = (_written + 1) % Capacity;
        EventLoop.Wake();
    }
}
