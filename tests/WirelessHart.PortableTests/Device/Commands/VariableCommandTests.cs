using WirelessHart.PortableTests.Device.Rigs;

namespace WirelessHart.PortableTests.Device.Commands;

[TestClass]
public class VariableCommandTests
{
    [TestMethod]
    public void UnitsConvertTheValueItsLimitsAndItsRange()
    {
        Rig rig = CommandRig.Start();
        rig.Write(44, "21");
        rig.Read(1, "21 77.0");
        rig.Write(49, "010203");
        rig.Read(14, "010203 21 302.0 -58.0 ~3.6");
        rig.Read(15, "00 00 21 302.0 -58.0 0.0 00 FA 00");
        rig.Refuse(44, "07", 2);
        rig.Write(53, "01 06");
        rig.Write(56, "01 ABCDEF");
        rig.Write(55, "01 2.5");
        rig.Read(33, "01", "0106 ~14.5038");
        rig.Read(54, "01", "01 ABCDEF 06 ~145.038 0.0 2.5 ~1.45038 41 FA 1s 00");
        rig.Read(54, "03", "03 000000 07 10.0 0.0 0.0 ~0.1 41 FA FFFFFFFF 01");
        rig.Refuse(53, "04 06", 11);
        rig.Refuse(53, "01 20", 12);
        rig.Refuse(54, "04", 2);
        rig.Refuse(55, "04 1.0", 2);
        rig.Refuse(56, "F4 000000", 2);
        rig.Refuse(34, "-1.0", 4);
        rig.Refuse(34, "NaN", 3);
        rig.Write(522, "02 68");
        rig.Refuse(522, "01 68", 6);
        rig.Read(8, "40 41 68 41");
    }

    [TestMethod]
    public void TheRangeAndTransferFunctionGiveThePercentage()
    {
        Rig rig = CommandRig.Start();
        rig.Write(35, "21 212.0 32.0");
        rig.Read(1, "20 25.0");
        rig.Read(2, "8.0 25.0");
        rig.Write(47, "01");
        rig.Read(2, "12.0 50.0");
        rig.Write(47, "02");
        rig.Read(2, "6.0 12.5");
        rig.Write(47, "05");
        rig.Read(2, "5.0 6.25");
        rig.Refuse(47, "04", 2);
        rig.Write(47, "00");
        rig.Write(35, "20 0.0 100.0");
        rig.Read(2, "16.0 75.0");
        rig.Refuse(35, "20 100.0 151.0", 9);
        rig.Refuse(35, "20 100.0 -51.0", 10);
        rig.Refuse(35, "20 151.0 0.0", 11);
        rig.Refuse(35, "20 -51.0 0.0", 12);
        rig.Refuse(35, "20 151.0 -51.0", 13);
        rig.Refuse(35, "07 1.0 0.0", 18);
        rig.Refuse(35, "20 5.0 5.0", 29);
        rig.Read(2, "16.0 75.0");
        rig.Expect(35, "20 1.0 0.0", 14, "20 1.0 0.0");
    }

    [TestMethod]
    public void TheAppliedProcessSetsTheRange()
    {
        Rig rig = CommandRig.Start();
        rig.Write(36, "");
        rig.Write(37, "");
        rig.Read(15, "0000 20 100.0 25.0 ??*7");
        rig.Refuse(36, "", 29);
        rig.Instrument.Temperature = 100;
        rig.Expect(37, "", 14, "");
        rig.Instrument.Temperature = 149;
        rig.Refuse(37, "", 9);
        rig.Instrument.Temperature = -60;
        rig.Refuse(36, "", 10);
        rig.Read(15, "0000 20 150.0 100.0 ??*7");
    }

    [TestMethod]
    public void VariablesAreAssigned()
    {
        Rig rig = CommandRig.Start();
        rig.Read(51, "01", "01 01 02 03");
        rig.Read(15, "0000 0C 1000.0 0.0 ??*7");
        rig.Write(51, "02 00 FA FA");
        rig.Read(3, "~7.2 18 10.0 20 25.0");
        rig.Refuse(51, "F6 00 00 00", 2);
        rig.Refuse(51, "FA", 2);
        rig.Refuse(51, "00 FA 01 FA", 2);
        rig.Read(50, "02 00 FA FA");
    }

    [TestMethod]
    public void ZeroAndTrimCorrectTheReadings()
    {
        Rig rig = CommandRig.Start();
        Instrument sensors = rig.Instrument;
        rig.Read(81, "01", "01 03 0C 0.0 990.0 10.0 1000.0 10.0");
        rig.Read(81, "02", "02 00 FA NaN*5");
        rig.Read(80, "02", "02 18 NaN*2");
        rig.Write(82, "01 01 0C 110.0");
        sensors.Pressure = 600;
        rig.Write(82, "01 02 07 6.6");
        rig.Read(80, "01", "01 0C 110.0 ~660.0");
        sensors.Pressure = 350;
        rig.Read(33, "01", "010C ~385.0");
        rig.Refuse(82, "01 03 0C 350.0", 2);
        rig.Refuse(82, "01 01 0C 995.0", 3);
        rig.Refuse(82, "01 02 0C 5.0", 4);
        rig.Refuse(82, "01 02 0C 500.0", 11);
        rig.Refuse(82, "09 01 0C 1.0", 17);
        rig.Refuse(82, "01 01 20 1.0", 18);
        rig.Refuse(82, "02 01 18 1.0", 19);
        rig.Refuse(52, "01", 9);
        rig.Refuse(52, "02", 2);
        sensors.Pressure = 90;
        rig.Refuse(82, "01 02 0C 100.0", 13);
        rig.Write(83, "01");
        rig.Write(52, "01");
        rig.Read(33, "01", "010C 0.0");
        sensors.Temperature = -30;
        rig.Refuse(43, "", 10);
        sensors.Temperature = 3;
        rig.Write(43, "");
        sensors.Temperature = 13;
        rig.Read(1, "20 10.0");
    }

    [TestMethod]
    public void ForcedAndFaultyValuesShowInTheStatus()
    {
        Rig rig = CommandRig.Start();
        rig.Expect(79, "00 01 21 212.0 B1", 8, "00 01 21 212.0 B0");
        rig.Expect(9, "00", 8, "20 004020 100.0 B0 ??*4");
        rig.Read(48, "00*6 20 00 01 00*5");
        rig.Read(54, "00", "??*27 80");
        rig.Read(79, "00 00 20 0.0 00", "00 00 20 25.0 C0");
        rig.Refuse(79, "00 02 20 0.0 00", 10);
        rig.Refuse(79, "09 01 20 0.0 00", 17);
        rig.Refuse(79, "00 01 07 0.0 00", 18);
        rig.Refuse(79, "F4 01 39 0.0 00", 19);
        rig.Write(79, "03 00 0C 250.0 C0");
        rig.Read(9, "03", "00 034107 2.5 C0 ??*4");
        rig.Instrument.Pressure = -1;
        rig.Read(9, "01", "12 01410C 0.0 50 ??*4");
        rig.AssertStatus(0x83, 0x02);
        rig.Instrument.Temperature = float.NaN;
        rig.Expect(9, "00", 8, "0A 004020 NaN 00 ??*4");
        rig.AssertStatus(0x80, 0x80);
    }

    [TestMethod]
    public void TheLoopFollowsSaturatesAndAlarms()
    {
        Rig rig = CommandRig.Start();
        rig.Write(35, "20 20.0 0.0");
        rig.Read(2, "20.5 125.0");
        rig.AssertStatus(0x0C, 0x04);
        rig.Instrument.Temperature = float.NaN;
        rig.Expect(2, "", 8, "21.0 NaN");
        rig.Write(100, "01");
        rig.Refuse(100, "02", 2);
        Assert.IsTrue(Layout.IsNear(3.6f, rig.Instrument.Loop));
        rig.Write(6, "01 00");
        rig.Expect(60, "00", 8, "00 27 4.0 NaN");
        rig.AssertStatus(0x0C, 0x08);
        rig.Refuse(40, "12.0", 11);
        rig.Refuse(45, "4.0", 11);
    }

    [TestMethod]
    public void TheLoopIsFixedAndTrimmed()
    {
        Rig rig = CommandRig.Start();
        rig.Refuse(45, "4.1", 9);
        rig.Refuse(40, "22.0", 3);
        rig.Refuse(40, "3.0", 4);
        rig.Write(40, "4.0");
        rig.AssertStatus(0x08, 0x08);
        rig.Refuse(46, "20.0", 9);
        rig.Refuse(45, "6.0", 3);
        rig.Write(45, "4.5");
        rig.Read(2, "4.0 37.5");
        Assert.IsTrue(Layout.IsNear(3.5f, rig.Instrument.Loop));
        rig.Write(40, "20.0");
        rig.Refuse(46, "17.0", 4);
        rig.Write(46, "19.0");
        Assert.IsTrue(Layout.IsNear(21.03f, rig.Instrument.Loop));
        rig.Write(40, "0.0");
        rig.Read(2, "10.0 37.5");
        rig.AssertStatus(0x08, 0);
    }

    [TestMethod]
    public void AFurtherChannelHasItsOwnSettings()
    {
        Rig rig = CommandRig.Start();
        rig.Read(70, "01", "01 3A 10.0 0.0 11.0 0.0");
        rig.Write(65, "01 07 4.0 0.0");
        rig.Write(69, "01 01");
        rig.Read(60, "01", "01 3A 5.0 50.0");
        rig.Write(64, "01 3.0");
        rig.Read(63, "01", "01 00 01 07 4.0 0.0 3.0 00");
        rig.Write(66, "01 3A 10.0");
        rig.Read(48, "00*6 20 00*6 01");
        rig.Refuse(67, "01 3A 0.0", 9);
        rig.Write(68, "01 3A 10.5");
        Assert.IsTrue(Layout.IsNear(9.5f, rig.Instrument.Voltage));
        rig.Write(66, "01 FA NaN");
        rig.Read(62, "01 00", "013A 5.0 0027 10.0 013A 5.0 013A 5.0");
        rig.Refuse(62, "00 02", 2);
        rig.Refuse(63, "02", 2);
        rig.Refuse(64, "01 -1.0", 4);
        rig.Refuse(65, "02 07 4.0 0.0", 15);
        rig.Refuse(65, "01 20 4.0 0.0", 28);
        rig.Refuse(66, "01 27 1.0", 12);
        rig.Refuse(69, "01 04", 13);
    }
}
