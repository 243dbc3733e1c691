using WirelessHart.PortableTests.Network.Rigs;
using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using static WirelessHart.PortableTests.Network.Rigs.Wording;

namespace WirelessHart.PortableTests.Network;

/// <summary>SPEC-085 Tables 19 and 20, TTL, age and flow control.</summary>
[TestClass]
public class ForwardingTests
{
    // Session keyed, then counter, MIC and a TPDU that a relay cannot read.
    private const string Tail = "00 07 A1A2A3A4 000000";
    private const string Nowhere = "";

    // Each row: control byte, then graph, destination, source and routing fields; whether the frame was broadcast; the
    // next hop; the alarm. Graph 0101 leads to 0002 and 0003, and 0004 is a neighbour on no graph. Superframe 1 has a
    // broadcast link and superframe 2 a join link.
    [TestMethod]
    [DataRow("84", "0101 1122334455667788 F980 0005", false, ">081122334455667788", "")]
    [DataRow("05", "0101 0020 F980 0005 0005 0002 FFFF FFFF", false, ">080020", "")]
    [DataRow("04", "0101 0020 F980 0004", false, "0004", "")]
    [DataRow("04", "0101 0004 F980 0030", false, "00020003", "")]
    [DataRow("01", "0101 0004 F980 0001 0005 0003 FFFF", false, "0003", "")]
    [DataRow("03", "0101 0020 F980 0011 0012 0013 0005 0004 FFFF FFFF FFFF", false, "0004", "")]
    [DataRow("01", "0101 0020 F980 0004 0021 FFFF 0005", false, "0004", "")]
    [DataRow("01", "0101 0004 F980 0001 0005 FFFF FFFF", false, "0004", "")]
    [DataRow("01", "0101 0020 F980 0001 0005 FFFF 0004", false, "00020003", "")]
    [DataRow("01", "0101 0020 F980 0005 0021 FFFF FFFF", false, "00020003", "")]
    [DataRow("01", "0102 0020 F980 0005 0021 FFFF FFFF", false, Nowhere, "0315 07 00 0021 A1A2A3A4")]
    [DataRow("01", "0101 FFFF 0030 0005 0004 FFFF FFFF", false, "0004", "")]
    [DataRow("01", "0101 FFFF 0030 0005 FFFF FFFF FFFF", false, "00020003", "")]
    [DataRow("01", "0102 FFFF 0030 0005 FFFF FFFF FFFF", false, Nowhere, "")]
    [DataRow("01", "0001 0020 F980 0005 0004 FFFF FFFF", true, "0004", "")]
    [DataRow("01", "0001 0020 F980 0005 FFFF FFFF FFFF", true, ">0CFFFF", "")]
    [DataRow("01", "0000 0020 F980 0005 FFFF FFFF FFFF", true, Nowhere, "")]
    [DataRow("01", "FFFF 0020 F980 0005 0004 FFFF FFFF", true, "0004", "")]
    [DataRow("01", "FFFF 0020 F980 0005 FFFF FFFF FFFF", false, Nowhere, "0315 07 00 0020 A1A2A3A4")]
    [DataRow("01", "FFFF FFFF 0030 0005 0004 FFFF FFFF", false, "0004", "")]
    [DataRow("01", "FFFF FFFF 0030 0005 FFFF FFFF FFFF", false, Nowhere, "")]
    [DataRow("00", "0001 FFFF 0030", true, ">0CFFFF", "")]
    [DataRow("00", "0001 0020 F980", true, ">0CFFFF", "")]
    [DataRow("00", "0001 0004 F980", true, "0004", "")]
    [DataRow("00", "0000 FFFF 0030", true, Nowhere, "")]
    [DataRow("00", "0101 0004 F980", true, Nowhere, "")]
    [DataRow("00", "0101 0020 F980", false, "00020003", "")]
    [DataRow("38", "0100 F981 0020", false, "0001", "")]
    [DataRow("00", "0000 0020 F980", false, "0001000200030004", "")]
    [DataRow("00", "0101 0004 F980", false, "0004", "")]
    [DataRow("00", "0102 0020 F980", false, Nowhere, "0316 03 00 0102")]
    [DataRow("00", "0101 FFFF 0030", false, "00020003", "")]
    [DataRow("00", "0102 FFFF 0030", false, Nowhere, "")]
    [DataRow("00", "FFFF 0004 F980", false, Nowhere, "")]
    public void EachRowChoosesItsHop(string control, string fields, bool broadcast, string hop, string alarm)
    {
        NetworkRig rig = Relay();
        string rest = Field(rig.Asn, 2) + fields + Tail;
        rig.Receive(NetworkRig.Parent, control + "20" + rest, broadcast);
        if (hop != Nowhere)
        {
            ArmedFrame frame = rig.Module.Find(ArmedFrame.Data)!;
            Match(hop, frame.Hop);
            Match(control + "1F" + rest, Text(frame.Payload));
            Assert.AreEqual(hop == ">0CFFFF" ? 1 : -1, frame.Superframe);
            return;
        }

        if (alarm != "")
        {
            rig.ExpectPacket(rig.Manager, "4? 0000" + alarm);
        }

        rig.AssertQuiet();
        Assert.AreEqual(0, rig.Node.Queue.Forwarding);
    }

    [TestMethod]
    public void ABroadcastReachesEveryNeighborOnItsGraph()
    {
        NetworkRig rig = Relay();
        for (int neighbor = 12; neighbor > 7; neighbor--)
        {
            rig.Link(neighbor);
            rig.Write(969, "0101" + Field(neighbor, 2));
        }

        Pass(rig, "0101 FFFF 0030");
        string reached = "";
        while (rig.Module.Find(ArmedFrame.Data) is { } frame)
        {
            // One of them never answers.
            reached += frame.Target == 3 ? "" : Field(frame.Target, 1);
            rig.Report(frame, frame.Target == 3 ? RadioRig.NoAck : RadioRig.Acknowledged);
        }

        Match("02 08 09 0A 0B 0C", reached);
    }

    [TestMethod]
    public void ANeighborThatDoesNotAnswerIsTriedThreeTimesBeforeTheGraph()
    {
        NetworkRig rig = Relay();
        Pass(rig, "0101 0004 F980");
        for (int attempt = 0; attempt < 3; attempt++)
        {
            Match("0004", rig.Module.Find(ArmedFrame.Data)!.Hop);
            rig.Report(rig.Module.Find(ArmedFrame.Data)!, RadioRig.NoAck);
        }

        Match("00020003", rig.Take().Hop);
    }

    [TestMethod]
    public void ASourceRouteThatDoesNotAnswerRaisesItsAlarm()
    {
        NetworkRig rig = Relay();
        rig.Receive(NetworkRig.Parent, "01 20" + Field(rig.Asn, 2) + "FFFF 0020 F980 0005 0004 FFFF FFFF" + Tail);
        while (rig.Module.Find(ArmedFrame.Data) is { Target: 4 } frame)
        {
            rig.Report(frame, RadioRig.NoAck);
        }

        rig.ExpectPacket(rig.Manager, "4? 0000 0315 07 00 0004 A1A2A3A4");
    }

    [TestMethod]
    public void AWaitingPacketFollowsTheGraphAndAvoidsInactiveLinks()
    {
        NetworkRig rig = Relay();
        Pass(rig, "0101 0020 F980");
        rig.Execute(Origin.Manager, Command(965, "05 0010 00 00") + Command(967, "05 0001 00 0008 01 00"));
        rig.Execute(Origin.Manager, Command(969, "0101 0008") + Command(970, "0101 0002"));
        Match("0003", rig.Module.Find(ArmedFrame.Data)!.Hop);
        rig.Execute(Origin.Manager, Command(965, "05 0010 01 00"));
        Match("00030008", rig.Take().Hop);
    }

    [TestMethod]
    [DataRow("00", "")]
    [DataRow("01", "")]
    [DataRow("02", "01")]
    [DataRow("FF", "FF")]
    public void TheTtlCountsDownUnlessItIsEndless(string ttl, string forwarded)
    {
        var rig = NetworkRig.Operational();
        rig.Receive(2, "00" + ttl + Field(rig.Asn, 2) + "0100 F981 0020" + Tail);
        Match(forwarded, rig.Module.Find(ArmedFrame.Data) is { } frame ? Hex.Format(frame.Payload, 1, 1) : "");
        Assert.AreEqual(forwarded == "" ? 1 : 0, rig.Node.Counters.Discarded);
    }

    // The second ASN lies just past a wrap of the snippet, and the third just past 32 bits.
    [TestMethod]
    [DataRow("0000008000")]
    [DataRow("0000010000")]
    [DataRow("0100000000")]
    [DataRow("FFFFFF0000")]
    public void APacketLivesForWhatIsLeftOfItsAge(string firstAsn)
    {
        var rig = new NetworkRig { FirstAsn = Bytes.Read(Hex.Parse(firstAsn), 0, 5) };
        rig.Search().Request().Admit().Quarantine().Release();
        rig.Receive(2, "00 20" + Field(rig.Asn - 30001, 2) + "0100 F981 0020" + Tail);
        rig.AssertQuiet();
        rig.Receive(2, "00 20" + Field(rig.Asn - 29000, 2) + "0100 F981 0020 00 08 B1B2B3B4 000000");
        rig.Wait(9);
        Assert.IsNotNull(rig.Module.Find(ArmedFrame.Data));
        rig.Wait(1);
        rig.AssertQuiet();
        Assert.AreEqual(2, rig.Node.Counters.Discarded);
    }

    [TestMethod]
    public void CreditShrinksByPriorityAsBuffersFill()
    {
        var rig = NetworkRig.Operational();
        AssertCredit(rig, "01 08 0C 10", "3D");
        Pass(rig, "0100 F981 0020", 0x0F);
        AssertCredit(rig, "00 07 0B 0F", "3E");
        Fill(rig, "0100 F981 0020", 11, 0x2F);
        AssertCredit(rig, "00 FC 00 04", "3E");
        ArmedFrame alarm = rig.Take(), data = rig.Take();
        Assert.IsTrue(alarm.Priority == 0 && data.Priority == 2 && data.Rank > alarm.Rank);
        AssertCredit(rig, "01 FE 02 06", "3D");
    }

    [TestMethod]
    [DataRow("20", Tail, 1)]
    [DataRow("1E", Tail, 2)]
    [DataRow("20", "00 08 A1A2A3A5 000000", 2)]
    public void ACopyThatALostAckMadeIsNotForwardedButAPacketThatComesRoundAgainIs(string ttl, string tail, int count)
    {
        var rig = NetworkRig.Operational();
        Pass(rig, "0100 F981 0020");
        rig.Receive(2, "00" + ttl + Field(rig.Asn, 2) + "0100 F981 0020" + tail);
        Assert.AreEqual(count, rig.Node.Queue.Forwarding);
    }

    [TestMethod]
    public void AJoinResponseThatIsRepeatedIsForwardedAgain()
    {
        NetworkRig rig = Relay();
        string response = "84 20" + Field(rig.Asn, 2) + "0101 1122334455667788 F980 0004 01 00000007 A1A2A3A4 000000";
        rig.Receive(NetworkRig.Parent, response);
        rig.Receive(NetworkRig.Parent, response);
        Assert.AreEqual(2, rig.Node.Queue.Forwarding);
    }

    [TestMethod]
    [DataRow(4, 7)]
    [DataRow(5, 3)]
    public void RequestsThatAreStuckInACrowdedQueueGiveWay(int requests, int left)
    {
        NetworkRig rig = Relay();
        Fill(rig, "0100 F981 0020", 3, 0x2F);
        Fill(rig, "0101 0020 F980", requests);
        rig.Wait(21);
        Assert.AreEqual(left, rig.Node.Queue.Forwarding);
    }

    [TestMethod]
    public void AFullRelayWhoseParentsAreSilentKeepsAPlaceForTheRequestThatHelpsIt()
    {
        var rig = NetworkRig.Operational();
        Fill(rig, "0100 F981 0020", 12, 0x2F);
        Fill(rig, "0100 F980 0020", 4);
        AssertCredit(rig, "00 F8 FC 00", "3D");
        for (int attempt = 0; attempt < 8; attempt++)
        {
            rig.Report(rig.Module.Find(ArmedFrame.Data)!, RadioRig.NoAck);
        }

        AssertCredit(rig, "00 F9 FD 01", "3D");
        Assert.AreEqual(1, rig.Node.Counters.Discarded);
    }

    [TestMethod]
    public void BytesThatCannotBeReadAreCounted()
    {
        var rig = NetworkRig.Operational();
        rig.Receive(2, "00 20 0000 0100 F981 0020 00 07 A1A2A3");
        rig.Receive(2, "C7 20 0000 0100 F981 0020" + Tail);
        rig.Receive(2, "00 20 0000 0100 F981 0020 02" + Tail);
        rig.Receive(2, Zeros(112));
        rig.Send(rig.Manager, "80 00");
        rig.Record(0x81, "00");
        rig.Record(0x84, "00");
        rig.Record(0x99, "");
        rig.Feed(rig.Module.Records([0x81, 0x20, 0x00]));
        Assert.AreEqual(9, rig.Node.Counters.Malformed);
        rig.Expect(781, "", "00 0005");
    }

    [TestMethod]
    public void AnAccessPointJoinsTheAirToItsBackbone()
    {
        var rig = new RadioRig(accessPoint: true);
        rig.Node.Membership.StartNetwork(7, 0x7FFF, rig.Asn);
        rig.Execute(Origin.Manager, Command(962, "0001"));
        rig.Execute(Origin.Manager, Command(965, "00 0064 01 00") + Command(967, "00 0001 00 0002 01 00"));
        string up = "00 20 0000 0100 F981 0020" + Tail;
        rig.Receive(2, up);
        Match(up, rig.Data);

        byte[] down = Hex.Parse("01 20" + Field(rig.Asn, 2) + "FFFF 0020 F980 0001 0002 FFFF FFFF" + Tail);
        rig.Node.Network.SendFromBackbone(down, down.Length, Priority.Command);
        Match("0002", rig.Take().Hop);
        down[13] = 3;
        rig.Node.Network.SendFromBackbone(down, down.Length, Priority.Command);
        Match("0315 07 00 0003 A1A2A3A4", rig.Data);
    }

    private static NetworkRig Relay()
    {
        var rig = NetworkRig.Operational();
        rig.Execute(
            Origin.Manager,
            Command(965, "01 0064 01 00") + Command(967, "01 0001 00 FFFF 01 02")
            + Command(965, "02 0064 01 00") + Command(967, "02 0002 00 FFFF 01 03"));
        rig.Link(2);
        rig.Link(3);
        rig.Link(4);
        rig.Write(969, "0101 0002");
        rig.Write(969, "0101 0003");
        return rig;
    }

    private static void Pass(NetworkRig rig, string fields, int specifier = 0x3F) =>
        rig.Receive(NetworkRig.Parent, "00 20" + Field(rig.Asn, 2) + fields + Tail, specifier: specifier);

    private static void Fill(NetworkRig rig, string fields, int packets, int specifier = 0x3F)
    {
        for (int packet = 0; packet < packets; packet++)
        {
            string tail = "00 07" + Field(0x1100 * packet, 2) + Field(specifier, 2) + "000000";
            rig.Receive(NetworkRig.Parent, "00 20" + Field(rig.Asn, 2) + fields + tail, specifier: specifier);
        }
    }

    // How many more frames the module may take, from alarm to command priority.
    private static void AssertCredit(NetworkRig rig, string credit, string alarmCode)
    {
        byte[] limits = Hex.Parse(rig.Module.Last[FakeModule.Admission]);
        for (int priority = 0; priority < 4; priority++)
        {
            limits[priority] = (byte)(limits[priority] - rig.Module.DataFrames);
        }

        Match(credit + alarmCode + "3D 3D 3D", Text(limits));
    }
}
