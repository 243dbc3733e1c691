using System.Device.Gpio;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Esp32.Ports;

/// <summary>An output and an input that are low while asserted. A change of the input wakes the loop.</summary>
internal sealed class HandshakePins : IHandshakePins
{
    private readonly GpioPin _output;
    private readonly GpioPin _input;

    public HandshakePins(int outputPin, int inputPin)
    {
        var pins = new GpioController();
        _output = pins.OpenPin(outputPin, PinMode.Output);
        SetOutput(false);
        _input = pins.OpenPin(inputPin, PinMode.InputPullUp);
        _input.ValueChanged += (_, _) => EventLoop.Wake();
    }

    public bool IsInputAsserted => _input.Read() == PinValue.Low;

    public void SetOutput(bool asserted) => _output.Write(asserted ? PinValue.Low : PinValue.High);
}
