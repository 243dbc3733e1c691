// Stand-ins for what the ESP32's ports use of nanoFramework and of each other, so that their logic can run here.
#pragma warning disable IDE0130, IDE0161, CA1822

namespace System.Device.Gpio
{
    internal enum PinMode
    {
        InputPullDown,
        InputPullUp,
        Output,
    }

    internal enum PinValue
    {
        Low,
        High,
    }

    internal sealed class GpioPin
    {
        public PinMode Mode { get; private set; }

        /// <summary>What either end drives, or null if the line is open.</summary>
        public PinValue? Driven { get; set; }

        public Action? Written { get; set; }

        public void SetPinMode(PinMode mode) => Mode = mode;

        public PinValue Read() => Driven ?? (Mode == PinMode.InputPullUp ? PinValue.High : PinValue.Low);

        public void Write(PinValue value)
        {
            Driven = value;
            Written?.Invoke();
        }
    }

    internal sealed class GpioController
    {
        public static Dictionary<int, GpioPin> Pins { get; } = [];

        public GpioPin OpenPin(int number, PinMode mode)
        {
            GpioPin pin = Pins[number] = new GpioPin();
            pin.SetPinMode(mode);
            return pin;
        }
    }
}

namespace System.Device.Adc
{
    internal sealed class AdcChannel
    {
        public static int Value { get; set; }

        public int ReadValue() => Value;
    }

    internal sealed class AdcController
    {
        public AdcChannel OpenChannel(int channel) =>
            channel >= 0 ? new() : throw new ArgumentOutOfRangeException(nameof(channel));
    }
}

namespace WirelessHart.Esp32.Ports
{
    internal static class EventLoop
    {
        private static long _now;

        /// <summary>Each reading takes ten microseconds.</summary>
        public static long Now => _now += 10;
    }

    internal sealed class SerialLine : Protocol.Ports.IUart
    {
        public bool HasInput { get; set; }

        public long WrittenAt { get; private set; }

        public void Write(byte[] buffer, int offset, int count) => WrittenAt = EventLoop.Now;
    }
}
