using System;
using System.Device.Gpio;
using System.Diagnostics;
using nanoFramework.Hardware.Esp32;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Esp32.Ports;

/// <summary>
/// Rests the ESP32 in light sleep between events. Its UARTs are deaf then, so every sender must announce its bytes on a
/// pin, and the loop keeps turning until they have crossed. That costs less than waiting for a 10 ms tick would.
/// </summary>
internal sealed class LightSleep
{
    // Falling asleep and waking take about this long.
    private const long ShortestSleep = 2 * Time.Millisecond;
    private const long LongestSleep = 60 * Time.Second;

    // A debugger cannot attach to a sleeping chip.
    private const long FirstSleepAt = 10 * Time.Second;

    // The end of a wired request reaches the program 92 ms after the carrier, and a pin's event a time slice after it.
    private const long Aftermath = 120 * Time.Millisecond;

    private readonly RadioWakeLines _radio;
    private readonly SerialLine _host;
    private readonly HandshakeLine? _handshake;
    private readonly GpioPin _wake;
    private readonly GpioPin? _time;
    private readonly GpioPin? _carrier;
    private long _awakeUntil;

    /// <param name="radio">The line to the radio module.</param>
    /// <param name="host">The line to the sensor processor or the modem.</param>
    /// <param name="handshake">The handshake with a sensor processor.</param>
    /// <param name="time">Its time pin.</param>
    /// <param name="carrier">A modem's carrier detect, which wakes the chip when it is high.</param>
    public LightSleep(RadioWakeLines radio, SerialLine host, HandshakeLine? handshake, GpioPin? time, GpioPin? carrier)
    {
        _radio = radio;
        _host = host;
        _handshake = handshake;
        _time = time;
        _carrier = carrier;
        _wake = new GpioController().OpenPin(Settings.HostWakePin, PinMode.InputPullUp);

        // The chip has one source for a pin that goes low, and one for any of several that go high.
        long highPins = (1L << Settings.RadioWakePin) | (carrier == null ? 0 : 1L << carrier.PinNumber);
        Require(Sleep.EnableWakeupByPin((Sleep.WakeupGpioPin)(1L << Settings.HostWakePin), 0));
        Require(Sleep.EnableWakeupByMultiPins((Sleep.WakeupGpioPin)highPins, Sleep.WakeupMode.AnyHigh));
    }

    /// <summary>The microseconds that it has slept.</summary>
    public long TimeAsleep { get; private set; }

    /// <summary>
    /// Call at the start. Wake-up sources cannot be switched off, so they end a deep sleep too. They are off after the
    /// restart that follows, and this then sleeps for good.
    /// </summary>
    public static void ResumeDeepSleep()
    {
        if (Sleep.GetWakeupCause() != Sleep.WakeupCause.Undefined && !Debugger.IsAttached)
        {
            Sleep.StartDeepSleep();
        }
    }

    /// <summary>Returns at the deadline or when a pin wakes the chip, and at once while a line is busy.</summary>
    public void RestUntil(long deadline)
    {
        long now = EventLoop.Now;
        if (now < FirstSleepAt || Debugger.IsAttached || !_radio.CanWake())
        {
            EventLoop.SleepUntil(deadline);
            return;
        }

        if (deadline - now < ShortestSleep || _radio.Line.IsSending || IsHostBusy(now) || EventLoop.TakeWake()
            || !_radio.TryBeginSleep())
        {
            return;
        }

        // The pins wake by their level, so one that has changed since it was read ends the sleep at once.
        Sleep.EnableWakeupByTimer(TimeSpan.FromTicks(10 * Time.Earlier(deadline - now, LongestSleep)));
        now = EventLoop.Now;
        Sleep.StartLightSleep();
        TimeAsleep += EventLoop.Now - now;
        _radio.EndSleep();

        // Sleep hands a wake-up pin to the RTC's pin matrix, and setting its mode takes it back.
        _wake.SetPinMode(PinMode.InputPullUp);
        _carrier?.SetPinMode(PinMode.InputPullDown);
    }

    private static void Require(EspNativeError result)
    {
        if (result != EspNativeError.OK)
        {
            throw new NotSupportedException("Only RTC pins can wake the ESP32. Choose others in Settings.cs.");
        }
    }

    private bool IsHostBusy(long now)
    {
        if ((_time != null && _time.Read() == PinValue.Low) || (_carrier != null && _carrier.Read() == PinValue.High))
        {
            _awakeUntil = now + Aftermath;
        }

        return now < _awakeUntil || _handshake is { IsBusy: true } || _wake.Read() == PinValue.Low || _host.IsSending
            || _host.HasInput;
    }
}
