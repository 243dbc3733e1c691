using WirelessHart.Device;
using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.Protocol;

namespace WirelessHart.Tests.Device;

[TestClass]
public sealed class SlowSensorTests
{
    private const int Malfunction = 0x80;

    private readonly DirectRig _rig = new(new Instrument { Plain = true });
    private readonly SlowSensor _sensor;
    private readonly DeviceVariable _quick = new(Quantity.Length, Unit.Metre, 0, 10, () => 1);
    private int _starts;
    private bool _busFails;

    public SlowSensorTests()
    {
        _sensor = new SlowSensor(() => _starts += _busFails ? throw new IOException() : 1);
        var slow = new DeviceVariable(Quantity.Length, Unit.Metre, 0, 10, _sensor.Reader)
        {
            AcquisitionPeriod = 10 * Time.Second,
        };
        _rig.Start(new FieldDevice(new DeviceIdentity(1, 2, 3), [slow, _quick], _sensor));
    }

    [TestMethod]
    public void AReadingIsAwaitedThenShownWithItsQuality()
    {
        Expect(8, "NaN 30", 0);
        Supply(4, poor: true);
        Expect(0, "4.0 40", 0);
        Supply(5, poor: false);
        Expect(0, "5.0 C0", 0);
        _rig.WaitSeconds(25);
        Assert.AreEqual(3, _starts);
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void ASilentSensorFailsAndRecovers(bool everAnswered)
    {
        if (everAnswered)
        {
            Supply(4, poor: false);
        }

        _rig.WaitSeconds(29);
        Expect(everAnswered ? 0 : 8, everAnswered ? "4.0 C0" : "NaN 30", 0);
        _rig.WaitSeconds(2);
        Expect(8, "NaN 00", Malfunction);
        Supply(6, poor: false);
        Expect(0, "6.0 C0", 0);
    }

    [TestMethod]
    public void ADriverThatThrowsHasAFailedSensor()
    {
        _busFails = true;
        _rig.WaitSeconds(11);
        Expect(8, "NaN 00", Malfunction);
    }

    [TestMethod]
    public void AnyVariableCanBeMarkedPoor()
    {
        _quick.IsPoor = true;
        _rig.Read(9, "01", "?? 01 45 2D 1.0 40 ??*4");
        _quick.IsPoor = false;
        _rig.Read(9, "01", "?? 01 45 2D 1.0 C0 ??*4");
    }

    [TestMethod]
    public void ASensorThatIsNotWiredUpSaysSo()
    {
        Assert.ThrowsExactly<InvalidOperationException>(() => new SlowSensor().Supply(1));
        Assert.ThrowsExactly<ArgumentException>(() => new FieldDevice(
            new DeviceIdentity(1, 2, 3), [new(Quantity.Length, Unit.Metre, 0, 10, () => 1)], new SlowSensor()));
    }

    private void Supply(float value, bool poor)
    {
        _sensor.Supply(value, poor);
        _rig.Wait(0);
    }

    private void Expect(int code, string reading, int status)
    {
        _rig.Expect(9, "00", code, $"?? 00 45 2D {reading} ??*4");
        _rig.AssertStatus(Malfunction, status);
    }
}
