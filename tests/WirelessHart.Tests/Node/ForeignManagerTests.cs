using WirelessHart.PortableTests.Network.Rigs;
using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Radio;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Settings;
using static WirelessHart.PortableTests.Network.Rigs.Wording;

namespace WirelessHart.Tests.Node;

/// <summary>What SPEC-085 lets a manager do, and this project's manager does not.</summary>
[TestClass]
public class ForeignManagerTests
{
    private const int Refused = 3;
    private const int NormalData = 0x1F;
    private const string Tail = "00 07 A1A2A3A4 000000";

    [TestMethod]
    public void APacketThatTheParentRefusesAgesOutAndTheNodeStays()
    {
        var rig = NetworkRig.Operational();
        PassUp(rig);
        for (int second = 0; second < 300; second++, rig.Wait(1))
        {
            rig.Report(rig.Module.Find(ArmedFrame.Data)!, Refused);
        }

        rig.AssertQuiet();
        Assert.AreEqual((MoteState.Operational, MoteEvents.None), (rig.Node.State.Current, rig.Events));
    }

    [TestMethod]
    [DataRow(RadioRig.NoAck)]
    [DataRow(Refused)]
    public void ARelayCarriesOnThroughAParentThatIsNoTimeSource(int outcome)
    {
        var rig = NetworkRig.Operational();
        rig.Link(2);
        rig.Write(969, "0100 0002");
        string credit = Credit(rig);
        for (int round = 0; round < 30; round++, rig.Wait(10))
        {
            PassUp(rig);
            ArmedFrame frame = rig.Module.Find(ArmedFrame.Data)!;
            Assert.Contains("0002", frame.Hop);
            rig.Report(frame, outcome, NetworkRig.Parent);
            rig.Silent = outcome == Refused ? 0 : NetworkRig.Parent;
            while (rig.Module.Find(ArmedFrame.Data) is { } next)
            {
                rig.Report(next, RadioRig.Acknowledged, 2);
            }
        }

        Assert.AreEqual((MoteState.Operational, credit[8..]), (rig.Node.State.Current, Credit(rig)[8..]));
        Assert.IsGreaterThan(0, (sbyte)Hex.Parse(Credit(rig))[1]);
    }

    [TestMethod]
    public void ASilentParentMakesWayForAFifth()
    {
        var rig = NetworkRig.Operational();
        foreach (int parent in (int[])[2, 3, 4, 6])
        {
            rig.Link(parent);
            rig.Write(969, "0100" + Field(parent, 2));
        }

        PassUp(rig);
        for (int attempt = 0; attempt < 8; attempt++)
        {
            rig.Report(rig.Module.Find(ArmedFrame.Data)!, RadioRig.NoAck);
        }

        Match("0002 0003 0004 0006", rig.Take().Hop);
    }

    [TestMethod]
    [DataRow(false, 70)]
    [DataRow(false, 119)]
    [DataRow(true, 119)]
    [DataRow(true, 200)]
    public void ASlowJoinResponseIsTaken(bool compliant, int seconds)
    {
        NetworkRig rig = (compliant ? new NetworkRig().Compliant() : new NetworkRig()).Search().Request();
        string response = rig.JoinResponse();
        for (int second = 0; second < seconds; second++, rig.Wait(1))
        {
            rig.Advertise(NetworkRig.Parent);
            if (rig.Module.Find(ArmedFrame.Data) != null)
            {
                rig.Take();
            }
        }

        rig.Receive(NetworkRig.Parent, response, specifier: 0x37);
        Assert.StartsWith("C0", rig.Manager.Open(rig.Take().Payload));
        rig.Quarantine().Release();
    }

    [TestMethod]
    public void TheResponseToARepeatedJoinRequestReplacesTheFirst()
    {
        NetworkRig rig = new NetworkRig().Search().Request();
        string first = rig.JoinResponse();
        rig.JoinSession.Open(rig.Await().Payload);
        rig.Receive(NetworkRig.Parent, first, specifier: 0x37);
        rig.Take();

        rig.Manager.Key = NetworkRig.OtherKey;
        rig.Admit();
        rig.Receive(NetworkRig.Parent, first, specifier: 0x37);
        rig.AssertQuiet();
        rig.Quarantine().Release();
    }

    [TestMethod]
    public void TheProxyOfTheJoinResponseBecomesTheParent()
    {
        NetworkRig rig = new NetworkRig().Search();
        rig.Advertise(2, priority: 0);
        rig.Request();
        Assert.IsTrue(rig.Module.HasCell("0064 0003 01 35 07 0002"));

        rig.Receive(NetworkRig.Parent, rig.JoinResponse(), specifier: 0x37);
        Match("0001", rig.Take().Hop);
    }

    [TestMethod]
    [DataRow(0, true)]
    [DataRow(3, false)]
    public void AJoiningNodeDoubtsItsClockOnlyAfterMisses(int misses, bool keepsIt)
    {
        NetworkRig rig = new NetworkRig { Silent = Nickname.Broadcast }.Search();
        rig.Advertise(NetworkRig.Parent);
        rig.Wait(10);
        for (int miss = 0; miss < misses; miss++)
        {
            rig.Report(rig.Module.Find(ArmedFrame.Data)!, RadioRig.NoAck | RadioRig.InSharedCell);
        }

        rig.Wait(60);
        Assert.AreEqual(keepsIt, rig.Module.Last[FakeModule.Synchronise] != "");
    }

    [TestMethod]
    [DataRow("0000EA60")]
    [DataRow("000927C0")]
    public void AnIdleNeighborThatAnswersRaisesNoAlarm(string keepAlive)
    {
        var rig = NetworkRig.Operational();
        rig.Write(795, "02" + keepAlive);
        rig.Link(2);
        rig.Write(969, "0100 0002");
        for (int second = 0; second < 800; second++, rig.Wait(1))
        {
            rig.AssertQuiet();
        }
    }

    [TestMethod]
    public void SilentNeighborsDoNotKeepAHealthyOneFromBeingProbed()
    {
        var rig = NetworkRig.Operational();
        rig.Silent = Nickname.Broadcast;
        foreach (int neighbor in (int[])[10, 11, 12, 13])
        {
            rig.Link(neighbor);
        }

        HashSet<int> probed = [];
        for (int second = 0; second < 100; second++, rig.Wait(1))
        {
            foreach (ArmedFrame frame in rig.Module.Armed.Cast<ArmedFrame>().ToList())
            {
                probed.Add(frame.Target);
                rig.Report(frame, frame.Target is 10 or 11 or 12 ? RadioRig.NoAck : RadioRig.Acknowledged);
            }
        }

        Assert.Contains(13, probed);
    }

    [TestMethod]
    public void AResponseTakesTheMaintenanceTimetablesRouteAndKeepsToItsPeriod()
    {
        var rig = NetworkRig.Operational();
        rig.Write(969, "0200 0001");
        rig.Write(974, "02 F981 0200");
        rig.Write(973, "80 03 02 F981 00007D00 02");
        int answered = 0;
        for (; answered < 20; answered++)
        {
            rig.Send(rig.Gateway, rig.Gateway.NextRequest() + "0000" + Command(781));
            if (rig.Module.Find(ArmedFrame.Data) == null)
            {
                break;
            }

            Match("0200", Hex.Format(rig.Take().Payload, 4, 2));
        }

        Assert.AreEqual(4, answered);
        rig.Wait(1);
        rig.Take();
    }

    [TestMethod]
    public void AnUnacknowledgedRequestToTheApplicationIsAnsweredWithItsSequenceNumber()
    {
        var rig = NetworkRig.Operational();
        rig.Send(rig.Gateway, "09 0000" + Command(1));
        rig.Send(rig.Gateway, "0C 0000" + Command(2));
        rig.Reply(0xF981, 0, "0000 0002 01 00");
        rig.Reply(0xF981, 0, "0000 0001 01 00");
        rig.ExpectPacket(rig.Gateway, "4C 0000 0002 01 00");
        rig.ExpectPacket(rig.Gateway, "49 0000 0001 01 00");
    }

    [TestMethod]
    public void ALeavingNodeWaitsForASlowLinkAndThenTellsEveryNeighbor()
    {
        var rig = NetworkRig.Operational();
        rig.Write(965, "03 0C80 01 00");
        rig.Write(967, "03 0001 00 0002 05 00");
        rig.Send(rig.Manager, rig.Manager.NextRequest() + "0000" + Command(960, "01"));
        rig.Wait(32);
        rig.ExpectPacket(rig.Manager, "C? 0000 03C0 02 00 01");

        // The parent has a dedicated link, and neighbour 2 a shared one every 32 s.
        rig.Wait(32);
        ArmedFrame[] frames = [.. rig.Module.Armed.Cast<ArmedFrame>()];
        Assert.IsTrue(frames.All(frame => frame.Type == ArmedFrame.Disconnect));
        Assert.IsTrue(frames.Any(frame => (frame.Flags & RadioLink.ArmAnyDedicatedCell) != 0));
        Assert.IsTrue(frames.Any(frame => frame.Target == 2));
        rig.Wait(1);
        Assert.AreEqual(MoteEvents.Disconnected, rig.Events);
    }

    [TestMethod]
    public void TheTransportAlarmWaitsForASlowLink()
    {
        var rig = NetworkRig.Operational();
        rig.ExpectAtPort(823, "0009", "21");
        for (int attempt = 0; attempt < 6; attempt++, rig.Wait(30))
        {
            rig.Manager.Open(rig.Take().Payload);
        }

        rig.Wait(16);
        rig.ExpectPacket(rig.Manager, "4? 0000 0317 03 00 F980");
    }

    [TestMethod]
    public void ABroadcastDisconnectIsAnsweredBeforeTheNodeLeaves()
    {
        var rig = NetworkRig.Operational();
        rig.Broadcast("A1 0000" + Command(960, "01"));
        rig.ExpectPacket(rig.Manager, "E1 0000 03C0 02 00 01");
    }

    [TestMethod]
    public void AGatewaySessionAloneMakesTheNodeOperational()
    {
        NetworkRig rig = new NetworkRig().Search().Request().Admit().Quarantine();
        rig.Node.TimetableRequests.Request(0, ServiceDirections.Source, ApplicationDomain.Publish, 0xF981, Time.Second);
        rig.Send(rig.Manager, rig.Manager.NextRequest() + "0000" + Command(963, rig.Gateway.Session()));
        rig.Manager.Open(rig.Take().Payload);

        Assert.AreEqual(MoteState.Operational, rig.Node.State.Current);
        rig.ExpectPacket(rig.Manager, "8? 0000 031F 09 00 01 00 F981 00007D00");
        rig.Expect(rig.Gateway, 781, "", "00 0005");

        // What was granted before there was a route is given back and asked for again.
        rig.Send(rig.Manager, "C1 0000" + Command(799, "00 00 01 00 F981 00007D00 01"));
        rig.AssertQuiet();
        rig.Write(974, "01 F981 0100");
        rig.ExpectPacket(rig.Manager, "82 0000 0321 02 00 00");
        rig.Send(rig.Manager, "C2 0000" + Command(801, "00 00 00 10"));
        rig.ExpectPacket(rig.Manager, "83 0000 031F 09 00 01 00 F981 00007D00");
    }

    [TestMethod]
    public void ADelayedRequestIsRepeatedEverMoreSlowly()
    {
        var rig = NetworkRig.Operational();
        rig.Node.TimetableRequests.Request(0, ServiceDirections.Source, ApplicationDomain.Publish, 0xF981, Time.Second);
        rig.Settle();
        List<long> waits = [];
        for (int sequence = 1; sequence <= 5; sequence++)
        {
            long start = rig.Now;
            rig.Await();
            waits.Add((rig.Now - start) / Time.Second);
            rig.Send(rig.Manager, Field(0xC0 | sequence, 1) + "0000" + Command(799, "22"));
        }

        Assert.AreEqual("0 10 20 40 40", string.Join(' ', waits));
    }

    [TestMethod]
    public void ASessionKeyedPacketMayComeByProxyToTheLongAddress()
    {
        NetworkRig rig = new NetworkRig().Search().Request().Admit();
        string header = "84 20" + Field(rig.Asn, 2) + "0101" + RadioRig.Address + "F980 0001";
        rig.Receive(NetworkRig.Parent, Text(rig.Manager.Seal(header, "81 0000" + Command(808))), specifier: 0x37);
        rig.ExpectPacket(rig.Manager, "C1 0000 0328 02 00 F9");
    }

    [TestMethod]
    public void TheIdentityIsAnsweredAmongWirelessCommands()
    {
        var rig = NetworkRig.Operational();
        Match(
            "0000 17 00 FE F982" + new string('?', 38) + "0014 21 00" + Zeros(32) + "FC00 08 00 F982 00FA 01 01 01",
            rig.Ask(rig.Manager, Command(0) + Command(20) + Command(64512)));
    }

    [TestMethod]
    public void TheApplicationsResponsesTakeTheirPlacesAmongTheNodes()
    {
        var rig = NetworkRig.Operational();
        rig.Send(rig.Gateway, "81 0000" + Command(1) + Command(781) + Command(2));
        Match("F981 81 0000 0001 00 0002 00", rig.Data);
        rig.Reply(0xF981, 0x81, "1000 0001 02 00 AA 0002 02 00 BB");
        rig.ExpectPacket(rig.Gateway, "C1 1000 0001 02 00 AA 030D 03 00 0005 0002 02 00 BB");
    }

    [TestMethod]
    public void ASuperframeRoutesOnlyOverItsNormalLinks()
    {
        var rig = NetworkRig.Operational();
        rig.Write(967, "00 0002 00 0002 01 02");
        rig.Write(967, "00 0003 00 0003 01 03");
        rig.Receive(9, "00 20" + Field(rig.Asn, 2) + "0000 F981 0020" + Tail);
        Match("0001", rig.Take().Hop);
    }

    [TestMethod]
    [DataRow(true, "FFFF")]
    [DataRow(false, "FFFF")]
    [DataRow(true, "0001")]
    [DataRow(false, "0001")]
    public void TheManagerMayDeleteTheAdvertisedJoinLinksOnce(bool joined, string neighbor)
    {
        NetworkRig rig = new NetworkRig().Search().Request().Admit();
        if (joined)
        {
            rig.Quarantine();
        }

        rig.Write(968, "07 0004" + neighbor);
        Assert.IsFalse(rig.Module.HasCell("0064 0004 02 32 07 0001"));
        rig.Expect(968, "07 0004" + neighbor, "41");
    }

    [TestMethod]
    public void TheTablesAreClosedUntilTheJoinEnds()
    {
        NetworkRig rig = new NetworkRig().Search().Request().Admit();
        rig.Expect(783, "00 01", "10");
        rig.Quarantine().Write(783, "00 01");
    }

    [TestMethod]
    public void ANeighborsLevelIsTheMeanSinceTheLastReport()
    {
        var rig = NetworkRig.Operational();
        rig.Write(967, "00 0001 00 0002 02 00");
        rig.Write(795, "03 10000000");
        foreach ((string first, string second, string mean) in new[] { ("B0", "C0", "B8"), ("D0", "D4", "D2") })
        {
            for (int frame = 0; frame < 200; frame++)
            {
                rig.Record(0x83, Field(rig.Asn, 5) + (frame < 100 ? first : second) + "0002");
            }

            Assert.Contains("000200" + mean, rig.Manager.Open(rig.Await().Payload));
        }
    }

    [TestMethod]
    public void AShortDischargeIsSpreadOverAnHour()
    {
        // 1000 µA for 360 s are ten packets a second for a tenth of an hour.
        var rig = NetworkRig.Operational();
        rig.Set(Setting.PowerInfo, "01 03E8 00000168 00000000");
        Match("00 01 3F800000 06DDD000", rig.Ask(rig.Manager, Command(777)).Substring(6, 20));
    }

    [TestMethod]
    public void ANeighborThatLeavesTakesItsLinksWithIt()
    {
        var rig = NetworkRig.Operational();
        rig.Link(2);
        rig.Write(969, "0100 0002");
        rig.Receive(2, "", broadcast: true, specifier: 0x3B);
        rig.Take();
        PassUp(rig);
        Match("0001", rig.Take().Hop);
    }

    [TestMethod]
    public void AnAccessPointJoinsAManagerBehindItsBackbone()
    {
        var rig = new RadioRig(accessPoint: true);
        var join = new Peer(0xF980, NetworkRig.JoinKey);
        rig.Set(Setting.JoinKey, NetworkRig.JoinKey);
        rig.Node.Membership.StartNetwork(7, 0x7FFF, rig.Asn);
        rig.Node.Join.RequestOverBackbone();
        rig.Settle();
        Assert.EndsWith("03130700000101F98100", join.Open(Hex.Parse(rig.Data)));

        var manager = new Peer(0xF980, NetworkRig.OtherKey);
        byte[] response = join.Seal(
            "84 20" + Field(rig.Asn, 2) + "0101" + RadioRig.Address + "F980 F981 01",
            4,
            join.Heard,
            "01" + Field(join.Heard, 4) + RadioRig.Address,
            "80 0000" + Command(963, manager.Session()) + Command(961, NetworkRig.NetworkKey) + Command(962, "0001"));
        rig.Node.Network.SendFromBackbone(response, response.Length, Priority.Command);
        rig.Settle();
        Assert.EndsWith("03C203000001", manager.Open(Hex.Parse(rig.Data)));

        byte[] setUp = manager.Seal(
            "00 20" + Field(rig.Asn, 2) + "0101 0001 F980",
            "81 0000" + Command(969, "0100 F981") + Command(971, "F981 01") + Command(971, "0009 04"));
        rig.Node.Network.SendFromBackbone(setUp, setUp.Length, Priority.Command);
        rig.Settle();
        Match(
            "C1 0000 03C9 06 00 0100 F981 FF 03CB 04 00 F981 01 03CB 04 00 0009 00", manager.Open(Hex.Parse(rig.Data)));
    }

    private static void PassUp(NetworkRig rig) =>
        rig.Receive(
            9, "00 20" + Field(rig.Asn, 2) + "0100 F981 0020 00 07" + Field(rig.Module.DataFrames << 8, 4) + "000000",
            specifier: NormalData);

    // How many more frames of each priority the module may take, and the codes with which it refuses the rest.
    private static string Credit(NetworkRig rig) => Text(
    [
        .. Hex.Parse(rig.Module.Last[FakeModule.Admission])
            .Select((value, at) => (byte)(at < 4 ? value - rig.Module.DataFrames : value)),
    ]);
}
