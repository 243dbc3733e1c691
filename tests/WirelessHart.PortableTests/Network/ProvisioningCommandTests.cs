using WirelessHart.PortableTests.Network.Rigs;
using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol.Serial;
using static WirelessHart.PortableTests.Network.Rigs.Wording;

namespace WirelessHart.PortableTests.Network;

/// <summary>Commands 768 to 776 and 814 to 816, and the requests that the node relays to the manager.</summary>
[TestClass]
public class ProvisioningCommandTests
{
    private const string Key = NetworkRig.OtherKey;

    [TestMethod]
    public void AJoinKeyIsStoredAndUsedForTheNextJoin()
    {
        var first = NetworkRig.Operational();
        first.Expect(768, Key, "00" + Key);
        Assert.AreEqual(0, (int)first.Events);

        var rig = new NetworkRig(first.Flash);
        rig.JoinSession.Key = Key;
        rig.ExpectAtPort(771, "01 00100000", "00 01 00100000 05");
        Assert.IsTrue(rig.Request().Published.StartsWith("40"));
    }

    [TestMethod]
    public void ASettingThatCannotBeStoredChangesNothing()
    {
        var rig = new NetworkRig();
        rig.Flash.Steps = -1;
        rig.ExpectAtPort(768, Key, "41");
        rig.ExpectAtPort(771, "02 00100000 09", "06");
        rig.ExpectAtPort(773, "0001", "06");
        rig.ExpectAtPort(775, Key + Key, "06");
        rig.ExpectAtPort(797, "00", "06");
        rig.ExpectAtPort(809, "20", "06");
        rig.ExpectAtPort(815, "02 0102030405", "06");
        rig.ExpectAtPort(816, "02 0000000000", "06");
        rig.ExpectAtPort(978, "01", "06");
        Assert.AreEqual(0, (int)rig.Events);

        rig.Flash.Steps = CuttableFlash.NoCut;
        rig.ExpectAtPort(809, "20", "00 20");
        rig = new NetworkRig(rig.Flash);
        rig.ExpectAtPort(771, "01 00100000", "41");
        rig.ExpectAtPort(772, "", "00 00 07A12000 05");
        rig.ExpectAtPort(774, "", "00 04CD 04CD");
    }

    [TestMethod]
    public void JoinStatusFollowsTheJoinAndThenStandsStill()
    {
        var rig = new NetworkRig().Compliant();
        rig.ExpectAtPort(769, "", "00 00 0000 00 00 00 00000000 00000000");
        rig.Search().Wait(2);
        rig.ExpectAtPort(769, "", "00 01 0000 00 00 00 00000000 0000FA00");
        rig.Advertise(NetworkRig.Parent);
        rig.ExpectAtPort(769, "", "00 01 000F 01 01 00 00000000 0000FA00");
        rig.Request().Wait(1);
        rig.Advertise(NetworkRig.Parent);
        rig.ExpectAtPort(769, "", "00 02 001F 01 02 01 00007??? 0000FA00");
        rig.Admit().ExpectAtPort(769, "", "00 02 009F 01 02 01 00007??? 0000FA00");
        rig.Quarantine().Wait(5);
        rig.ExpectAtPort(769, "", "00 03 019F 01 02 01 00007??? 0000FA00");
        rig.Release().Expect(rig.Gateway, 769, "", "00 04 079F 01 02 01 00007??? 0000FA00");
    }

    [TestMethod]
    public void ForceJoinStartsAndStopsTheSearch()
    {
        var rig = new NetworkRig();
        rig.ExpectAtPort(768, Key, "00" + Key);
        rig.ExpectAtPort(771, "03 0004E200", "03");
        rig.ExpectAtPort(771, "01 0004E200 09", "00 01 0004E200 09");
        Match("4000 0190 01 00000952", rig.Module.Last[FakeModule.Search]);

        // After the shed time of 10 s the search is passive, and counts as failed.
        rig.Wait(10);
        rig.ExpectAtPort(769, "", "00 06 0040 00 00 00 00000000 0004E200");
        rig.Wait(7);
        Match("0000", rig.Module.Last[FakeModule.Search].Substring(0, 4));
        rig.Wait(563);
        Match("4000 0190 01 00000000", rig.Module.Last[FakeModule.Search]);
        rig.Wait(7);
        rig.ExpectAtPort(771, "02 0004E200", "00 02 0004E200 09");
        Match("4000 0190 01 00000952", rig.Module.Last[FakeModule.Search]);
        new NetworkRig(rig.Flash).ExpectAtPort(772, "", "00 02 0004E200 09");

        rig.ExpectAtPort(771, "00 0004E200", "00 00 0004E200 09");
        Match("0000", rig.Module.Last[FakeModule.Search].Substring(0, 4));
        Assert.AreEqual((int)MoteState.Idle, (int)rig.Node.State.Current);
    }

    [TestMethod]
    public void AJoinedDeviceCanBeDecommissionedButNotForcedToJoin()
    {
        var rig = NetworkRig.Operational();
        rig.ExpectAtPort(771, "01 0004E200", "10");
        rig.Expect(rig.Gateway, 771, "00 0004E200", "00 00 0004E200 05");
        Assert.AreEqual((int)MoteState.Operational, (int)rig.Node.State.Current);
    }

    [TestMethod]
    public void ANetworkIdCountsAtOnceOrFromTheNextJoin()
    {
        var rig = new NetworkRig().Search();
        rig.ExpectAtPort(773, "E000", "41");
        rig.ExpectAtPort(773, "0007", "00 0007 0007");
        Assert.AreEqual((int)MoteState.Idle, (int)rig.Node.State.Current);
        rig.Search().Advertise(NetworkRig.Parent);
        Match("0007", rig.Module.Last[FakeModule.Configure].Substring(0, 4));
        Match("", rig.Module.Last[FakeModule.Synchronise]);

        rig = NetworkRig.Operational();
        rig.Expect(773, "0007", "08 0007 04CD");
        rig.Expect(rig.Gateway, 774, "", "08 0007 04CD");
        Match("04CD", rig.Module.Last[FakeModule.Configure].Substring(0, 4));
        new NetworkRig(rig.Flash).ExpectAtPort(774, "", "00 0007 0007");
    }

    [TestMethod]
    public void TheNetworkTagIsKept()
    {
        var rig = new NetworkRig();
        rig.ExpectAtPort(776, "", "00" + Zeros(32));
        rig.ExpectAtPort(775, Key + Key, "00" + Key + Key);
        new NetworkRig(rig.Flash).ExpectAtPort(776, "", "00" + Key + Key);
    }

    [TestMethod]
    public void TheBlacklistHoldsEightDevices()
    {
        var rig = new NetworkRig();
        rig.ExpectAtPort(814, "01 01 0000", "02");
        rig.ExpectAtPort(814, "02 01 0000", "08 02 00 0000 0000");
        rig.ExpectAtPort(815, "01 0000000001", "02");
        rig.ExpectAtPort(815, "02 F982000001", "42");
        for (int id = 1; id <= 8; id++)
        {
            rig.ExpectAtPort(815, "02" + Field(id, 5), "00 02" + Field(id, 5) + Field(8 - id, 2));
        }

        rig.ExpectAtPort(815, "02 0000000001", "08 02 0000000001 0000");
        rig.ExpectAtPort(815, "02 0000000009", "41");
        rig.ExpectAtPort(816, "02 0000000009", "02");
        rig.ExpectAtPort(816, "02 0000000002", "00 02 0000000002 0001");
        rig = new NetworkRig(rig.Flash);
        rig.ExpectAtPort(814, "02 02 0000", "00 02 02 0000 0007 0000000001 0000000003");
        rig.ExpectAtPort(814, "02 02 0020", "08 02 01 0006 0007 0000000008");
        rig.ExpectAtPort(816, "02 0000000000", "00 02 0000000000 0008");
    }

    [TestMethod]
    public void ActiveAdvertisingIsAskedOfTheManagerBehindADelayedResponse()
    {
        var rig = NetworkRig.Operational();
        rig.Write(967, "00 0001 00 FFFF 01 03");
        rig.Write(967, "00 0002 00 FFFF 06 03");
        rig.Write(795, "01 00002710");
        rig.ExpectAtPort(770, "001D4C00", "21");
        rig.ExpectPacket(rig.Manager, "81 0000 0302 04 001D4C00");
        rig.ExpectAtPort(770, "001D4C00", "22");
        rig.ExpectAtPort(770, "00000000", "24");

        // The manager delays its own response, and is asked again.
        rig.Send(rig.Manager, "C1 0000 0302 01 21");
        Match("82 0000 0302 04 001D4C00", rig.Manager.Open(rig.Await().Payload));
        rig.Send(rig.Manager, "C2 0000 0302 0A 08 000EA600 00003E80 02");
        rig.ExpectAtPort(770, "001D4C00", "08 000EA600 00003E80 02");
        Assert.AreEqual(50, rig.Module.Find(ArmedFrame.Advertise)!.Interval);
        rig.Wait(20);
        rig.ExpectAtPort(859, "", "00 0004E200 00003E80");
        rig.Wait(10);
        rig.ExpectAtPort(859, "", "00 00000000 0004E200");
        Assert.AreEqual(1000, rig.Module.Find(ArmedFrame.Advertise)!.Interval);
    }

    [TestMethod]
    [DataRow("0302 01 41", "41")]
    [DataRow("0302 03 00 0000", "23")]
    [DataRow("0303 01 00", "23")]
    [DataRow("0302 0A 00 FFFFFFFF 00003E80 00", "00 FFFFFFFF 00003E80 00")]
    public void TheManagersOutcomeIsRelayedOnce(string answer, string outcome)
    {
        var rig = NetworkRig.Operational();
        rig.ExpectAtPort(770, "FFFFFFFF", "21");
        rig.Take();
        rig.Send(rig.Manager, "C1 0000" + answer);
        rig.ExpectAtPort(770, "FFFFFFFF", outcome);
        rig.ExpectAtPort(859, "", outcome.Length > 2 ? "00 FFFFFFFF 00003E80" : "00 00000000 00007D00");
        rig.ExpectAtPort(770, "FFFFFFFF", "21");
    }

    [TestMethod]
    public void ARequestedSessionIsOpenedAndItsKeyKeptFromThePort()
    {
        var rig = NetworkRig.Operational();
        for (int round = 1; round <= 2; round++)
        {
            rig.ExpectAtPort(823, "0009", "21");
            rig.ExpectPacket(rig.Manager, Field(0x80 + round, 1) + "0000 0337 02 0009");
            rig.Send(rig.Manager, Field(0xC0 + round, 1) + "0000 0337 17 00 0009 00000000" + rig.Handheld.Key);
            rig.ExpectAtPort(823, "0009", "00 0009 00000000" + Zeros(16));

            // The same key a second time must not start the counters again.
            rig.Write(974, "02 0009 0100");
            rig.Expect(rig.Handheld, 781, "", "00 0005");
        }

        Assert.AreEqual("", rig.Data);
    }

    [TestMethod]
    public void ASessionThatCannotBeOpenedIsNotGranted()
    {
        var rig = NetworkRig.Operational();
        for (int peer = 10; peer < 15; peer++)
        {
            rig.Write(963, "01" + Field(peer, 2) + Zeros(26));
        }

        // The first answer names another peer, and the second finds the table full.
        for (int round = 1; round <= 2; round++)
        {
            rig.ExpectAtPort(823, "0009", "21");
            rig.Take();
            rig.Send(rig.Manager, Field(0xC0 + round, 1) + "0000" + Command(823, Field(7 + round, 3) + Zeros(20)));
            rig.ExpectAtPort(823, "0009", round == 1 ? "23" : "42");
        }
    }

    [TestMethod]
    public void ADelayedResponseDiesIfTheManagerDelaysForEver()
    {
        var rig = NetworkRig.Operational();
        rig.ExpectAtPort(823, "0009", "21");
        for (int round = 1; round <= 60; round++, rig.Wait(5))
        {
            rig.Take();
            rig.Send(rig.Manager, Field(0xC0 | (round & 0x1F), 1) + "0000" + Command(823, "22"));
        }

        rig.ExpectAtPort(823, "0009", "23");
        rig.AssertQuiet();
    }
}
