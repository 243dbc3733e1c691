using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol;

namespace WirelessHart.PortableTests.Serial;

/// <summary>The mote's end of the acknowledged link (Serial API Guide 4.2.3 and 4.3).</summary>
[TestClass]
public class MoteLinkTests
{
    private const string Booted = " 00000001 01 00000000";
    private const string NoTime = " 00000000 00000000 0000000000 0000";

    [TestMethod]
    public void AnswersTheGuidesExamplesByteByByte()
    {
        LoneMote mote = LoneMote.Idle();
        byte[] wire = Hex.Parse("7E 03 07 02 00 00 00 00 03 00 7D 5D 9A B2 7E");
        string answer = string.Empty;
        for (int at = 0; at < wire.Length; at++)
        {
            answer += mote.HearBytes(wire, at, 1);
        }

        Wire.AssertEqual("03 01 03 00 03", answer);
        Wire.AssertEqual("04 03 01 00 03 007D", mote.Hear("04 05 00 00000000 03"));
    }

    [TestMethod]
    public void AnswersARepeatedIdFromTheCacheWhateverTheCommand()
    {
        LoneMote mote = LoneMote.Idle();
        Wire.AssertEqual("02 02 03 00 06 40", mote.Hear("02 01 02 06"));
        Wire.AssertEqual("02 02 03 00 06 40", mote.Hear("01 02 02 06 FF"));
        Wire.AssertEqual("02 02 01 00 06 40", mote.Hear("02 01 00 06"));
    }

    [TestMethod]
    public void TakesARequestWithSyncOrTheIgnoreBitAsNew()
    {
        LoneMote mote = LoneMote.Idle();
        mote.Hear("02 01 00 06");
        Wire.AssertEqual("01 01 01 00 06", mote.Hear("01 02 08 06 3F"));
        Wire.AssertEqual("02 02 05 00 06 3F", mote.Hear("02 01 04 06"));
        Wire.AssertEqual("01 01 05 00 06", mote.Hear("01 02 04 06 41"));
    }

    [TestMethod]
    public void ServesFramesThatRunTogetherAmongNoise()
    {
        LoneMote mote = LoneMote.Idle();
        ByteWriter wire = new ByteWriter(512).Copy(Hex.Parse("55AA 7E 7E 0201 7E" + new string('1', 400)))
            .Copy(Wire.Frame("02 01 00 06")).Copy(Wire.Frame("06")).Copy(Wire.Frame("02 01 02 1A"));
        Wire.AssertEqual("02 02 01 00 06 40 | 02 04 03 00 1A 00 0000", mote.HearBytes(wire.Buffer, 0, wire.Length));
        Assert.AreEqual(4, mote.Mote.DroppedFrames);
    }

    [TestMethod]
    public void RefusesAFrameWhoseLengthByteIsWrong()
    {
        LoneMote mote = LoneMote.Idle();
        Wire.AssertEqual("01 01 01 04 06", mote.Hear("01 03 00 06 40"));
        Wire.AssertEqual("08 00 03 04", mote.Hear("08 01 02"));
        Assert.AreEqual(0, mote.Resets);
    }

    [TestMethod]
    public void RepeatsTheBootEventUnderOneIdWithoutSync()
    {
        var mote = new LoneMote();
        Wire.AssertEqual("0F 09 0A" + Booted, mote.Boot());
        Wire.AssertEqual("0F 09 02" + Booted + "| 0F 09 02" + Booted, mote.Wait(2 * LoneMote.Timeout));
        mote.Expect("02 06", "00 06 40");
        mote.Hear("0F 00 03 00");
        Wire.AssertEqual("", mote.Wait(10 * Time.Second));
    }

    [TestMethod]
    public void RepeatsANotificationUnchangedUntilTheHostShowsThatItIsRunning()
    {
        LoneMote mote = LoneMote.Idle();
        mote.Strobe = 0;
        const string Same = "0D 0F 00" + NoTime;
        Wire.AssertEqual(Same + "|" + Same + "|" + Same + "|" + Same + "|" + Same, mote.Wait(7 * LoneMote.Timeout));
        Wire.AssertEqual(Same, mote.Wait(LoneMote.Timeout));
        Wire.AssertEqual("02 02 01 00 06 40|" + Same, mote.Hear("02 01 00 06"));
        Wire.AssertEqual(Same + "|0D 0F 02" + NoTime, mote.Wait(2 * LoneMote.Timeout));
    }

    [TestMethod]
    public void AfterItsOwnResetTheBootEventHasAnotherIdThanAHostWithoutSyncSawLast()
    {
        LoneMote mote = LoneMote.Idle();
        mote.Expect("08", "00");
        Wire.AssertEqual("0F 09 08" + Booted, mote.Boot());
        mote.Hear("0F 00 01 00");
        mote.Expect("08", "00");
        Wire.AssertEqual("0F 09 0A" + Booted, mote.Boot());

        // The host has seen that frame, whether or not it has answered.
        mote.Expect("08", "00");
        Wire.AssertEqual("0F 09 08" + Booted, mote.Boot());
        Wire.AssertEqual("0F 09 0A" + Booted, mote.Boot());
        mote.Expect("08", "00", flags: 8);
        Wire.AssertEqual("0F 09 0A" + Booted, mote.Boot());
    }

    [TestMethod]
    public void OffersANotificationAgainUnderANewIdAfterNoResources()
    {
        LoneMote mote = LoneMote.Idle();
        mote.Strobe = 0;
        mote.Wait(0);
        Wire.AssertEqual("", mote.Hear("0D 00 01 0C"));
        Wire.AssertEqual("0D 0F 02" + NoTime, mote.Wait(LoneMote.Timeout));
        mote.Hear("0D 00 03 08");
        Wire.AssertEqual("", mote.Wait(10 * Time.Second));
    }

    [TestMethod]
    public void TakesAnAcknowledgementWithTheWrongIdOnlyUnderTheIgnoreBit()
    {
        LoneMote mote = LoneMote.Idle();
        mote.Strobe = 0;
        mote.Wait(0);
        mote.Hear("0D 00 03 00");
        Wire.AssertEqual("0D 0F 00" + NoTime, mote.Wait(LoneMote.Timeout));
        mote.Hear("0D 00 07 00");
        Wire.AssertEqual("", mote.Wait(10 * Time.Second));
    }

    [TestMethod]
    public void BoundsItsQueueForASilentHostAndLosesNoEvent()
    {
        LoneMote mote = LoneMote.Idle();
        for (int strobe = 0; strobe < 50; strobe++)
        {
            mote.Strobe = 0;
            mote.Wait(0);
        }

        Assert.AreEqual(50 - 19, mote.Mote.DroppedNotifications);
        mote.IsSupplyLow = true;
        mote.Wait(70 * Time.Second);
        Assert.AreEqual(49, mote.Mote.DroppedNotifications);
        Wire.AssertEqual("0F 09 02 00000002 01 00000002", mote.Hear("0D 00 01 00"));
    }

    [TestMethod]
    public void LeavesOutTheEventsThatTheMaskDoes()
    {
        LoneMote mote = LoneMote.Idle();
        mote.Expect("01 0B FFFFFFFD", "00 0B");
        mote.IsSupplyLow = true;
        Wire.AssertEqual("", mote.Wait(31 * Time.Second));
        mote.Expect("01 0B 00000002", "00 0B");
        mote.IsSupplyLow = false;
        Wire.AssertEqual("0F 09 00 00000002 01 00000000", mote.Wait(30 * Time.Second));
    }

    [TestMethod]
    public void AnswersBeforeItResetsOrSleepsAndThenDoesNothing()
    {
        LoneMote mote = LoneMote.Idle();
        mote.Expect("08", "00");
        Wire.AssertEqual("", mote.Hear("02 01 08 06") + mote.Wait(Time.Second));
        mote.Reboot().Expect("09", "00");
        Wire.AssertEqual("", mote.Wait(2 * Time.Second));
        Assert.IsTrue(mote.Resets == 1 && mote.Sleeps == 1 && mote.Mote.Poll(mote.Now) == Time.Never);
    }
}
