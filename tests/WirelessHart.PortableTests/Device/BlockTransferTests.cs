using WirelessHart.Device;
using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;

namespace WirelessHart.PortableTests.Device;

/// <summary>Commands 111 and 112. The device's starting count is its time in milliseconds, at first 03E8.</summary>
[TestClass]
public class BlockTransferTests
{
    private const string Ten = "00 01 02 03 04 05 06 07 08 09";

    [TestMethod]
    public void ABlockIsReadInSegmentsAndAnyCanBeReadAgain()
    {
        DirectRig rig = new Ports().Rig;
        rig.Read(111, "06 01 08 1234", "06 01 08 1234 03E8");
        Assert.AreEqual(0x08, (int)rig.Ask(48, [])[13]);
        rig.Read(112, "06 00 00 1234 03E8", "06 00 08 1234 03E8 00 01 02 03 04 05 06 07");
        rig.Read(112, "06 00 00 1234 03F0", "06 03 02 1234 03F0 08 09");
        rig.Read(112, "06 00 00 1234 03E8", "06 00 08 1234 03E8 00 01 02 03 04 05 06 07");
        rig.Refuse(112, "06 00 00 1234 03F3", 2);
        rig.Refuse(112, "06 03 00 1234 03E8", 2);
        rig.Refuse(112, "06 00 00 1235 03E8", 9);
        rig.Read(111, "06 03 08 1234", "06 04 08 1234 03E8");
        rig.Refuse(112, "06 00 00 1234 03E8", 9);
        Assert.AreEqual(0, (int)rig.Ask(48, [])[13]);
    }

    [TestMethod]
    public void ABlockThatIsWrittenTakesEffectOnceAndOnlyWhenWhole()
    {
        var ports = new Ports();
        DirectRig rig = ports.Rig;
        rig.Read(111, "03 01 08 FFFE", "03 01 08 FFFE 03E8");
        rig.Read(112, "03 03 02 0002 03E8 0E 0F", "03 00 00 FFFE 03E8");
        rig.Read(112, "03 00 04 FFFE 03E8 0A 0B 0C 0D", "03 00 00 0002 03E8");
        rig.Read(112, "03 00 04 FFFE 03E8 0A 0B 0C 0D", "03 00 00 0002 03E8");
        rig.Refuse(112, "03 03 02 0002 03E9 EE EE", 9);
        rig.Refuse(112, "03 03 02 0002 03E8 0E", 5);
        rig.Read(112, "03 03 02 0002 03E8 0E 0F", "03 03 00 0004 03E8");
        rig.Refuse(111, "03 03 08 0002", 9);
        Assert.AreEqual("", ports.Taken);

        rig.Read(111, "03 03 08 0004", "03 04 08 0004 03E8");
        rig.Read(111, "03 03 08 0004", "03 04 08 0004 03E8");
        Assert.AreEqual("0A0B0C0D0E0F;", ports.Taken);
        Assert.AreEqual(1, rig.ChangeCounter());
    }

    [TestMethod]
    public void WritesRespectProtectionLocksAndTheLimit()
    {
        var ports = new Ports();
        DirectRig rig = ports.Rig;
        rig.Read(111, "03 01 20 0000", "03 01 20 0000 03E8");
        rig.Refuse(112, "03 03 11 0000 03E8 00*17", 3);
        rig.Read(112, "03 03 01 0000 03E8 01", "03 03 00 0001 03E8");
        rig.Device.WriteProtected = true;
        rig.Refuse(111, "03 03 20 0001", 7);
        rig.Refuse(111, "03 01 20 0000", 7);
        rig.Device.WriteProtected = false;
        rig.Write(71, "01");
        rig.Source = 5;
        rig.Refuse(111, "03 01 20 0000", 16);
        rig.Read(111, "06 01 20 0000", "06 01 20 0000 ??*2");
        Assert.AreEqual("", ports.Taken);
    }

    [TestMethod]
    public void OnePortIsOpenAtATimeUntilItsMasterFallsSilent()
    {
        DirectRig rig = new Ports().Rig;
        rig.Refuse(111, "09 01 08 0000", 9);
        rig.Refuse(111, "06 04 08 0000", 2);
        rig.Refuse(111, "06 01 07 0000", 12);
        rig.Expect(111, "06 01 F0 0000", 8, "06 01 51 0000 ??*2");
        rig.Source = 5;
        rig.Refuse(111, "06 01 08 0000", 10);
        rig.Refuse(111, "03 01 08 0000", 11);
        Assert.AreEqual(250, rig.Asked[3]);
        rig.WaitSeconds(180);
        Assert.AreEqual(0, rig.Asked[3]);
        rig.Read(111, "06 01 08 0000", "06 01 08 0000 ??*2");
    }

    [TestMethod]
    public void ATransferRequestIsAnsweredOnTheBlockTransferTimetable()
    {
        DirectRig rig = new Ports().Rig;
        rig.Read(111, "06 01 08 1234", "06 01 08 1234 03E8");
        rig.Source = Nickname.Gateway;
        rig.Deliver(0, Layout.Request(112, Layout.Parse("06 00 00 1234 03E8")));

        Assert.AreEqual(0, rig.Reply.Length);
        Assert.AreEqual(2, rig.CountPackets(10));
        Layout.AssertMatch("03 ??*2 0070 0A 00 06 03 02 1234 03F0 08 09", rig.Packet(1), "the second segment");
        Assert.IsTrue((long)rig.PacketTimes[1]! - (long)rig.PacketTimes[0]! >= 250 * Time.Millisecond);
    }

    [TestMethod]
    public void ASourceThatHasChangedOrThrowsFailsTheTransfer()
    {
        DirectRig rig = new Ports().Rig;
        rig.Read(111, "07 01 08 0000", "07 01 08 0000 03E8");
        rig.Read(112, "07 00 00 0000 03E8", "07 00 08 0000 03E8 ??*8");
        rig.Refuse(112, "07 00 00 0000 03F0", 6);
        rig.Refuse(111, "05 01 08 0001", 6);
    }

    [TestMethod]
    public void ALogKeepsItsLatestReadings()
    {
        var ports = new Ports();
        for (int reading = 1; reading <= 3; reading++)
        {
            ports.Log.Add(reading);
            ports.Rig.WaitSeconds(1);
        }

        Layout.AssertMatch("00000002 2.0 00000003 3.0", ports.Log.ToBlock(), "the log");
    }

    private sealed class Ports
    {
        public readonly DirectRig Rig = new(new Instrument { Plain = true });
        public readonly DataLog Log = new(2);

        public string Taken = "";

        public Ports()
        {
            BlockTransfer blocks = new BlockTransfer()
                .Offer(5, () => throw new System.InvalidOperationException())
                .Offer(6, () => Layout.Parse(Ten))
                .Offer(7, () => 100, (position, _, _, _) => position == 0)
                .Accept(3, 16, block => (Taken += Layout.Format(block) + ";").Length > 0);
            var variable = new DeviceVariable(Quantity.Temperature, Unit.Celsius, -50, 150, () => 20);
            Rig.Start(new FieldDevice(new DeviceIdentity(0x00F9, 0xF982, 0x123456), [variable], blocks, Log));
        }
    }
}
