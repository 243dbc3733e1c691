using System.Device.Gpio;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Esp32.Ports;

/// <summary>
/// The UART to the radio module, with the two lines that let both chips sleep (docs/radio-link.md). Where the lines are
/// missing, or the module does not drive its own, the pull-up keeps the ESP32 awake.
/// </summary>
internal sealed class RadioWakeLines : IUart
{
    // The module starts its crystal before it listens.
    private const long ModuleStart = 2 * Time.Millisecond;

    private readonly GpioPin _awake;
    private readonly GpioPin _wake;
    private bool _isDriven;
    private long _moduleListensAt;

    public RadioWakeLines(SerialLine line, int awakePin, int wakePin)
    {
        Line = line;
        var pins = new GpioController();
        _awake = pins.OpenPin(awakePin, PinMode.Output);
        _wake = pins.OpenPin(wakePin, PinMode.InputPullUp);
        EndSleep();
    }

    public SerialLine Line { get; }

    /// <summary>Whether the module has been seen to drive its line, and so can wake the ESP32.</summary>
    public bool CanWake() => _isDriven = _isDriven || _wake.Read() == PinValue.Low;

    public void Write(byte[] buffer, int offset, int count)
    {
        // The work before a write has nearly always taken longer, and the shortest sleep is a 10 ms tick.
        while (EventLoop.Now < _moduleListensAt)
        {
        }

        Line.Write(buffer, offset, count);
    }

    /// <summary>
    /// Call once the last byte written has left. If this returns true, the ESP32 may sleep until the wake pin is high,
    /// and must then call <see cref="EndSleep"/>.
    /// </summary>
    public bool TryBeginSleep()
    {
        if (!CanWake() || !IsQuiet())
        {
            return false;
        }

        // Each end changes its own line before it looks at the other's, so at least one of them sees the other.
        LetModuleSleep();
        if (!IsQuiet())
        {
            EndSleep();
            return false;
        }

        // A pull-up against the low line would draw 70 µA.
        _wake.SetPinMode(PinMode.InputPullDown);
        return true;
    }

    public void EndSleep()
    {
        _awake.Write(PinValue.High);
        _moduleListensAt = EventLoop.Now + ModuleStart;

        // Sleep hands a wake-up pin to the RTC's pin matrix, and setting its mode takes it back.
        _wake.SetPinMode(PinMode.InputPullUp);
    }

    /// <summary>Lowers the line. It floats in deep sleep, but the module keeps it low from then on.</summary>
    public void LetModuleSleep() => _awake.Write(PinValue.Low);

    private bool IsQuiet() => _wake.Read() == PinValue.Low && !Line.HasInput;
}
