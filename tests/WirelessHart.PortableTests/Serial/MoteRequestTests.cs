using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.PortableTests.Serial;

/// <summary>What an idle mote answers: a command and its payload, then the response code and payload.</summary>
[TestClass]
public class MoteRequestTests
{
    [TestMethod]
    public void AJoinKeyWrittenByCommand768IsNotLeftInTheCachedResponse()
    {
        var mote = LoneMote.Idle();
        Wire.AssertEqual("0A 15 03 00 14 0300 11 00" + LoneMote.Key, mote.Hear("0A 14 02 13 0300 10" + LoneMote.Key));
        Wire.AssertEqual("0A 15 03 00 14 0300 11 00" + new string('0', 32), mote.Hear("02 01 02 0E"));
    }

    private const string Store = "03 00000000 ";
    private const string Load = "04 00000000 ";
    private const int Ram = 0x80;

    [TestMethod]
    [DataRow("55", "08")]
    [DataRow("0F 00000001 01 00000000", "08")]
    [DataRow("02", "04 00")]
    [DataRow("02 16", "07 16")]
    [DataRow("02 02", "07 02")]
    [DataRow("02 0E 00", "04 0E")]
    [DataRow("02 08 01", "0E 08")]
    [DataRow("01 03 04CD", "07 03")]
    [DataRow("01 04 09", "0F 04")]
    [DataRow("01 07 0001 05", "0F 07")]
    [DataRow("01 08 80 01 00 F981 00001000", "0F 08")]
    [DataRow("01 08 01 01 04 F981 00001000", "0F 08")]
    [DataRow("01 0A 00", "04 0A")]
    [DataRow("01 12 02", "0F 12")]
    [DataRow("01 1A 03 0000", "0F 1A")]
    [DataRow("03 000000", "04 00")]
    [DataRow("03 00000000 02 00", "04 02")]
    [DataRow("03 00000000 05 03 0000 00000000 00000000", "0F 05")]
    [DataRow("03 00000000 06 40", "07 06")]
    [DataRow("03 00000000 13 00", "0F 13")]
    [DataRow("03 00000000 15 02", "0F 15")]
    [DataRow("04 00000000 02", "10 02")]
    [DataRow("04 00000000 80", "07 80")]
    [DataRow("05 F981 01 00 01 FFFF FF 04 0000FC12", "05")]
    [DataRow("05 F981 01 00 01 FFFF FF 05 0000FC12", "04")]
    [DataRow("06", "0D")]
    [DataRow("06 00", "04")]
    [DataRow("07", "05")]
    [DataRow("0A 03 0000 00", "0F")]
    [DataRow("0A 04 0309 00", "04")]
    [DataRow("0B 10 0001", "0F")]
    [DataRow("13 02 0003 0000 08 00 00", "0F")]
    [DataRow("13 00 0001 0001 08 01 7E 0000 00", "0F")]
    [DataRow("13 00 0001 0001 08 02 10 0000 00", "04")]
    [DataRow("14 0003 000A 00", "0F")]
    [DataRow("15 0000BEEF", "0F")]
    [DataRow("18 00000001 0000 01", "0E")]
    [DataRow("19 34757365722E646174000000 01 0010 0B", "0F")]
    [DataRow("19 33757365722E646174000000 01 0801 0B", "0F")]
    [DataRow("19 33757365722E646174000000 00 0010 0B", "12")]
    public void RefusesWithTheRightCode(string request, string response) => LoneMote.Idle().Expect(request, response);

    [TestMethod]
    [DataRow("01", "0000000000000000", "0102030405060708")]
    [DataRow("03", "04CD", "FFFF")]
    [DataRow("04", "08", "FE")]
    [DataRow("05", "00 FFFF FFFFFFFF 00000000", "02 03E8 00000E10 00000078")]
    [DataRow("13", "F9", "20")]
    [DataRow("14", "02", "FD")]
    [DataRow("15", "00", "01")]
    [DataRow("19", "00", "01")]
    [DataRow("1A", "00 0000", "01 F981")]
    [DataRow("1B", "00", "01")]
    [DataRow("1C", "07A12000", "0493E000")]
    public void KeepsAStoredParameterAcrossAResetUntilItIsCleared(string id, string factory, string value)
    {
        LoneMote mote = LoneMote.Idle();
        mote.Expect(Load + id, "00" + id + factory);
        mote.Expect(Store + id + value, "00" + id);
        mote.Reboot().Expect(Load + id, "00" + id + value);
        mote.Expect("10", "00");
        mote.Reboot().Expect(Load + id, "00" + id + factory);
    }

    [TestMethod]
    public void UsesAStoredValueAtOnceOnlyWithTheRamBitAndBeforeAJoin()
    {
        LoneMote mote = LoneMote.Idle();
        mote.Expect(Store + "03 0001", "00 03");
        mote.Expect(Store + "02" + LoneMote.Key, "00 02");
        mote.Expect("06", "0D");
        mote.Expect("02 0D", "00 0D 001B1EF982000001 0000 04CD");
        mote.Expect(Store + "01 0102030405060708", "00 01", Ram);
        mote.Expect(Store + "02" + LoneMote.Key, "00 02", Ram);
        mote.Expect("06", "00");
        mote.Expect("06", "05");
        mote.Expect("11", "05");
        mote.Expect(Store + "01 0000000000000000", "00 01", Ram);
        mote.Expect(Store + "04 00", "00 04", Ram);
        mote.Expect("02 0D", "00 0D 0102030405060708 0000 04CD");
        mote.Expect("02 04", "00 04 00");
        mote.Reboot().Expect("02 0D", "00 0D 001B1EF982000001 0000 0001");
    }

    [TestMethod]
    public void ForgetsVolatileParametersAtAReset()
    {
        LoneMote mote = LoneMote.Idle();
        mote.Expect("01 12 01", "00 12");
        mote.Expect("01 1A 02 0000", "00 1A");
        mote.Expect("02 0E", "00 0E 01 00 0000 00 00000000 01");
        mote.Expect(Load + "1A", "00 1A 00 0000");
        mote.Reboot().Expect("02 0E", "00 0E 01 00 0000 00 00000000 00");
        mote.Expect("02 1A", "00 1A 00 0000");
    }

    [TestMethod]
    public void JoinsByItselfWithAutojoinAndTheFactoryKey()
    {
        var mote = new LoneMote { FactoryJoinKey = Hex.Parse(LoneMote.Key) };
        mote.Reboot().Expect(Store + "18 00000000 18 01", "00 18 18");
        Assert.IsTrue(mote.Mote.State == MoteState.Idle);
        Wire.AssertEqual("0F 09 0A 00000001 02 00000000", mote.Boot());
    }

    [TestMethod]
    public void HoldsServicesUntilItHasJoined()
    {
        LoneMote mote = LoneMote.Idle();
        for (byte id = 0; id < 16; id++)
        {
            mote.Expect("01 08" + Hex.Format([id], 0, 1) + "01 00 F981 00002710",
                "00 08" + Hex.Format([(byte)(15 - id)], 0, 1));
        }

        mote.Expect("01 08 10 01 00 F981 00002710", "0C 08");
        mote.Expect("02 08 03", "00 08 03 82 01 00 F981 00002710");
        mote.Expect("01 08 03 FF FF FFFF 00000000", "00 08 01");
        mote.Expect("02 08 03", "0E 08");
    }

    [TestMethod]
    public void DeniesAMaintenanceService() => Wire.AssertEqual(
        "01 02 01 00 08 10 | 0E 0C 00 02 41 05 00 01 02 F981 000003E8",
        LoneMote.Idle().Hear("01 0A 00 08 05 01 02 F981 000003E8"));

    [TestMethod]
    public void RunsAWirelessCommandUnderThePortsRules()
    {
        LoneMote mote = LoneMote.Idle();
        mote.Expect(Store + "13 20", "00 13", Ram);
        mote.Expect("0A 03 0328 00", "00 05 0328 02 00 20");
        mote.Expect("0A 05 03C2 02 0001", "00 04 03C2 01 10");
    }

    [TestMethod]
    public void ReportsUptimeAndAFrostyTemperature()
    {
        LoneMote mote = LoneMote.Idle();
        mote.Temperature = -4.75f;
        mote.Wait(2 * Time.Second);
        mote.Expect("02 10", "00 10 0000002E 00000002 FB 3F");
    }

    [TestMethod]
    public void RunsOneRadioTestAtATimeAndThenNeedsAReset()
    {
        LoneMote mote = LoneMote.Idle();
        mote.Expect("0B 05 0000", "00");
        mote.Expect("0C 05 000A", "03");
        mote.Expect("11", "05");
        Assert.IsTrue(mote.Mote.State == MoteState.RadioTest);
        mote.Reboot().Expect("11", "00");
        mote.Expect("0C 05 000A", "05");
    }

    [TestMethod]
    public void WritesNothingOnALowSupply()
    {
        LoneMote mote = LoneMote.Idle();
        mote.IsSupplyLow = true;
        mote.Expect(Store + "03 0001", "0B 03");
        mote.Expect("10", "0B");
        Assert.AreEqual((int)MoteAlarms.LowVoltage, mote.Alarms());
        Assert.AreEqual(0, mote.Flash.Count);
    }

    [TestMethod]
    public void RaisesAnAlarmForABlankSerialNumber() =>
        Assert.AreEqual((int)MoteAlarms.FactorySettingsError, new LoneMote { SerialNumber = -1 }.Reboot().Alarms());
}
