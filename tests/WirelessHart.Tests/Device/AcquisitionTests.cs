using WirelessHart.Device;
using WirelessHart.Device.Core;
using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.Protocol;

namespace WirelessHart.Tests.Device;

/// <summary>When a sensor is read, and when something else stands in for it.</summary>
[TestClass]
public class AcquisitionTests
{
    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void ASensorIsReadOnceInItsAcquisitionPeriod(bool watched)
    {
        int reads = 0;
        DeviceVariable slow = new(Quantity.Mass, Unit.Gram, 0, 99, () => ++reads)
        {
            AcquisitionPeriod = 60 * Time.Second,
        };
        var device = new FieldDevice(
            new DeviceIdentity(1, 2, 3), [slow, new(Quantity.Mass, Unit.Gram, 0, 9, () => 1)],
            new AnalogOutputs(new AnalogOutput(_ => { })));
        device.PublishEvery(8 * Time.Second);
        var rig = new DirectRig();
        rig.Start(device);
        if (watched)
        {
            rig.Write(117, "00 4s 3600s 2s");
            rig.Write(118, "00 02");
        }

        reads = 0;
        Assert.AreEqual(75, rig.CountPackets(600));
        Assert.AreEqual(10, reads);

        // The time stamp is the reading's, and a calibration takes a new one.
        rig.WaitSeconds(20);
        rig.Read(9, "00", "?? 00 47 3C 10.0 C0 599s");
        rig.Write(36, "");
        Assert.AreEqual(11, reads);
    }

    [TestMethod]
    [DataRow(30, float.NaN, "NaN 00")]
    [DataRow(3 * 86400, 40, "40.0 C0")]
    [DataRow(600, 40, "40.0 C0")]
    [DataRow(580, 40, "25.0 C0")]
    public void ASynchronousSampleSoonGivesWayToTheLiveValue(int seconds, float temperature, string expected)
    {
        var rig = new DirectRig();
        rig.Ask(89, Layout.Parse("01 01017E 0s 0000"));
        rig.Write(97, "00 90 00 FFFF 01017E 5s");
        rig.WaitSeconds(10);
        rig.Instrument.Temperature = temperature;
        rig.WaitSeconds(seconds);
        Layout.AssertMatch($"?? ?? 00 40 20 {expected} ??*4", rig.Ask(9, [0]), "command 9");
    }

    [TestMethod]
    [DataRow(true, 7)]
    [DataRow(false, 2)]
    public void WriteProtectionOrALockEndsForcing(bool protect, int refusal)
    {
        var rig = new DirectRig();
        rig.Write(79, "00 01 20 70.0 C0");
        rig.Write(79, "03 01 07 2.0 C0");
        rig.Expect(1, "", 8, "20 70.0");
        rig.Device.WriteProtected = protect;
        rig.Write(71, protect ? "00" : "01");
        rig.Read(33, "00 03", "00 20 25.0 03 07 2.0");
        rig.Read(48, protect ? "00*14" : "00*8 80 00*5");
        rig.Refuse(79, "00 01 20 70.0 C0", refusal);
    }

    [TestMethod]
    public void ASensorThatIsDeadFromTheStartShowsInTheFirstResponse()
    {
        var rig = new DirectRig(new Instrument { Plain = true, Temperature = float.NaN });
        rig.Ask(0, []);
        rig.AssertStatus(0x80, 0x80);
    }

    [TestMethod]
    public void AParkedLoopCurrentIsHealthyAndAFixedOneIsNot()
    {
        var rig = new DirectRig();
        DeviceStatus status = rig.Device.Core.Status;
        rig.Write(6, "01 00");
        rig.AssertStatus(0x08, 0x08);
        Assert.AreEqual(0, status.Extended);
        rig.Write(6, "00 01");
        Assert.AreEqual(0, rig.Reply[1]);
        rig.Write(40, "12.0");
        Assert.AreEqual(0x20, status.Extended);
    }
}
