using WirelessHart.PortableTests.Network.Rigs;
using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Network;
using WirelessHart.Stack.Settings;
using static WirelessHart.PortableTests.Network.Rigs.Wording;

namespace WirelessHart.PortableTests.Network;

/// <summary>The transport layer as slave and as master (SPEC-085 9.2).</summary>
[TestClass]
public class TransportTests
{
    private const string ReadNickname = "0000 030D 00";
    private const string Nickname5 = "0000 030D 03 00 0005";

    [TestMethod]
    public void ARepeatedRequestGetsTheCachedResponseAndIsNotCarriedOutAgain()
    {
        var rig = NetworkRig.Operational();
        string link = "00 0001 00 0002 01 00";
        rig.Expect(967, link, "00" + link + "00C5");
        rig.Manager.Sequence--;
        rig.Expect(967, link, "00" + link + "00C5");
        rig.Expect(967, link, "42");
    }

    [TestMethod]
    public void ARepeatedRequestAddsNoSecondResponseWhileTheFirstIsQueued()
    {
        var rig = NetworkRig.Operational();
        rig.Send(rig.Gateway, "9E" + ReadNickname);
        rig.Send(rig.Gateway, "9E" + ReadNickname);
        rig.ExpectPacket(rig.Gateway, "DE" + Nickname5);
        rig.AssertQuiet();
    }

    [TestMethod]
    public void ARequestOutOfSequenceIsDropped()
    {
        var rig = NetworkRig.Operational();
        rig.Send(rig.Gateway, "9E" + ReadNickname);
        rig.ExpectPacket(rig.Gateway, "DE" + Nickname5);
        rig.Send(rig.Gateway, "80" + ReadNickname);
        rig.Send(rig.Gateway, "9D" + ReadNickname);
        rig.AssertQuiet();
        Assert.AreEqual(2, rig.Node.Counters.OutOfSequence);
    }

    [TestMethod]
    public void AnUnacknowledgedRequestIsAnsweredWithItsSequenceNumber()
    {
        var rig = NetworkRig.Operational();
        rig.Set(Setting.DeviceStatus, "50 01");
        rig.Send(rig.Gateway, "15" + ReadNickname);
        Assert.AreEqual((int)Priority.Normal, rig.Module.Find(ArmedFrame.Data)!.Priority);
        rig.ExpectPacket(rig.Gateway, "55 5001 030D 03 00 0005");
    }

    [TestMethod]
    public void TheApplicationAnswersOtherCommandsAndItsAnswerIsCached()
    {
        var rig = NetworkRig.Operational();
        rig.Send(rig.Gateway, "87 0000 0001 00");
        Match("F981 87 0000 0001 00", rig.Data);
        Assert.AreEqual((int)SendResult.NoRequest, (int)rig.Reply(0xF981, 0x86, "0000 0001 01 00"));
        rig.Reply(0xF981, 0x87, "0000 0001 01 00");
        rig.ExpectPacket(rig.Gateway, "C7 0000 0001 01 00");
        rig.Data = "";
        rig.Send(rig.Gateway, "87 0000 0001 00");
        rig.ExpectPacket(rig.Gateway, "C7 0000 0001 01 00");
        Assert.AreEqual("", rig.Data);
    }

    [TestMethod]
    public void ABroadcastIsAnsweredInTheUnicastSessionAfterABackOff()
    {
        var rig = NetworkRig.Operational();
        for (int copy = 0; copy < 2; copy++)
        {
            rig.Broadcast("A3" + ReadNickname);
            AssertBackOff(rig, "E3" + Nickname5);
        }

        // Repeated to this device alone, it is answered at once, and from the broadcast pipe.
        rig.Send(rig.Manager, "A3" + ReadNickname);
        rig.ExpectPacket(rig.Manager, "E3" + Nickname5);
        rig.Expect(781, "", "00 0005");

        rig.Broadcast("A4 0000 0001 00");
        rig.Reply(0xF980, 0xA4, "0000 0001 01 00");
        AssertBackOff(rig, "E4 0000 0001 01 00");
    }

    [TestMethod]
    public void ABroadcastIsPassedOnOnce()
    {
        var rig = NetworkRig.Operational();
        rig.Write(967, "00 0001 00 FFFF 01 02");
        string packet = Text(rig.Broadcaster.Seal(rig.Header(rig.Broadcaster, "FFFF", "0000"), "20 0000 032B 01 02"));
        rig.Receive(NetworkRig.Parent, packet, broadcast: true);
        Match("00 1F" + packet.Substring(4), Text(rig.Take().Payload));
        rig.Receive(2, packet, broadcast: true);
        rig.AssertQuiet();
        rig.Expect(810, "", "00 02");
    }

    [TestMethod]
    public void OnlyTheManagersResponseWithTheSequenceNumberClosesARequest()
    {
        var rig = NetworkRig.Operational();
        Assert.IsTrue(AskManager(rig) && !AskManager(rig));
        rig.ExpectPacket(rig.Manager, "81 0000 030D 00");
        rig.Send(rig.Gateway, "C1" + Nickname5);
        rig.Send(rig.Manager, "C2" + Nickname5);
        rig.Wait(30);
        rig.ExpectPacket(rig.Manager, "81 0000 030D 00");
        rig.Send(rig.Manager, "C1" + Nickname5);
        rig.Wait(60);
        rig.AssertQuiet();
        Assert.AreEqual("", rig.Data);
    }

    [TestMethod]
    public void ANodeThatCannotReachTheManagerSendsTheAlarmAndLeaves()
    {
        var rig = NetworkRig.Operational();
        rig.ExpectAtPort(823, "0009", "21");
        AssertSixAttempts(rig, rig.Manager, "81 0000 0337 02 0009");
        rig.ExpectPacket(rig.Manager, "4? 0000 0317 03 00 F980");
        rig.Wait(20);
        Assert.AreEqual((int)MoteEvents.Disconnected, (int)rig.Events);
    }

    [TestMethod]
    public void TheManagerMayMakeItsSessionAnewInOneRequest()
    {
        var rig = NetworkRig.Operational();
        rig.ExpectAtPort(823, "0009", "21");
        rig.Take();
        var next = new Peer(0xF980, NetworkRig.OtherKey) { Sequence = rig.Manager.Sequence + 1 };
        rig.Send(
            rig.Manager, rig.Manager.NextRequest() + "0000" + Command(964, "00 F980") + Command(963, next.Session()));
        Assert.IsTrue(next.Open(rig.Take().Payload).Substring(6).StartsWith("03C4050000F98006"));

        // The request that was open in the old session is made again.
        Match("81 0000 0337 02 0009", next.Open(rig.Await().Payload));
        rig.Expect(next, 781, "", "00 0005");
    }

    [TestMethod]
    public void SequenceNumbersAndTheCounterByteWrap()
    {
        var rig = NetworkRig.Operational();
        for (int round = 1; round <= 130; round++)
        {
            rig.Expect(rig.Gateway, 781, "", "00 0005");
            rig.Expect(rig.Gateway, 781, "", "00 0005");
            Assert.IsTrue(AskManager(rig));
            rig.ExpectPacket(rig.Manager, Field(0x80 | (round & 0x1F), 1) + ReadNickname);
            rig.Send(rig.Manager, Field(0xC0 | (round & 0x1F), 1) + Nickname5);
        }

        rig.Expect(782, "03 01", "00 03 01 04 00 F981 F981000001 00000104 00000104");
    }

    [TestMethod]
    public void AResponseWaitsForRoomAndDataLeavesSomeToTheManager()
    {
        var rig = NetworkRig.Operational();
        int queued = 0;
        while (Send(rig, 0xF981, 0x40, "0000") == SendResult.Queued)
        {
            queued++;
        }

        rig.Send(rig.Gateway, "80" + ReadNickname);
        rig.Send(rig.Manager, "00" + ReadNickname);
        for (; queued > 0; queued--)
        {
            rig.ExpectPacket(rig.Gateway, "4? 0000");
        }

        rig.ExpectPacket(rig.Manager, "40" + Nickname5);
        rig.Wait(1);
        rig.ExpectPacket(rig.Gateway, "C0" + Nickname5);
    }

    [TestMethod]
    public void ANodeLeftWithoutItsManagersSessionLeaves()
    {
        var rig = NetworkRig.Operational();
        rig.Send(rig.Manager, rig.Manager.NextRequest() + "0000" + Command(964, "00 F980"));
        rig.Wait(20);
        Assert.AreEqual((int)MoteEvents.Disconnected, (int)rig.Events);
    }

    private static bool AskManager(NetworkRig rig) =>
        rig.Node.Requester.AskManager(rig.Node.Requester.BeginRequest(781, 0));

    private static SendResult Send(NetworkRig rig, int peer, int transport, string payload)
    {
        byte[] bytes = Hex.Parse(payload);
        return rig.Node.Payloads.Send(peer, transport, null, Priority.Normal, 0, bytes, 0, bytes.Length);
    }

    // The rig draws the longest back-off, just short of a minute.
    private static void AssertBackOff(NetworkRig rig, string response)
    {
        rig.Wait(59);
        rig.AssertQuiet();
        rig.Wait(1);
        rig.ExpectPacket(rig.Manager, response);
    }

    private static void AssertSixAttempts(NetworkRig rig, Peer peer, string request)
    {
        for (int attempt = 0; attempt < 6; attempt++)
        {
            rig.ExpectPacket(peer, request);
            rig.Wait(29);
            rig.AssertQuiet();
            rig.Wait(1);
        }
    }
}
