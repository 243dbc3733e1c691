using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.Protocol;

namespace WirelessHart.PortableTests.Device.Commands;

/// <summary>The rules that hold for every command.</summary>
[TestClass]
public class CommandRuleTests
{
    [TestMethod]
    public void EachCommandHasItsLengthsAndCountsAsAnnexASays()
    {
        Rig rig = CommandRig.Start(new Instrument { Temperature = 5 });
        rig.Instrument.Locator.Arm();
        int changes = 0;
        foreach (CommandRule rule in CommandRule.All())
        {
            string name = "command " + rule.Number;
            byte[] request = Layout.Parse(rule.Request);
            if (rule.LeastLength > 0)
            {
                Layout.AssertMatch("05", rig.Ask(rule.Number, Bytes.Slice(request, 0, rule.LeastLength - 1)), name);
            }

            Layout.AssertMatch("00 ??*" + rule.ResponseLength, rig.Ask(rule.Number, request), name);
            changes += rule.ChangesConfiguration ? 1 : 0;
            Assert.AreEqual(changes, rig.Instrument.Device.Core.Status.ChangeCounter, name);
        }
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void ProtectionAndLockStopTheWritesAndNothingElse(bool locked)
    {
        Rig rig = CommandRig.Start();
        rig.Instrument.Locator.Arm();
        rig.Write(526, "01");
        rig.Write(71, locked ? "03" : "00");
        rig.Instrument.Device.WriteProtected = !locked;
        foreach (CommandRule rule in CommandRule.All())
        {
            if (rule.Number != 71)
            {
                // The only warning is that of a trend which could not be switched on.
                int expected = rule.Number == 93 ? 8 : locked ? rule.WhenLocked : rule.WhenProtected;
                int code = rig.Ask(rule.Number, Layout.Parse(rule.Request))[0];
                Assert.AreEqual(expected, code, "command " + rule.Number);
            }
        }

        Assert.AreEqual(0, rig.Instrument.Device.Core.Status.ChangeCounter);
    }

    [TestMethod]
    public void TheRemainingFaultsHaveTheirCodes()
    {
        Rig rig = CommandRig.Start();
        Instrument sensors = rig.Instrument;
        rig.Refuse(33, "FB", 2);
        rig.Refuse(34, "601.0", 3);
        rig.Refuse(55, "01 601.0", 3);
        rig.Refuse(55, "01 -1.0", 4);
        rig.Refuse(60, "02", 2);
        rig.Refuse(64, "02 1.0", 2);
        rig.Refuse(64, "01 601.0", 3);
        rig.Refuse(65, "01 07 4.0 11.0", 9);
        rig.Refuse(65, "01 07 4.0 -1.0", 10);
        rig.Refuse(65, "01 07 11.0 0.0", 11);
        rig.Refuse(65, "01 07 -1.0 0.0", 12);
        rig.Refuse(65, "01 07 11.0 -1.0", 13);
        rig.Refuse(65, "01 07 4.0 4.0", 29);
        rig.Expect(65, "01 07 4.0 3.95", 14, "01 07 4.0 3.95");
        rig.Refuse(66, "01 3A 11.5", 3);
        rig.Refuse(66, "01 3A -0.5", 4);
        rig.Refuse(66, "02 3A 1.0", 15);
        rig.Refuse(69, "02 00", 15);
        rig.Refuse(70, "02", 2);
        rig.Refuse(72, "03", 6);
        rig.Refuse(98, "02", 2);
        rig.Refuse(97, "02 90 00 FFFF 01017E 0s", 2);
        rig.Refuse(99, "02 0000 00", 9);
        rig.Refuse(92, "02 01 00 1s", 11);
        rig.Refuse(93, "02", 11);
        rig.Refuse(104, "00 02 40 20 NaN", 3);
        rig.Refuse(104, "03 00 00 FA NaN", 9);
        rig.Refuse(107, "00 FA*7 03", 9);
        rig.Refuse(108, "0001 03", 9);
        rig.Refuse(113, "09 02 00*5 03 01 5.0", 17);
        rig.Refuse(113, "00 02 00*5 03 01 5.0", 19);
        rig.Refuse(116, "01 00*8", 2);
        rig.Refuse(118, "01 00", 2);
        rig.Refuse(119, "01", 2);
        rig.Refuse(524, "78 02 00", 2);
        rig.Write(104, "00 01 40 20 1.0");
        rig.Expect(107, "01 FA*7 00", 8, "01 FA*7 00");
        foreach (int command in new[] { 80, 81, 83 })
        {
            rig.Refuse(command, "09", 17);
            rig.Refuse(command, "F4", 19);
        }

        sensors.Pressure = 1101;
        rig.Refuse(82, "01 02 0C 1000.0", 9);
        sensors.Pressure = -101;
        rig.Refuse(82, "01 01 0C 0.0", 10);
        rig.Refuse(52, "01", 10);
        sensors.Pressure = 100;
        rig.Write(82, "01 01 0C 100.0");
        sensors.Pressure = 105;
        rig.Expect(82, "01 02 0C 105.0", 14, "01 02 0C 105.0");

        rig.Refuse(43, "", 9);
        sensors.Temperature = -49;
        rig.Expect(36, "", 14, "");
        sensors.Temperature = -51;
        rig.Refuse(37, "", 10);
        sensors.Temperature = 151;
        rig.Refuse(36, "", 9);
    }

    [TestMethod]
    public void AChannelsTrimHasItsCodes()
    {
        Rig rig = CommandRig.Start();
        for (int command = 67; command <= 68; command++)
        {
            rig.Refuse(command, "01 3A 5.0", 9);
            rig.Write(66, command == 67 ? "01 3A 0.0" : "01 3A 10.0");
            rig.Refuse(command, "01 3A 11.5", 3);
            rig.Refuse(command, "01 3A -1.5", 4);
            rig.Refuse(command, "01 27 5.0", 12);
            rig.Refuse(command, "02 3A 5.0", 15);
        }

        rig.Write(40, "4.0");
        rig.Refuse(45, "2.0", 4);
        rig.Write(40, "20.0");
        rig.Refuse(46, "22.0", 3);
        rig.Write(6, "01 00");
        rig.Refuse(46, "20.0", 11);
        for (int command = 66; command <= 68; command++)
        {
            rig.Refuse(command, "00 27 4.0", 11);
        }
    }

    [TestMethod]
    public void AFailedSensorShowsInEveryReadingAndStopsCalibration()
    {
        Rig rig = CommandRig.Start(new Instrument { Temperature = float.NaN });
        rig.Expect(1, "", 8, "20 NaN");
        rig.Expect(3, "", 8, "21.0 20 NaN ??*15");
        rig.Expect(33, "00", 8, "00 20 NaN");
        rig.Expect(61, "", 8, "27 21.0 20 NaN ??*15");
        rig.Expect(62, "00", 8, "0027 21.0 ??*18");
        rig.Expect(110, "", 8, "20 NaN ??*15");
        rig.Refuse(36, "", 6);
        rig.Refuse(37, "", 6);
        rig.Refuse(43, "", 6);
        rig.Refuse(52, "00", 6);
        rig.Refuse(82, "00 01 20 0.0", 6);
    }
}
