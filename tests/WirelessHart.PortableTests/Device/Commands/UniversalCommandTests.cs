using WirelessHart.Device;
using WirelessHart.PortableTests.Device.Rigs;

namespace WirelessHart.PortableTests.Device.Commands;

[TestClass]
public class UniversalCommandTests
{
    [TestMethod]
    public void TheInstrumentIdentifiesItself()
    {
        const string Identity = "FE F982 05 07 02 01 0C 08 123456 05 03 0000 00 00F9 00F9 81";
        Rig rig = CommandRig.Start();
        rig.Read(0, Identity);
        rig.Read(11, "201494 820820", Identity);
        rig.Read(21, "54616E6B 00*28", Identity);
        rig.Refuse(21, "54616E6B 00*27 01", 2);
        rig.Refuse(73, "", 2);
        rig.Instrument.Locator.Arm();
        rig.Read(73, Identity);
        rig.Refuse(73, "", 2);
    }

    [TestMethod]
    public void ValuesAreRead()
    {
        const string Dynamic = "20 41C80000 0C 100.0 18 10.0 07 7FA00000";
        Rig rig = CommandRig.Start();
        rig.Read(1, "20 41C80000");
        rig.Read(2, "10.0 37.5");
        rig.Read(3, "10.0 " + Dynamic);
        rig.Read(110, Dynamic);
        rig.Read(61, "27 10.0 " + Dynamic);
        rig.Read(8, "40 41 42 41");
        rig.Read(9, "F7 F4 F5 09", "00 F7410C 100.0 C0 F40039 37.5 C0 F55427 10.0 C0 0900FA NaN 30 ??*4");
        rig.Read(9, "00*9", "00 00402041C80000C0*8 ??*4");
        rig.Refuse(9, "00 FB", 2);
        rig.Read(33, "01", "010C 100.0");
        rig.Read(33, "F6 F3 02 00 01", "F620 25.0 F3FA NaN 0218 10.0 0020 25.0");
        rig.Read(14, "000000 20 150.0 -50.0 2.0");
        rig.Read(15, "00 00 20 150.0 -50.0 0.0 00 FA 00");
    }

    [TestMethod]
    public void APlainInstrumentHasNoLoopAndNoOptionalCommands()
    {
        Rig rig = CommandRig.Start(new Instrument { Plain = true });
        rig.Read(2, "NaN 37.5");
        rig.Read(3, "NaN 20 25.0");
        rig.Read(7, "00 00");
        rig.Read(8, "40 FA FA FA");
        rig.Read(50, "00 FA FA FA");
        rig.Read(15, "FA 00 20 150.0 -50.0 0.0 00 FA 00");
        foreach (int command in new[] { 31, 40, 57, 60, 72, 74, 91, 96, 100, 111, 112, 113, 512, 523 })
        {
            rig.Refuse(command, "", 64);
        }

        rig.Refuse(108, "005D 00", 2);
    }

    [TestMethod]
    public void LabelsAreWrittenAndReadBack()
    {
        Rig rig = CommandRig.Start();
        rig.Read(13, "201494 820820*5 010100");
        Keep(rig, 17, 12, "201494*8");
        Keep(rig, 18, 13, "041041*6 1D027C");
        rig.Refuse(18, "041041*6 1D027D", 9);
        Keep(rig, 19, 16, "ABCDEF");
        Keep(rig, 22, 20, "E9*32");
        Keep(rig, 6, 7, "3F 00");
        rig.Read(6, "00", "00 01");
        rig.Read(6, "05", "05 00");
        rig.Refuse(6, "40 00", 2);
        rig.Refuse(6, "01 02", 12);
        rig.Read(7, "05 00");
        rig.Write(59, "14");
        rig.Refuse(59, "15", 3);
        rig.Refuse(59, "04", 4);
        rig.Read(0, "??*12 14 ??*9");
    }

    [TestMethod]
    public void PlantRecordsAreWrittenAndReadBack()
    {
        Rig rig = CommandRig.Start();
        Keep(rig, 58, 57, "201494*6 01017E");
        Keep(rig, 517, 516, "-90.0 180.0 07 -12.5");
        rig.Refuse(517, "90.5 0.0 07 0.0", 3);
        rig.Refuse(517, "0.0 -181.0 07 0.0", 4);
        rig.Refuse(517, "0.0 0.0 09 0.0", 2);
        Keep(rig, 519, 518, "41*32");
        Keep(rig, 521, 520, "42*32");
        rig.Write(44, "21");
        rig.Refuse(513, "4445 01", 9);
        rig.Refuse(513, "4445 02", 2);
        rig.Write(44, "23");
        Keep(rig, 513, 512, "4445 01");
        rig.Refuse(53, "01 06", 2);
        rig.Write(53, "01 0B");
    }

    [TestMethod]
    public void AChangeIsFlaggedUntilItsCounterIsConfirmed()
    {
        Rig rig = CommandRig.Start();
        rig.Write(19, "000001");
        rig.AssertStatus(0x40, 0x40);
        rig.Refuse(38, "0000", 9);
        rig.Refuse(38, "00", 5);
        rig.AssertStatus(0x40, 0x40);
        rig.Write(38, "0001");
        rig.AssertStatus(0x60, 0);
        rig.Write(19, "000002");
        rig.Read(38, "0002");
        rig.AssertStatus(0x40, 0);
    }

    [TestMethod]
    public void MoreStatusIsFlaggedUntilItIsConfirmed()
    {
        const string Additional = "02 00000080 00 01 00*7";
        Rig rig = CommandRig.Start();
        rig.Read(48, "00*14");
        rig.AssertStatus(0x10, 0);
        rig.Instrument.Device.Report(StatusBit.DeviceSpecific + 1, true);
        rig.Instrument.Device.Report(StatusBit.DeviceSpecific + 39, true);
        rig.Expect(48, "00*14", 14, Additional);
        rig.Refuse(48, "00*13", 5);
        rig.AssertStatus(0x10, 0x10);
        rig.Write(48, Additional);
        rig.AssertStatus(0x10, 0);
    }

    [TestMethod]
    public void WriteProtectionAndLocksRefuseWrites()
    {
        Rig rig = CommandRig.Start();
        rig.Instrument.Device.WriteProtected = true;
        rig.Refuse(19, "000001", 7);
        rig.Refuse(79, "00 01 20 1.0 C0", 7);
        rig.Write(79, "03 01 07 1.0 C0");
        rig.Read(15, "??*15 01 FA 00");
        rig.Instrument.Device.WriteProtected = false;
        rig.Refuse(71, "04", 10);
        rig.Write(71, "01");
        rig.Read(76, "15");
        rig.Read(48, "00*8 80 00*5");
        rig.Write(19, "000001");
        rig.Write(71, "03");
        rig.Read(76, "1F");
        rig.Refuse(19, "000002", 16);
        rig.Refuse(79, "00 01 20 1.0 C0", 2);
        rig.Read(38, "0002");
        rig.Write(71, "00");
        rig.Read(76, "00");
    }

    [TestMethod]
    public void CommandsAreAggregated()
    {
        Rig rig = CommandRig.Start();
        rig.Read(78, "03 000100 00130100 006F00", "00 03 0001060020 25.0 00130105 006F0140");
        rig.Expect(78, "04 001400*3 001303 000001", 30, "00 04 00142100 ??*32 00142100 ??*32");
        rig.Read(16, "000000");
        rig.Refuse(78, "00", 2);
        rig.Refuse(78, "02 000100", 5);
        rig.Refuse(78, "02 001303 000001 004E00", 9);
        rig.Read(16, "000000");
    }

    [TestMethod]
    public void TheInstrumentIsManaged()
    {
        Rig rig = CommandRig.Start();
        FieldDevice device = rig.Instrument.Device;
        device.SelfTest = () => device.Report(StatusBit.ElectronicDefect, true);
        rig.Write(41, "");
        rig.Read(48, "00*6 08 00 40 00*5");
        rig.Write(39, "00");
        rig.Write(39, "01");
        rig.Refuse(39, "02", 2);
        rig.Write(106, "");
        rig.Write(72, "01");
        rig.WaitSeconds(5);
        Assert.IsTrue(rig.Instrument.Lamp);
        rig.Read(72, "02");
        rig.WaitSeconds(3);
        Assert.IsFalse(rig.Instrument.Lamp);
        rig.Read(95, "0009 0008 0000");
        Assert.AreEqual(0, rig.ChangeCounter());
    }

    [TestMethod]
    public void TheClockIsSetAndRuns()
    {
        Rig rig = CommandRig.Start();
        rig.Refuse(89, "01 1E027C 0s 0000", 9);
        rig.Refuse(89, "01 1C027C A4CB8000 0000", 3);
        rig.Refuse(89, "02 1C027C 0s 0000", 2);
        rig.Read(89, "01 1C027C A4CB7F00 0000", "01 1C027C A4CB7F00");
        rig.WaitSeconds(1);
        rig.Read(90, "1D027C 00 ??*3 1C027C A4CB7F00 00");
        rig.Read(89, "00*10", "00 1D027C 00 ??*3");
    }

    private static void Keep(Rig rig, int write, int read, string data)
    {
        rig.Write(write, data);
        rig.Read(read, data);
    }
}
