using System.Device.Adc;
using System.Device.Gpio;
using WirelessHart.Esp32;
using WirelessHart.Esp32.Ports;

namespace WirelessHart.Tests.Firmware;

/// <summary>The ESP32's end of the wake lines, by the rules of docs/radio-link.md, and its battery check.</summary>
[TestClass]
[DoNotParallelize]
public sealed class BoardPortTests
{
    private readonly RadioWakeLines _lines = new(new SerialLine(), Settings.AwakePin, Settings.RadioWakePin);

    private static GpioPin Awake => GpioController.Pins[Settings.AwakePin];

    private static GpioPin Wake => GpioController.Pins[Settings.RadioWakePin];

    [TestMethod]
    public void WithTwoWiresOrAModuleThatKnowsNoWakeLinesItStaysAwake()
    {
        Assert.IsFalse(_lines.CanWake());
        AssertStaysAwake();
    }

    [TestMethod]
    public void ItSleepsOnlyWhileTheModuleHasNothingToSay()
    {
        Wake.Driven = PinValue.Low;
        Assert.IsTrue(_lines.TryBeginSleep());
        Assert.AreEqual((PinValue.Low, PinMode.InputPullDown), (Awake.Driven, Wake.Mode));

        Wake.Driven = PinValue.High;
        _lines.EndSleep();
        AssertStaysAwake();

        (Wake.Driven, _lines.Line.HasInput) = (PinValue.Low, true);
        AssertStaysAwake();
    }

    [TestMethod]
    public void AModuleThatBeginsAsTheLineFallsIsHeard()
    {
        Wake.Driven = PinValue.Low;
        Awake.Written = () => Wake.Driven = PinValue.High;
        AssertStaysAwake();
    }

    [TestMethod]
    public void AWriteWaitsForTheModulesCrystal()
    {
        long woke = EventLoop.Now;
        _lines.EndSleep();
        _lines.Write([1], 0, 1);
        Assert.IsInRange(2000, 2100, _lines.Line.WrittenAt - woke);
    }

    // Half of 2.95, 3.05 and 3.15 V gives these readings.
    [TestMethod]
    public void TheSupplyIsLowBelowThreeVoltsUntilItHasRecovered()
    {
        var supply = new Supply(7);
        foreach ((int reading, bool low) in new[] { (1716, false), (1654, true), (1716, true), (1778, false) })
        {
            AdcChannel.Value = reading;
            Assert.AreEqual(low, supply.IsLow(), $"{supply.ReadMillivolts()} mV");
        }

        AdcChannel.Value = 0;
        Assert.IsFalse(new Supply(Settings.NoPin).IsLow());
    }

    private void AssertStaysAwake()
    {
        Assert.IsFalse(_lines.TryBeginSleep());
        Assert.AreEqual(PinValue.High, Awake.Driven);
    }
}
