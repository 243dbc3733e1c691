using WirelessHart.PortableTests.Device.Rigs;

namespace WirelessHart.Tests.Device;

[TestClass]
public class BurstSettingTests
{
    [TestMethod]
    public void TheOneByteCommand109SwitchesOnlyTheWire()
    {
        var rig = new DirectRig();
        rig.Write(103, "00 4s 4s");
        rig.Write(109, "02 00");
        foreach ((string request, string control) in new[] { ("01", "03"), ("00", "02") })
        {
            rig.Read(109, request, request + " 00");
            rig.Read(105, "00", control + " ??*28");
            Assert.AreEqual(2, rig.CountPackets(8));
        }
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void AShorterPeriodHoldsAtOnce(bool standalone)
    {
        var rig = new MeshRig(new Instrument { Plain = true }, standalone);
        rig.Write(103, "00 600s 600s");
        rig.Write(109, "02 00");
        rig.WaitSeconds(100);
        rig.Write(103, "00 4s 4s");
        int before = rig.Mote.Publications.Count;
        rig.WaitSeconds(40);
        Assert.IsInRange(8, 14, rig.Mote.Publications.Count - before);
    }

    [TestMethod]
    public void TheWireAllowsNoPeriodBelowHalfASecond()
    {
        var rig = new DirectRig();
        rig.Write(103, "00 0.1s 0.25s");
        rig.Expect(109, "01 00", 8, "01 00");
        rig.Expect(103, "00 0.1s 0.25s", 8, "00 0.5s 0.5s");
        rig.Read(105, "00", "01 ??*13 0.1s 0.25s ??*7");
        rig.Write(117, "00 0.1s 60s 0.1s");
        rig.Expect(118, "00 01", 8, "00 01");
        rig.Expect(117, "00 0.1s 60s 0.1s", 8, "00 0.5s 60s 0.1s");
        rig.Write(109, "02 00");
        Assert.AreEqual(100, rig.Asked[0]);
    }

    [TestMethod]
    public void EventsOnTheWireNeedABurstMessageThere()
    {
        var rig = new DirectRig();
        rig.Write(109, "02 00");
        rig.Refuse(118, "00 01", 2);
        rig.Refuse(118, "00 03", 2);
        rig.Write(109, "01 01");
        rig.Write(118, "00 01");
    }

    [TestMethod]
    public void TheVariablesAfterAnUnusedSlotArePublished()
    {
        var rig = new DirectRig();
        rig.Write(108, "0021 00");
        rig.Write(107, "00 FA 01 FA*5 00");
        rig.Write(109, "02 00");
        Layout.AssertMatch("00 ??*2 00211300 0020 25.0 FAFA NaN 010C 100.0", rig.Packet(0), "burst");
    }
}
