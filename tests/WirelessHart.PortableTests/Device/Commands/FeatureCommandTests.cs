using WirelessHart.Device;
using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.Protocol;

namespace WirelessHart.PortableTests.Device.Commands;

[TestClass]
public class FeatureCommandTests
{
    [TestMethod]
    public void ABurstMessageIsConfigured()
    {
        Rig rig = CommandRig.Start();
        rig.Read(105, "02", "00 1F F6 FA*7 02 03 0009 60s 3600s 00 00 FA NaN");
        rig.Write(107, "01 00 F4 FA*5 01");
        rig.Write(108, "0021 01");
        rig.Write(103, "01 16s 90s");
        rig.Write(104, "01 01 41 07 0.5");
        rig.Write(109, "02 01");
        rig.Read(105, "01", "02 1F 0100F4 FA*5 01 03 0021 16s 90s 01 41 07 0.5");
        rig.Expect(108, "0001 01", 8, "0001 01");
        rig.Read(105, "01", "??*22 00 00 FA NaN");
        rig.Expect(104, "01 02 00 21 50.0", 8, "01 02 40 21 50.0");
        rig.Write(109, "00 01");
        rig.Expect(103, "00 3s 2s", 8, "00 4s 4s");
        rig.Expect(103, "00 0s 40s", 8, "00 0.1s 60s");
        rig.Expect(103, "00 61s FFFFFFFF", 8, "00 61s 3600s");
        rig.Refuse(103, "03 8s 8s", 9);
        rig.Refuse(104, "00 05 40 20 1.0", 13);
        rig.Refuse(104, "00 01 40 07 1.0", 12);
        rig.Refuse(104, "00 01 41 07 1.0", 11);
        rig.Refuse(104, "00 01 40 20 -1.0", 4);
        rig.Refuse(105, "03", 9);
        rig.Refuse(107, "09 FA*7 00", 2);
        rig.Refuse(107, "FA*8 00", 2);
        rig.Refuse(107, "00*5", 5);
        rig.Refuse(108, "0000 00", 2);
        rig.Refuse(108, "0001", 5);
        rig.Refuse(109, "04 00", 2);
        rig.Refuse(109, "02 03", 2);
    }

    [TestMethod]
    public void OlderMastersConfigureMessageZero()
    {
        Rig rig = CommandRig.Start();
        rig.Write(104, "00 03 40 20 5.0");
        rig.Read(107, "01 02", "01 02 FA*6 00");
        rig.Write(108, "03");
        rig.Refuse(109, "02", 5);
        rig.Read(109, "00", "00 00");
        rig.Read(105, "00 03 0102 FA*6 00 03 0003 60s 3600s 00 00 FA NaN");
    }

    [TestMethod]
    public void EventsAreConfigured()
    {
        Rig rig = CommandRig.Start();
        rig.Read(116, "00 00 01 00*6", "00 00 01 00*13");
        rig.Expect(117, "00 20s 10s 0.05s", 8, "00 32s 32s 0.1s");
        rig.Write(117, "00 32s 600s 0s");
        rig.Write(118, "00 02");
        rig.Read(115, "00", "00 01 02 FFFFFFFF 32s 600s 0s 00 01 00*13");
        rig.Read(119, "00", "00 FFFFFFFF 0004 40 00*7");
        rig.Write(118, "00 00");
        rig.Refuse(115, "01", 2);
        rig.Refuse(116, "00*8", 5);
        rig.Refuse(117, "01 8s 8s 0s", 9);
        rig.Refuse(118, "00 04", 2);
        rig.Refuse(119, "00*14", 5);
    }

    [TestMethod]
    public void ATrendIsConfiguredAndFilled()
    {
        Rig rig = CommandRig.Start();
        rig.Expect(93, "01", 8, "01 FA 00 FA 010100 0s 60s 7FA0000030*12");
        rig.Expect(92, "01 01 F6 0.5s", 8, "01 01 F6 1s");
        rig.Write(92, "01 01 01 100s");
        rig.Read(91, "01", "01 02 01 01 100s");
        rig.WaitSeconds(110);
        rig.Instrument.Pressure = 200;
        rig.WaitSeconds(100);
        rig.Write(53, "01 07");
        rig.Write(92, "01 00 01 100s");
        rig.Expect(93, "01", 8, "01 01 41 07 ??*7 100s 2.0 C0 1.0 C0 7FA0000030*10");
        rig.Refuse(91, "02", 11);
        rig.Refuse(92, "00 04 00 1s", 2);
        rig.Refuse(92, "00 01 00 0DBBA001", 3);
        rig.Refuse(92, "00 01 00 0s", 4);
        rig.Refuse(92, "00 01 09 1s", 17);
    }

    [TestMethod]
    public void ActionsRunAtTheirTime()
    {
        Rig rig = CommandRig.Start();
        rig.Read(89, "01 01017E 0s 0000", "01 01017E 0s");
        rig.Write(99, "00 0013 03 ABCDEF");
        rig.Read(98, "00", "00 0013 03 ABCDEF");
        rig.Write(97, "00 91 FB 0013 01017E 200s");
        rig.Expect(97, "01 80 01 FFFF 000000 0061A801", 8, "01 80 01 FFFF 000000 200s");
        rig.Read(16, "000000");
        rig.WaitSeconds(210);
        rig.Read(16, "ABCDEF");
        rig.Read(96, "00", "00 02 11 FB 0013 01017E 200s");
        rig.Instrument.Pressure = 200;
        byte[] sample = rig.Ask(9, [1]);
        Layout.AssertMatch("00 00 01410C 100.0 C0 ??*4", sample, "the sample");

        // A board takes the sample at its next tick.
        long late = Time.FromHart(Bytes.Read(sample, 10, 4)) - (200 * Time.Second);
        Assert.IsTrue(late is >= 0 and < 20 * Time.Millisecond);
        rig.Read(9, "01", "00 01410C 200.0 C0 ??*4");
        rig.Refuse(96, "02", 2);
        rig.Refuse(97, "00 82 00 FFFF 01017E 0s", 9);
        rig.Refuse(97, "00 90 00 FFFF 00017E 0s", 10);
        rig.Refuse(97, "00 90 00 FFFF 01017E A4CB8000", 11);
        rig.Refuse(97, "00 90 09 FFFF 01017E 0s", 12);
        rig.Refuse(97, "00 91 FB 006F 01017E 0s", 13);
        rig.Refuse(99, "00 0013 03 00", 5);
        rig.Refuse(99, "00 0013 01 00", 10);
        rig.Refuse(99, "00 0061 00", 13);
    }

    [TestMethod]
    public void CatchingIsConfigured()
    {
        Rig rig = CommandRig.Start();
        rig.Read(114, "03", "03 00*8 NaN 0000");
        rig.Write(113, "03 01 264E0000D2 1F 08 30.0 0009");
        rig.Read(114, "03", "03 01 264E0000D2 09 08 30.0 0009");
        rig.Read(113, "03 02 00*5 03 04 5.0", "03 02 00*5 03 04 5.0 0003");
        rig.Refuse(113, "03 03 00*5 03 01 5.0", 10);
        rig.Refuse(113, "03 02 00*5 03 05 5.0", 11);
        rig.Refuse(113, "03 02 00*5 30 01 5.0", 12);
        rig.Refuse(113, "03 02 00*5 1F 01 5.0 00", 5);
        rig.Refuse(114, "09", 17);
        rig.Refuse(114, "00", 19);
    }

    [TestMethod]
    public void StatusIsCondensedByItsMap()
    {
        Rig rig = CommandRig.Start();
        rig.Read(523, "48 08", "48 08 35 33 44 03");
        rig.Expect(523, "09 01", 8, "08 02 10");
        rig.Expect(523, "FF FF", 8, "76 02 66");
        rig.Expect(523, "00 D0", 8, "00 78 ??*60");
        rig.Instrument.Device.Report(StatusBit.DeviceSpecific, true);
        rig.Instrument.Device.Report(StatusBit.DeviceSpecific + 1, true);
        rig.Read(48, "03 00*5 01 00*7");
        rig.Write(524, "08 02 54");
        rig.Read(48, "03 00*5 20 00*7");
        rig.Write(524, "08 02 53");
        rig.Read(0, "??*16 08 ??*5");
        rig.Refuse(524, "08 02 20", 2);
        rig.Refuse(524, "08 04 00", 5);
        rig.Refuse(524, "09 02 00", 9);
        rig.Expect(524, "76 04 1111", 8, "76 02 11");
        rig.Write(525, "");
        rig.Read(48, "03 00*5 01 00*7");
    }

    [TestMethod]
    public void SimulatedStatusReplacesTheTrueOne()
    {
        Rig rig = CommandRig.Start();
        rig.Refuse(527, "4C 01", 16);
        rig.Refuse(526, "02", 2);
        rig.Write(526, "01");
        rig.Instrument.Device.Report(StatusBit.WatchdogReset, true);
        rig.Write(527, "4C 01");
        rig.Write(527, "00 01");
        rig.Read(48, "00*6 10 00 10 01 00*4");
        rig.AssertStatus(0x11, 0x11);
        rig.Refuse(527, "50 00", 16);
        rig.Refuse(527, "3B 01", 16);
        rig.Refuse(527, "78 01", 2);
        rig.Write(526, "00");
        rig.Read(48, "00*6 08 00 08 00*5");
        rig.AssertStatus(0x01, 0);
    }
}
