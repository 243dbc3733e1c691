using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Settings;

namespace WirelessHart.PortableTests.Serial;

/// <summary>What docs/storage.md promises, with the power cut at every byte.</summary>
[TestClass]
public class StorageTests
{
    private const string StoreId = "03 00000000 03 ";
    private const string LoadId = "04 00000000 03";
    private const string StoreKey = "03 00000000 02" + LoneMote.Key;
    private const string OpenFile = "19 33757365722E646174000000 01 ";
    private const string ReadFile = "18 00000001 0000 04";
    private const string Zeroize = "15 0000DEAD";

    [TestMethod]
    public void ASettingIsOldOrNewAfterAnyCut()
    {
        LoneMote mote = LoneMote.Idle();
        CutEverywhere(mote, "", StoreId + "0001", LoadId, "00 03 04CD", "00 03 0001");
        mote.Ask(StoreId + "0001");
        CutEverywhere(mote, "", StoreId + "0002", LoadId, "00 03 0001", "00 03 0002");
        CutEverywhere(mote, "", "10", LoadId, "00 03 0001", "00 03 04CD");
    }

    [TestMethod]
    public void TheFileIsOldOrNewAfterAnyCut()
    {
        LoneMote mote = LoneMote.Idle();
        mote.Ask(OpenFile + "0004 0B");
        mote.Ask("17 00000001 0000 04 01020304");
        const string Range = "00 00000001 0000 04 ";
        CutEverywhere(
            mote, OpenFile + "0004 0B", "17 00000001 0001 02 AABB", ReadFile, Range + "01020304", Range + "01AABB04");
    }

    [TestMethod]
    public void TheJoinCounterNeverRepeatsAcrossTwoCuts()
    {
        const int StepsOfASave = 36;
        for (int first = 0; first <= StepsOfASave; first++)
        {
            for (int second = 0; second <= StepsOfASave; second++)
            {
                var flash = new CuttableFlash();
                long used = JoinUntilCut(flash, CuttableFlash.NoCut, 0);
                used = JoinUntilCut(flash, second, JoinUntilCut(flash, first, used));
                Assert.IsTrue(JoinUntilCut(flash, CuttableFlash.NoCut, used) > used);
            }
        }
    }

    [TestMethod]
    public void MendsOneDamagedCopyAndRaisesTheAlarmForTwo()
    {
        LoneMote mote = LoneMote.Idle();
        mote.Ask(StoreId + "0001");
        for (int at = 0; at < mote.Flash.ContentAt(0).Length; at++)
        {
            mote.Flash.ContentAt(0)[at] ^= 0x10;
            mote.Reboot().Expect(LoadId, "00 03 0001");
            Assert.AreEqual(0, mote.Alarms());
        }

        mote.Flash.ContentAt(0)[11] ^= 1;
        mote.Flash.ContentAt(1)[12] ^= 1;
        Wire.AssertEqual("0F 09 0A 00000003 01 00000001", mote.Boot());
        mote.Expect(LoadId, "0A 03");
        mote.Expect(StoreId + "0002", "00 03");
        Assert.AreEqual(0, mote.Alarms());
    }

    [TestMethod]
    public void AFailedWriteChangesNothingAndRaisesTheAlarm()
    {
        LoneMote mote = LoneMote.Idle();
        mote.Flash.Steps = -1;
        mote.Expect(StoreId + "0001", "09 03", flags: 0x80);
        mote.Expect("02 0D", "00 0D 001B1EF982000001 0000 04CD");
        Assert.AreEqual((int)MoteAlarms.StorageError, mote.Alarms());
        mote.Expect(Zeroize, "13");
    }

    [TestMethod]
    public void TheFileGrowsKeepsItsDataAndChecksItsBounds()
    {
        LoneMote mote = LoneMote.Idle();
        mote.Expect(OpenFile + "0002 0B", "00 00000001");
        mote.Expect("17 00000001 0000 02 0102", "00 00000002");
        mote.Expect("17 00000001 0001 02 0102", "0F");
        mote.Expect("17 00000001 0000 02 01", "04");
        mote.Reboot().Expect(ReadFile, "0E");
        mote.Expect(OpenFile + "0800 0F", "00 00000001");
        mote.Expect("17 00000001 07FF 01 EE", "00 00000001");
        mote.Reboot().Expect(OpenFile + "0001 0B", "00 00000001");
        mote.Expect(ReadFile, "00 00000001 0000 04 01020000");
        mote.Expect("18 00000001 07FF 01", "00 00000001 07FF 01 EE");
        mote.Expect("18 00000002 0000 01", "0E");
        Assert.AreEqual(2 * (8 + 114), mote.Ask("18 00000001 0000 FF").Length);
    }

    [TestMethod]
    public void ATemporaryFileVanishesAtAReset()
    {
        LoneMote mote = LoneMote.Idle();
        mote.Expect(OpenFile + "0004 0F", "00 00000001");
        Assert.AreEqual(2, mote.Flash.Count);
        Assert.AreEqual(0, mote.Reboot().Flash.Count);
    }

    [TestMethod]
    public void ZeroizeLeavesNoKeyAndAnInoperableMoteEvenIfCutShort()
    {
        LoneMote provisioned = LoneMote.Idle();
        provisioned.Ask(StoreKey);
        provisioned.Ask(OpenFile + "0004 0B");
        for (int steps = 13; steps < 40; steps++)
        {
            var mote = new LoneMote(provisioned.Flash.Copy()) { FactoryJoinKey = Hex.Parse(LoneMote.Key) };
            mote.Reboot().Flash.Steps = steps;
            mote.Ask(Zeroize);
            mote.Expect("06", "10");
            mote.Reboot().Expect("06", "10");
            mote.Expect(StoreKey, "10 02");
            Assert.AreEqual((int)MoteAlarms.FactorySettingsError, mote.Alarms());
            Assert.IsTrue(mote.Flash.Count == 2 && mote.Flash.Read("zeroized.a") != null
                && mote.Flash.Read("zeroized.b") != null);
        }
    }

    // Never change these bytes: they stand for the flash of motes in the field.
    [TestMethod]
    public void TheJoinCounterOutlivesClearNV()
    {
        LoneMote mote = LoneMote.Idle();
        Assert.IsTrue(mote.Mote.Core.Node.JoinCounter.Raise(7));
        mote.Expect("10", "00");
        Assert.AreEqual(7L, mote.Reboot().Mote.Core.Node.JoinCounter.Value);
    }

    [TestMethod]
    public void OpensFormatVersion1()
    {
        var flash = new CuttableFlash();
        flash.Write("settings.a", Hex.Parse(
            "574801 00000004 001C 021000112233445566778899AABBCCDDEEFF030212340401FE180101 16EBFC7D"));
        flash.Write("join-counter.b", Hex.Parse("574801 00000102 0004 00000102 D5CC8E7F"));
        flash.Write("user.a", Hex.Parse("574801 00000002 0005 0BDEADBEEF D7B6CDAA"));
        LoneMote mote = LoneMote.Idle(flash);
        Assert.IsTrue(mote.Alarms() == 0 && mote.Mote.State == MoteState.Searching);
        Assert.AreEqual(0x0102L, mote.Mote.Core.Node.JoinCounter.Value);
        Hex.AssertEqual(LoneMote.Key, mote.Mote.Core.Node.Settings.Values, NodeSettings.OffsetOf(Setting.JoinKey), 16);
        mote.Expect(LoadId, "00 03 1234");
        mote.Expect("02 04", "00 04 FE");
        mote.Expect(OpenFile + "0000 0B", "00 00000001");
        mote.Expect(ReadFile, "00 00000001 0000 04 DEADBEEF");
    }

    // Returns the last value that a join request could have carried.
    private static long JoinUntilCut(CuttableFlash flash, int steps, long used)
    {
        flash.Steps = steps;
        var counter = new JoinCounter(flash, new ManagedCrc32());
        if (!counter.Advance(0))
        {
            return used;
        }

        Assert.IsTrue(counter.Value > used);
        return counter.Value;
    }

    private static void CutEverywhere(
        LoneMote start, string prepare, string write, string read, string old, string fresh)
    {
        int olds = 0;
        for (int steps = 0; ; steps++)
        {
            LoneMote mote = LoneMote.Idle(start.Flash.Copy());
            Prepare(mote, prepare).Flash.Steps = steps;
            bool confirmed = mote.Ask(write).Substring(0, 2) == "00", wasCut = mote.Flash.Steps < 0;
            string found = Prepare(mote.Reboot(), prepare).Ask(read);
            bool isOld = !confirmed && found == Wire.Compact(old);
            Wire.AssertEqual(isOld ? old : fresh, found);
            Assert.AreEqual(0, mote.Alarms());
            olds += isOld ? 1 : 0;
            if (!wasCut)
            {
                Assert.IsTrue(confirmed && olds > 0);
                return;
            }
        }
    }

    private static LoneMote Prepare(LoneMote mote, string request)
    {
        if (request.Length > 0)
        {
            mote.Ask(request);
        }

        return mote;
    }
}
