using WirelessHart.PortableTests.Network.Rigs;
using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Settings;
using static WirelessHart.PortableTests.Network.Rigs.Wording;

namespace WirelessHart.PortableTests.Network;

/// <summary>Joining, staying and leaving (SPEC-085 9.3.1 and 9.4), health reports and the path alarm.</summary>
[TestClass]
public class MembershipTests
{
    [TestMethod]
    public void TheJoinRequestGoesThroughTheBestOfThreeAdvertisers()
    {
        var rig = new NetworkRig().Compliant().Search();
        rig.Advertise(2, "A0", priority: 0);
        Match(Field(rig.Asn, 5) + "00000000", rig.Module.Last[FakeModule.Synchronise]);
        rig.Advertise(3, "D0", priority: 4);
        rig.AssertQuiet();
        rig.Advertise(1, "C4", priority: 1);
        ArmedFrame request = rig.Take();
        Assert.IsTrue(request.Hop == "0001" && request.Priority == 1 && rig.Module.HasCell("0064 0003 01 35 07 0001"));
        Assert.IsTrue(rig.Module.HasCell("0064 0004 02 32 07 0003") && rig.Module.BackOffs.Contains("00010F"));
        Match(
            "40 F9" + Field(rig.Asn, 2) + "0100 F980" + RadioRig.Address + "01 00000001",
            Hex.Format(request.Payload, 0, 21));
        Match(
            "40 0000  0000 17 00 FE F982 05 07 01 01 0C 08 000001 05 00 0000 00 00FA 00FA 81  0014 21 00" + Zeros(32)
            + "0313 0A 00 00 02 02 0001 C4 0003 D0",
            rig.JoinSession.Open(request.Payload));
    }

    [TestMethod]
    public void JoinRequestsGoRoundTheAdvertisersUntilTheRetriesRunOut()
    {
        var rig = new NetworkRig().Compliant().Search();
        rig.Advertise(1);
        rig.Advertise(2, priority: 2);
        rig.Wait(29);
        for (int attempt = 0; attempt < 6; attempt++)
        {
            rig.AssertQuiet();
            rig.Wait(1);
            ArmedFrame request = rig.Take();
            rig.JoinSession.Open(request.Payload);
            Assert.AreEqual(1 + (attempt % 2), request.Target);
            rig.Wait(119);
        }

        Assert.AreEqual((int)MoteEvents.JoinStarted, (int)rig.Events);
        rig.Wait(1);
        Assert.AreEqual((int)(MoteEvents.JoinStarted | MoteEvents.JoinFailed), (int)rig.Events);
        rig.ExpectAtPort(769, "", "00 00 007F 02 02 06 003A9800 00000000");
    }

    [TestMethod]
    public void TheJoinResponseIsAnsweredUnderTheNewKeysAndAStalledJoinStartsAgain()
    {
        var rig = new NetworkRig().Compliant().Search().Request().Admit();
        Match(
            "C0 0000 03C3 1E 00 00 F980 F980000001 00000000" + rig.Manager.Key + "07 03C1 11 00" + NetworkRig.NetworkKey
            + "03C2 03 00 0005",
            rig.Published);
        rig.Wait(120);
        rig.JoinSession.Open(rig.Take().Payload);
        Match("04CD 0000", rig.Module.Last[FakeModule.Configure].Substring(0, 8));
    }

    [TestMethod]
    public void AQuarantinedNodeDropsItsJoinLinksAndForwards()
    {
        var rig = new NetworkRig().Search().Request().Admit().Quarantine();
        Assert.AreEqual((int)MoteState.Connected, (int)rig.Node.State.Current);
        rig.Expect(783, "00 01", "00 00 01 01 00 0064 01");
        Assert.IsFalse(rig.Module.HasCell("0064 0003 01 35 07 0001") || rig.Module.HasCell("0064 0004 02 32 07 0001"));
        Match("0000", rig.Module.Last[FakeModule.Search].Substring(0, 4));
        rig.Receive(2, rig.Header(rig.Handheld, "F980", "0100") + Zeros(9));
        Match("0001", rig.Take().Hop);
    }

    [TestMethod]
    public void ASilentNeighborIsProbedAndReportedEachInterval()
    {
        var rig = NetworkRig.Operational();
        rig.Write(795, "03 0000EA60");
        rig.Write(795, "02 00002710");
        rig.Silent = 2;
        rig.Link(2);
        for (int alarm = 0; alarm < 2; alarm++)
        {
            rig.Wait(59);
            rig.AssertQuiet();
            Match("0002", rig.Module.Find(ArmedFrame.KeepAlive)!.Hop);
            rig.Wait(1);
            rig.ExpectPacket(rig.Manager, "4? 0000 0314 03 00 0002");
        }
    }

    [TestMethod]
    public void SilentNeighborsLeaveRoomForTheTimeSourcesKeepAlive()
    {
        var rig = NetworkRig.Operational();
        for (int neighbor = 10; neighbor < 14; neighbor++)
        {
            rig.Link(neighbor);
        }

        rig.Silent = Nickname.Broadcast;
        for (int second = 0; second < 100; second++, rig.Wait(1))
        {
            rig.Receive(NetworkRig.Parent, "", specifier: 0x3A);
        }

        rig.Wait(30);
        Assert.IsTrue(IsProbed(rig, NetworkRig.Parent));
    }

    [TestMethod]
    public void ANeighborThatSaysItIsLeavingIsReportedOnce()
    {
        var rig = NetworkRig.Operational();
        rig.Link(2);
        rig.Receive(2, "", broadcast: true, specifier: 0x3B);
        rig.Receive(2, "", broadcast: true, specifier: 0x3B);
        rig.ExpectPacket(rig.Manager, "4? 0000 0314 03 00 0002");
        rig.AssertQuiet();
    }

    [TestMethod]
    [DataRow(0, 45)]
    [DataRow(1, 30)]
    public void AChildMaySendItsKeepAliveFirstUnlessTheModeIsCompliant(int compliant, int seconds)
    {
        var rig = NetworkRig.Operational();
        rig.Node.Settings.Write(Stack.Settings.Setting.HartCompliantMode, [(byte)compliant], 0);
        rig.Write(795, "02 00007530");
        rig.Link(10);
        rig.Silent = 10;
        rig.Receive(10, "", specifier: 0x3A);
        rig.Wait(seconds - 1);
        Assert.IsFalse(IsProbed(rig, 10));
        rig.Wait(2);
        Assert.IsTrue(IsProbed(rig, 10));
    }

    [TestMethod]
    public void DiscoveryKeepAlivesComeWithinTheirInterval()
    {
        var rig = NetworkRig.Operational();
        rig.Write(795, "00 00001388");
        rig.Wait(6);
        Match(">02FFFF", rig.Module.Find(ArmedFrame.KeepAlive)!.Hop);
        rig.Report(rig.Module.Find(ArmedFrame.KeepAlive)!, 1);
        rig.Write(795, "00 FFFFFFFF");
        rig.Wait(100);
        Assert.IsNull(rig.Module.Find(ArmedFrame.KeepAlive));
    }

    [TestMethod]
    public void ANodeThatLosesItsTimeLeavesAndCanJoinAgain()
    {
        var rig = NetworkRig.Operational();
        rig.Write(795, "03 0000EA60");
        rig.Wait(300);

        // The manager may take one time source away before it names the next.
        rig.Write(971, "0001 00");
        rig.Write(971, "0001 01");
        rig.Silent = NetworkRig.Parent;
        rig.Wait(59);
        Assert.AreEqual(0, (int)rig.Events);
        rig.Wait(11);
        Assert.IsTrue(rig.Events == MoteEvents.Disconnected && rig.Module.Armed.Count == 0);

        rig.Silent = rig.Manager.Sequence = 0;
        rig.Manager.Heard = 0;
        rig.Search().Request().Admit().Quarantine().Release();
    }

    [TestMethod]
    public void AResetModuleGetsItsTablesAndFramesBackWithoutANewJoin()
    {
        var rig = NetworkRig.Operational();
        rig.Send(rig.Gateway, "00 0000 030D 00");
        rig.Feed(rig.Module.Message(0x30, [1]));
        rig.FirstAsn += 5000;
        rig.Advertise(NetworkRig.Parent);
        Match("", rig.Module.Last[FakeModule.Synchronise]);
        rig.FirstAsn -= 5000;
        rig.Advertise(NetworkRig.Parent);
        Match(Field(rig.Asn, 5) + "00000000", rig.Module.Last[FakeModule.Synchronise]);
        Assert.IsTrue(rig.Module.HasCell("0064 000A 00 01 00 0001") && rig.Events == MoteEvents.None);
        rig.ExpectPacket(rig.Gateway, "40 0000 030D 03 00 0005");
    }

    [TestMethod]
    public void DisconnectAnswersRefusesMorePacketsAndTellsTheNeighbors()
    {
        var rig = NetworkRig.Operational();
        rig.Send(rig.Manager, rig.Manager.NextRequest() + "0000" + Command(960, "01"));
        Assert.IsNull(rig.Module.Find(ArmedFrame.Disconnect));
        Match(Field(rig.Module.DataFrames, 1), rig.Module.Last[FakeModule.Admission].Substring(6, 2));
        rig.ExpectPacket(rig.Manager, "C? 0000 03C0 02 00 01");
        Assert.IsTrue(rig.Module.Find(ArmedFrame.Disconnect) is { Hop: ">0FFFFF" });
        rig.Wait(20);
        Assert.IsTrue(rig.Events == MoteEvents.Disconnected && rig.Node.Sessions.Count == 0);
        Match("", rig.Module.Last[FakeModule.NetworkKey]);
    }

    [TestMethod]
    public void ASuspendedNodeIsSilentFromOneSlotToTheOther()
    {
        var rig = NetworkRig.Operational();
        rig.Expect(856, "", "00" + Zeros(10));
        rig.Expect(972, rig.AsnIn(-1) + rig.AsnIn(9), "41");
        rig.Expect(972, rig.AsnIn(9) + rig.AsnIn(9), "42");
        rig.Write(972, rig.AsnIn(25) + rig.AsnIn(29));
        string times = rig.AsnIn(40) + rig.AsnIn(3640);
        rig.Expect(972, times, "00" + times);
        rig.Wait(19);
        Assert.IsNull(rig.Module.Find(ArmedFrame.Disconnect));
        rig.Wait(20);
        Assert.IsNotNull(rig.Module.Find(ArmedFrame.Disconnect));
        rig.Wait(1);
        Assert.IsTrue(rig.Node.State.Current == MoteState.Suspended && rig.Suspension == 3600 * Time.Second);
        Assert.IsTrue(rig.Module.Armed.Count == 0 && !rig.Module.HasCell("0064 000A 00 01 00 0001"));
        rig.ExpectAtPort(856, "", "00" + times);
        Match("05", rig.Execute(Origin.PortUnjoined, Command(769)).Substring(8, 2));
        rig.ExpectAtPort(771, "01 00100000", "41");
        rig.Wait(3599);
        Assert.AreEqual(0, (int)rig.Events);
        rig.Wait(1);
        Assert.AreEqual((int)MoteEvents.Disconnected, (int)rig.Events);
    }

    [TestMethod]
    public void DeviceHealthCountsWhatHappenedSinceTheJoin()
    {
        var rig = NetworkRig.Operational();
        rig.Set(Setting.BatteryLife, "0010 02");
        rig.Record(0x85, Zeros(24) + "0103 0002" + Zeros(8));
        rig.Send(rig.Handheld, "00 0000");
        rig.Send(new Peer(0xF981, NetworkRig.OtherKey), "00 0000");

        // Of the 69 counters that the gateway skips, six drop out of the history. The packet is 1.1 s on its way.
        rig.Gateway.Counter += 69;
        string packet = Text(rig.Gateway.Seal(rig.Header(rig.Gateway), "40 0000"));
        rig.WaitUntil(rig.Now + (1100 * Time.Millisecond));
        rig.Receive(NetworkRig.Parent, packet);

        // Over eleven packets the mean latency is 0.1 s, and its variance 0.1 s².
        rig.Expect(779, "", "00 000B 000C 02 01 02 03 06 01 ???????? 00000C80 00000C80 00000000 00000000 01");
    }

    [TestMethod]
    public void DeviceHealthGivesTheLongestAndTheMeanQueue()
    {
        var rig = NetworkRig.Operational();
        rig.Write(795, "04 0000EA60");
        rig.Manager.Open(rig.Await().Payload);
        for (int packet = 0; packet < 3; packet++)
        {
            rig.Receive(2, rig.Header(rig.Handheld, "F980", "0100") + "00 00" + Field(packet, 4) + Zeros(3));
        }

        // Three packets for half of the time make a mean of 1.5.
        rig.Wait(10);
        rig.Take();
        rig.Take();
        rig.Take();
        rig.Wait(10);
        Match("03 3FC00000", rig.Execute(Origin.PortJoined, Command(779)).Substring(26, 10));
    }

    [TestMethod]
    public void AHealthReportListsEveryNeighborOnceInAsFewPacketsAsFit()
    {
        var rig = NetworkRig.Operational();
        rig.Write(795, "04 0000EA60");
        for (int neighbor = 10; neighbor < 16; neighbor++)
        {
            rig.Link(neighbor);
        }

        rig.Record(0x83, Field(rig.Asn, 5) + "B0 0020");
        while (rig.Module.Find(ArmedFrame.Data) != null)
        {
            rig.Manager.Open(rig.Take().Payload);
        }

        string first = rig.Manager.Open(rig.Await().Payload), second = rig.Manager.Open(rig.Take().Payload);
        Match("4? 0000 030B 20 00", first.Substring(0, 14));
        Match("030C 36 00 00 05 08 0001 01 C4", first.Substring(76, 22));
        Match("030C 18 00 05 02 08 000E", second.Substring(6, 18));
        Match("0313 07 00 07 01 08 0020 B0", second.Substring(60));
        rig.AssertQuiet();
    }

    [TestMethod]
    [DataRow("00", "2C", "2C", "0002")]
    [DataRow("01", "FF", "00", "0000")]
    public void CountersRollOverOrSaturateAndRestart(string mode, string before, string after, string framesAfter)
    {
        var rig = NetworkRig.Operational();
        rig.Write(978, mode);
        rig.Write(967, "00 0001 00 0002 02 00");
        rig.Write(795, "03 10000000");
        rig.Receive(2, "", specifier: 0x3A);
        rig.Receive(2, "", specifier: 0x3A);
        rig.Record(0x85, Zeros(24) + "012C" + Zeros(10));
        string report = rig.Manager.Open(rig.Await().Payload);
        Match(before + "0002", report.Substring(28, 2) + report.Substring(report.Length - 4));
        report = rig.Manager.Open(rig.Await().Payload);
        Match(after + framesAfter, report.Substring(28, 2) + report.Substring(report.Length - 4));
    }

    private static bool IsProbed(NetworkRig rig, int neighbor)
    {
        bool probed = false;
        foreach (ArmedFrame frame in rig.Module.Armed)
        {
            probed |= frame.Type == ArmedFrame.KeepAlive && frame.Target == neighbor;
        }

        return probed;
    }
}
