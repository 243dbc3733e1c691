using WirelessHart.Device;
using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.Protocol;

namespace WirelessHart.PortableTests.Device;

/// <summary>Frames are shown from the delimiter to the last data byte.</summary>
[TestClass]
public class MaintenancePortTests
{
    private const string Identity = "FE F982 ??*6 123456 ??*10";

    [TestMethod]
    public void TheInstrumentIsFoundInEveryWay()
    {
        var rig = new DirectRig();
        Feed(rig, Layout.Parse("00 FF FF 02 00 00 00 02"));
        WiredFrame.AssertMatch("06 00 00 18 00 20 " + Identity, rig.Instrument.Line.Take());
        rig.Wire("82 8000000000 0B 06 201494820820", "86 8000000000 0B 18 00 20 " + Identity);
        rig.Wire("82 0000000000 15 20 54616E6B 00*28", "86 0000000000 15 18 00 00 " + Identity);
        rig.Wire("82 8000000000 49 00", "");
        rig.Instrument.Locator.Arm();
        rig.Wire("82 8000000000 49 00", "86 8000000000 49 18 00 00 " + Identity);
        rig.Write(6, "05 01");
        rig.Wire("02 85 00 00", "06 85 00 18 00 40 " + Identity);
        rig.Write(59, "07");
        Layout.AssertMatch("FF*7 06 ??*28", rig.Wire("02 85 00 00"), "preambles");
    }

    [TestMethod]
    [DataRow("02 01 00 00")]
    [DataRow("02 00 01 00")]
    [DataRow("82 B982123457 00 00")]
    [DataRow("82 8000000000 00 00")]
    [DataRow("82 8000000000 0B 06 201494820821")]
    [DataRow("A2 B982123456 00 00 00")]
    [DataRow("86 B982123456 00 02 0000")]
    public void FramesForOthersGetNoAnswer(string frame)
    {
        var rig = new DirectRig();
        rig.Wire(frame, "");
        rig.Wire("82 B982123456 5F 00", "86 B982123456 5F 08 00 20 ??*2 0000 0000");
    }

    [TestMethod]
    public void ExtendedCommandsCarryTheirNumber()
    {
        var rig = new DirectRig();
        rig.Wire("82 B982123456 1F 05 0201 4445 00", "86 B982123456 1F 07 00 60 0201 4445 00");
        rig.Wire("82 B982123456 1F 02 0201", "86 B982123456 1F 04 05 40 0201");
        rig.Wire("82 B982123456 1F 02 001F", "86 B982123456 1F 04 14 40 001F");
        rig.Wire("82 B982123456 1F 01 02", "86 B982123456 1F 02 05 40");
        rig.Wire("82 B982123456 6F FF 00*255", "86 B982123456 6F 02 40 40");
    }

    [TestMethod]
    public void WirelessCommandsGoToTheMote()
    {
        var rig = new DirectRig();
        rig.Wire("82 B982123456 1F 04 0305 04CD", "");
        Layout.AssertMatch("0305 02 04CD", rig.Forwarded, "773");
        rig.Device.Liaison.OnForwarded(Layout.Parse("0305 03 00 04CD"), 0, 6);
        WiredFrame.AssertMatch("86 B982123456 1F 06 00 20 0305 04CD", rig.Instrument.Line.Take());
        rig.Wire("82 B982123456 1F 02 0301", "");
        rig.Wait(250 * Time.Millisecond);
        WiredFrame.AssertMatch("86 B982123456 1F 04 20 00 0301", rig.Instrument.Line.Take());
    }

    [TestMethod]
    public void CommunicationErrorsAreReportedAndChangeNothing()
    {
        var rig = new DirectRig();
        byte[] frame = WiredFrame.Build("82 B982123456 13 03 000001");
        FeedWithError(rig, frame, 14);
        WiredFrame.AssertMatch("86 B982123456 13 02 C0 20", rig.Instrument.Line.Take());
        FeedWithError(rig, frame, 12);
        WiredFrame.AssertMatch("", rig.Instrument.Line.Take());
        frame[14] ^= 1;
        Feed(rig, frame);
        WiredFrame.AssertMatch("86 B982123456 13 02 88 20", rig.Instrument.Line.Take());
        rig.Read(16, "000000");
    }

    [TestMethod]
    public void AGapAbandonsAFrameAndTheCarrierCoversTheResponse()
    {
        var rig = new DirectRig();
        Feed(rig, Layout.Parse("FF*5 82 B982123456 13 20"));
        rig.WaitSeconds(1);
        foreach (byte character in WiredFrame.Build("82 B982123456 07 00"))
        {
            rig.Wait(9167);
            Feed(rig, [character]);
        }

        Assert.AreEqual(18, rig.Instrument.Line.Take().Length);
        rig.Wait(18 * 9167);
        Assert.IsTrue(rig.Instrument.Carrier);
        rig.Wait(9167);
        Assert.IsFalse(rig.Instrument.Carrier);
    }

    [TestMethod]
    public void BurstsOnTheWireAlternateBetweenTheMasters()
    {
        var rig = new DirectRig();
        rig.Write(108, "01");
        rig.Read(109, "01", "01 00");
        WiredFrame.AssertMatch("81 F982123456 01 07 00 60 20 25.0", rig.Instrument.Line.Take());
        rig.Wait(300 * Time.Millisecond);
        WiredFrame.AssertMatch("81 7982123456 01 07 00 60 20 25.0", rig.Instrument.Line.Take());
        rig.Wire("82 B982123456 07 00", "86 F982123456 07 04 00 40 0001");
        rig.Wire("82 B982123456 6D 01 00", "86 B982123456 6D 04 00 40 0000");
        rig.WaitSeconds(2);
        WiredFrame.AssertMatch("", rig.Instrument.Line.Take());
    }

    [TestMethod]
    public void WithoutAPortNothingIsPublishedOnTheWire()
    {
        var rig = new DirectRig(new Instrument { Plain = true });
        rig.Refuse(109, "01 00", 2);
        rig.Refuse(118, "00 03", 2);
    }

    private static void Feed(DirectRig rig, byte[] bytes) =>
        rig.Instrument.Port.OnBytes(bytes, 0, bytes.Length, rig.Now);

    private static void FeedWithError(DirectRig rig, byte[] frame, int at)
    {
        rig.Instrument.Port.OnBytes(frame, 0, at, rig.Now);
        rig.Instrument.Port.OnLineError(LineErrors.Parity);
        rig.Instrument.Port.OnBytes(frame, at, frame.Length - at, rig.Now);
    }
}
