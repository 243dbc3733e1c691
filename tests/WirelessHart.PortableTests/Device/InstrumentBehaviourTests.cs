using System;
using WirelessHart.Device;
using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;

namespace WirelessHart.PortableTests.Device;

[TestClass]
public class InstrumentBehaviourTests
{
    [TestMethod]
    public void AStepReaches63PercentInOneTimeConstant()
    {
        var rig = new DirectRig(new Instrument { Plain = true, Temperature = 0 });
        rig.Write(34, "10.0");
        rig.Instrument.Temperature = 100;
        rig.WaitSeconds(10);
        rig.Read(1, "20 ~63.21");
    }

    [TestMethod]
    public void AChannelsOwnDampingLeavesTheVariableAlone()
    {
        var rig = new DirectRig(new Instrument { Pressure = 0 });
        rig.Write(64, "01 5.0");
        rig.Instrument.Pressure = 1000;
        rig.WaitSeconds(5);
        rig.Read(60, "01", "01 3A ~6.321 100.0");
    }

    [TestMethod]
    [DataRow("00 02 00 12s", "~95.02")]
    [DataRow("00 03 00 12s", "~50.0")]
    public void ATrendFiltersOrAverages(string trend, string newest)
    {
        var rig = new DirectRig(new Instrument { Temperature = 0 });
        rig.Write(92, trend);
        rig.WaitSeconds(trend[4] == '2' ? 12 : 18);
        rig.Instrument.Temperature = 100;
        rig.WaitSeconds(trend[4] == '2' ? 12 : 6);
        rig.Read(93, "00", "00 00 40 20 010100 24s 12s " + newest + " C0 0.0 C0 ??*50");
    }

    [TestMethod]
    public void TheClockFollowsTheNetworkAndADailyActionRepeats()
    {
        var rig = new DirectRig(new Instrument { Plain = true });
        rig.Start(new FieldDevice(new DeviceIdentity(1, 2, 3), [new(Quantity.Mass, Unit.Gram, 0, 9, () => 1)],
            new SynchronizedActions(1)));
        rig.Read(90, "010100 0s 010100 0s 02");
        int runs = 0;
        rig.Device.SelfTest = () => runs++;
        rig.Write(97, "00 81 FB 0029 000000 3600s");
        rig.Device.Clock.Follow(1_000_000_000 * Time.Second);
        rig.Read(90, "090965 6400s 090965 6400s 00");
        rig.WaitSeconds((2 * 86400) - 2801);
        Assert.AreEqual(1, runs);
        rig.WaitSeconds(2);
        Assert.AreEqual(2, runs);
    }

    [TestMethod]
    public void ACaughtValueIsConvertedAndShed()
    {
        var rig = new DirectRig();
        rig.Write(113, "03 01 264E000000 1F 02 30.0 0003");
        rig.Wire("86 A64F0000D2 03 10 0000 4.0 20 1.0 0C 100.0", "");
        Assert.IsFalse(rig.Instrument.Setpoint.IsValid);
        rig.Wire("86 A64E0000D2 03 10 0000 4.0 20 1.0 0C 250.0", "");
        rig.WaitSeconds(29);
        rig.Read(9, "03", "00 034107 2.5 C0 ??*4");
        rig.WaitSeconds(1);
        rig.Read(9, "03", "00 034107 2.5 30 ??*4");

        rig.Write(113, "03 02 00*5 1F 01 NaN 0009");
        rig.Deliver(Tpdu.Response, Layout.Parse("0000 00090E00 00 014107 4.0 40 0s"));
        rig.Read(9, "03", "00 034107 4.0 40 ??*4");
    }

    [TestMethod]
    public void EachMasterHasItsOwnFlags()
    {
        var rig = new DirectRig();
        rig.Write(19, "000001");
        rig.AssertStatus(0xFF, 0x60);
        rig.Read(38, "0001");
        rig.Wire("82 B982123456 26 00", "86 B982123456 26 04 00 20 0001");
        rig.Wire("82 B982123456 07 00", "86 B982123456 07 04 00 00 0001");
        rig.Wire("82 3982123456 07 00", "86 3982123456 07 04 00 60 0001");
        rig.PowerUp();
        rig.Wire("82 B982123456 07 00", "86 B982123456 07 04 00 20 0001");
        rig.Wire("82 3982123456 07 00", "86 3982123456 07 04 00 60 0001");
    }

    [TestMethod]
    public void TheMoteIsToldOfIdentityLockAndProtection()
    {
        var rig = new DirectRig();
        rig.Write(22, "41*32");
        Layout.AssertMatch("FE F982 ??*11 0001 ??*6 41*32", rig.Identity, "identity");
        rig.Write(71, "02");
        rig.PowerUp();
        Layout.AssertMatch("00 01 F981", rig.Access, "permanent");
        rig.Wire("82 B982123456 47 01 00", "86 B982123456 47 02 10 70");
        rig.Wire("82 B982123456 13 03 000001", "86 B982123456 13 02 10 50");
        rig.Write(71, "03");
        rig.Wire("82 B982123456 47 01 00", "86 B982123456 47 03 00 40 00");
        rig.Wire("82 B982123456 47 01 01", "86 B982123456 47 03 00 50 01");
        rig.Read(76, "05");
        rig.Refuse(42, "", 16);
        rig.Device.WriteProtected = true;
        rig.Wait(0);
        Layout.AssertMatch("01 01 0000", rig.Access, "temporary");
        rig.PowerUp();
        Layout.AssertMatch("00 00 0000", rig.Access, "none");
        rig.Source = Nickname.Manager;
        rig.Refuse(71, "01", 16);
    }

    [TestMethod]
    public void AResetEndsWhatIsTemporary()
    {
        var rig = new DirectRig();
        rig.Write(79, "00 01 20 50.0 C0");
        rig.Write(79, "03 01 07 5.0 C0");
        rig.Write(40, "12.0");
        rig.Write(526, "01");
        rig.Write(71, "01");
        rig.Write(42, "");
        Assert.AreEqual(0, rig.Resets);
        rig.WaitSeconds(15);
        Assert.AreEqual(1, rig.Resets);
        rig.Read(3, "10.0 20 25.0 ??*10 07 5.0");
        rig.AssertStatus(0xFF, 0x60);
    }

    [TestMethod]
    [DataRow(0, 6, "000001")]
    [DataRow(1, 0, "000002")]
    public void APowerCutLeavesWhatWasLastConfirmed(int writes, int code, string kept)
    {
        var rig = new DirectRig();
        rig.Write(44, "21");
        rig.Write(19, "000001");
        rig.WritesLeft = writes;
        rig.Expect(19, "000002", code, code == 0 ? "000002" : "");
        rig.Read(16, kept);
        rig.PowerUp();
        rig.Read(16, kept);
        rig.Read(1, "21 77.0");
        Assert.AreEqual(2 + writes, rig.ChangeCounter());
    }

    [TestMethod]
    public void OtherFirmwareKeepsWhatStillAppliesAndDamageIsReported()
    {
        var rig = new DirectRig();
        rig.Write(44, "21");
        rig.Write(51, "01 00 02 03");
        rig.Instrument.Plain = true;
        rig.PowerUp();
        rig.Read(3, "NaN 21 77.0 21 77.0");
        rig.Files[0]![20] ^= 1;
        rig.Files[1]![20] ^= 1;
        rig.PowerUp();
        rig.Read(48, "00*8 02 00*5");
        rig.AssertStatus(0x80, 0x80);
        rig.Write(39, "00");
        rig.Read(48, "00*14");
    }

    [TestMethod]
    public void AResponseIsCutToTheRoomThereIs()
    {
        var rig = new DirectRig { Room = 28 };
        rig.Expect(9, "00 01 02", 30, "00 004020 25.0 C0 01410C 100.0 C0 ??*4");
        rig.Refuse(33, "00*4", 60);
        rig.Refuse(22, "41*32", 60);
    }

    [TestMethod]
    public void AWrongDeclarationIsRefusedAtOnce()
    {
        AssertRefused(() => _ = new DeviceIdentity(1, 2, 1 << 24));
        AssertRefused(() => _ = new DeviceVariable(Quantity.Mass, Unit.Gram, 1, 1, null));
        AssertRefused(() => _ = new FieldDevice(new DeviceIdentity(1, 2, 3), []));
        AssertRefused(() => _ = new FieldDevice(new DeviceIdentity(1, 2, 3) { Tag = "lower" }, [Input()]));
        AssertRefused(() => _ = new FieldDevice(new DeviceIdentity(1, 2, 3), [Input()], new Trends(1), new Trends(1)));
        AssertRefused(() => new Instrument().Build().PublishEvery(10 * Time.Second));
        AssertRefused(() => new Instrument().Build().Report((StatusBit)6, true));
    }

    private static DeviceVariable Input() => new(Quantity.Mass, Unit.Gram, 0, 1, null);

    private static void AssertRefused(DeviceAction declare)
    {
        bool refused = false;
        try
        {
            declare();
        }
        catch (ArgumentException)
        {
            refused = true;
        }

        Assert.IsTrue(refused);
    }
}
