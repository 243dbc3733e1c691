using WirelessHart.PortableTests.Network.Rigs;
using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using static WirelessHart.PortableTests.Network.Rigs.Wording;

namespace WirelessHart.PortableTests.Network;

/// <summary>Keys, nonces, and packets that must achieve nothing.</summary>
[TestClass]
public class SecurityTests
{
    private const string NewKey = NetworkRig.OtherKey;
    private const string Stranger = "001B1E0102030405";

    [TestMethod]
    public void AReplayedPacketAchievesNothing()
    {
        var rig = NetworkRig.Operational();
        string early = SetJoinPriority(rig, 1), late = SetJoinPriority(rig, 2);
        Deliver(rig, late);
        Deliver(rig, early);
        rig.Receive(NetworkRig.Parent, late);
        rig.Receive(NetworkRig.Parent, early);
        rig.AssertQuiet();
        Assert.AreEqual(2, rig.Node.Counters.Replays);

        // Once the counter's low byte has come round, the copy seems new but its nonce is wrong.
        for (int jump = 0; jump < 2; jump++)
        {
            rig.Manager.Counter += 100;
            rig.Expect(810, "", "00 01");
        }

        rig.Receive(NetworkRig.Parent, late);
        rig.Expect(810, "", "00 01");
        Assert.AreEqual(1, rig.Node.Counters.SessionMicFailures);
    }

    [TestMethod]
    public void APacketAlteredInAnyByteButItsTtlAchievesNothing()
    {
        var rig = NetworkRig.Operational();
        string packet = SetJoinPriority(rig, 1);
        for (int at = 0; at < packet.Length / 2; at += at == 0 ? 2 : 1)
        {
            byte[] altered = Hex.Parse(packet);
            altered[at] ^= 0x10;
            int before = Dropped(rig);
            rig.Receive(NetworkRig.Parent, Text(altered));
            Assert.AreEqual(before + 1, Dropped(rig));
        }

        Assert.AreEqual(15, rig.Node.Link.JoinPriority);
        rig.Receive(NetworkRig.Parent, packet);
        Assert.AreEqual(1, rig.Node.Link.JoinPriority);
    }

    [TestMethod]
    public void NoOtherKeySpeaksForTheManager()
    {
        var rig = NetworkRig.Operational();
        string[] keys = [rig.Gateway.Key, rig.Broadcaster.Key, NetworkRig.JoinKey, NetworkRig.NetworkKey];
        foreach (string key in keys)
        {
            rig.Send(new Peer(0xF980, key) { Counter = rig.Manager.Counter + 100 }, "00 0000" + Command(960, "00"));
        }

        rig.Send(rig.Handheld, "00 0000" + Command(960, "00"));
        rig.AssertQuiet();
        Assert.IsTrue(rig.Node.Counters.SessionMicFailures == 4 && rig.Node.Counters.UnknownSessions == 1);
        rig.Expect(781, "", "00 0005");
    }

    [TestMethod]
    public void TheBroadcastKeySetsNoKeyButThoseThatAllShare()
    {
        var rig = NetworkRig.Operational();
        rig.Write(795, "05 00000000");
        int[] commands = [768, 962, 963, 964, 963];
        string[] requests = [NewKey, "0006", rig.Handheld.Session(), "00 F981", rig.Broadcaster.Session(1)];
        for (int index = 0; index < commands.Length; index++)
        {
            string tpdu = rig.Broadcaster.NextRequest(0xA0) + "0000" + Command(commands[index], requests[index]);
            rig.Receive(NetworkRig.Parent, Text(rig.Broadcaster.Seal(rig.Header(rig.Broadcaster, "FFFF"), tpdu)));
            Match(index < 4 ? "10" : "00", rig.Manager.Open(rig.Take().Payload).Substring(12, 2));
        }
    }

    [TestMethod]
    public void AJoinResponseMustAnswerAnOpenRequestUnderTheJoinKey()
    {
        var rig = new NetworkRig().Search().Request();
        string earlier = rig.JoinResponse();
        rig = new NetworkRig(rig.Flash).Search().Request();
        Assert.AreEqual(2L, rig.JoinSession.Heard);
        rig.Receive(NetworkRig.Parent, earlier, specifier: 0x37);
        rig.JoinSession.Key = NewKey;
        rig.Receive(NetworkRig.Parent, rig.JoinResponse(), specifier: 0x37);
        rig.AssertQuiet();
        Assert.IsTrue(rig.Node.Counters.NotOfAJoin == 1 && rig.Node.Counters.SessionMicFailures == 1);
        Match("", rig.Module.Last[FakeModule.NetworkKey]);
    }

    [TestMethod]
    public void TheJoinSessionIsRefusedOnceItHasServed()
    {
        var rig = new NetworkRig().Search().Request();
        string response = rig.JoinResponse();
        rig.Admit().Receive(NetworkRig.Parent, response, specifier: 0x37);
        rig.Quarantine().Release().Receive(NetworkRig.Parent, response);
        rig.JoinSession.Heard++;
        rig.Receive(NetworkRig.Parent, rig.JoinResponse(), specifier: 0x37);
        rig.AssertQuiet();
        Assert.AreEqual(3, rig.Node.Counters.NotOfAJoin);
        rig.Expect(781, "", "00 0005");
    }

    [TestMethod]
    public void AFrameUnderTheWellKnownKeyIsGoodOnlyForAJoinRequest()
    {
        var rig = NetworkRig.Operational();
        rig.Write(815, "02 0102030406");
        rig.Receive(2, rig.Header(rig.Handheld, "F980", "0100") + Zeros(9), specifier: 0x37);
        rig.Receive(NetworkRig.Parent, "", specifier: 0x33);
        FromStranger(rig, "40", "0100 F981" + Stranger + "01");
        FromStranger(rig, "40", "0100 F980" + Stranger + "00");
        FromStranger(rig, "40", "0100 F980 001B1E0102030406 01");
        FromStranger(rig, "00", "0100 F980 0002 01");
        FromStranger(rig, "44", "0100 F980" + Stranger + "0001 01");
        FromStranger(rig, "40", "0102 F980" + Stranger + "01");
        FromStranger(rig, "40", "0100 F980 001B1E0102030406 01", "001B1E0102030406");
        rig.AssertQuiet();
        Assert.AreEqual(9, rig.Node.Counters.NotOfAJoin);

        // Whatever priority they claim, join requests go on at normal priority and fill only half the buffers.
        for (int request = 0; request < 16; request++)
        {
            FromStranger(rig, "40", "0100 F980" + Stranger + "01");
        }

        Assert.AreEqual(8, rig.Node.Queue.Forwarding);
        Assert.IsTrue(rig.Take() is { Priority: 1, Target: NetworkRig.Parent });
    }

    [TestMethod]
    public void TheNetworkKeyChangesInItsSlotEvenAcrossAResetOfTheModule()
    {
        var rig = NetworkRig.Operational();
        Match(NetworkRig.NetworkKey + Zeros(5), rig.Module.Last[FakeModule.NetworkKey]);
        rig.Expect(961, NewKey + "00000000", "05");
        rig.Expect(961, NewKey + rig.AsnIn(-1), "42");
        rig.Write(961, NetworkRig.JoinKey + rig.AsnIn(5));
        string pending = NewKey + rig.AsnIn(10);
        rig.Expect(961, pending, "00" + pending);
        rig.Wait(9);
        rig.Feed(rig.Module.Message(0x30, [1]));
        Match(pending, rig.Module.Last[FakeModule.NetworkKey]);
        rig.Wait(1);
        rig.Feed(rig.Module.Message(0x30, [1]));
        Match(NewKey + Zeros(5), rig.Module.Last[FakeModule.NetworkKey]);
    }

    [TestMethod]
    public void AFirstNetworkKeyCannotWait()
    {
        var rig = new RadioRig(accessPoint: true);
        Match("03C1 01 41", rig.Execute(Origin.Manager, Command(961, NewKey + rig.AsnIn(5))));
    }

    [TestMethod]
    public void ASessionKeyChangesInItsSlotAndTheOldOneServesLatePackets()
    {
        var rig = NetworkRig.Operational();
        Peer gateway = rig.Gateway;
        string oldKey = gateway.Key, change = "00 F981 F981000002 FFFF0000" + NewKey;
        rig.Expect(gateway, 781, "", "00 0005");
        rig.Expect(
            963, change + "00" + rig.AsnIn(10), "00 00 F981 F981000002 00000001" + NewKey + "05" + rig.AsnIn(10));
        rig.Wait(9);
        rig.Expect(gateway, 781, "", "00 0005");

        // The response is sealed before the change and leaves after it; the requests are sealed before and come after.
        rig.Send(gateway, "00 0000 030D 00");
        string late = Text(gateway.Seal(rig.Header(gateway), "01 0000 030D 00"));
        string tooLate = Text(gateway.Seal(rig.Header(gateway), "02 0000 030D 00"));
        rig.Wait(1);
        rig.ExpectPacket(gateway, "40 0000 030D 03 00 0005");
        gateway.Key = NewKey;
        rig.Expect(gateway, 781, "", "00 0005");
        rig.Wait(599);
        rig.Receive(NetworkRig.Parent, late);
        rig.ExpectPacket(gateway, "41 0000 030D 03 00 0005");
        rig.Wait(1);
        rig.Receive(NetworkRig.Parent, tooLate);
        rig.AssertQuiet();

        gateway.Key = oldKey;
        rig.Write(963, gateway.Session());
        rig.Expect(gateway, 781, "", "00 0005");
    }

    [TestMethod]
    public void NoCommandReadsAKey()
    {
        var rig = NetworkRig.Operational();
        rig.Write(961, NewKey + rig.AsnIn(100));
        string all = "";
        for (int command = 768; command < 1024; command++)
        {
            // Each session is read. A refusal is four bytes long, and is left out.
            for (int index = 0; index < (command == 782 ? 4 : 1); index++)
            {
                string response = rig.Execute(Origin.PortJoined, Command(command, Field(index, 1) + "01 01"));
                all += response.Length > 8 ? response : "";
            }
        }

        Assert.IsTrue(all.Length > 400);
        foreach (string key in (string[])["4A4A", "4E4E", "4D4D", "4242", "4747", "0A0B0C"])
        {
            Assert.AreEqual(-1, all.IndexOf(key), key);
        }
    }

    [TestMethod]
    public void TheApplicationSeesNoResponseOfTheManagersSinceItMayHoldAKey()
    {
        var rig = NetworkRig.Operational();
        foreach (string response in (string[])["C1 0000 030D 01 40", "C2 0000 030D 01 40" + Command(823, NewKey)])
        {
            rig.Node.Requester.AskManager(rig.Node.Requester.BeginRequest(823, 0));
            rig.Send(rig.Manager, response);
            Assert.AreEqual("", rig.Data);
        }

        Assert.AreEqual(0, rig.Node.Counters.OutOfSequence);
    }

    [TestMethod]
    public void ANodeLeavesRatherThanLetItsCounterWrap()
    {
        var rig = NetworkRig.Operational();
        rig.Gateway.Heard = rig.Node.Sessions.Find(SessionType.Unicast, 0xF981)!.Counter = 0xFFFFFFFE;
        rig.Expect(rig.Gateway, 781, "", "00 0005");
        rig.Send(rig.Gateway, rig.Gateway.NextRequest() + "0000 030D 00");
        rig.AssertQuiet();
        rig.Wait(20);
        Assert.AreEqual((int)MoteEvents.Disconnected, (int)rig.Events);
    }

    [TestMethod]
    public void APeersCounterDoesNotWrapEither()
    {
        var rig = new NetworkRig();
        rig.Gateway.Counter = 0xFFFFFFFE;
        rig.Search().Request().Admit().Quarantine().Release().Expect(rig.Gateway, 781, "", "00 0005");
        rig.Send(rig.Gateway, "00 0000 030D 00");
        rig.AssertQuiet();
        Assert.AreEqual(1, rig.Node.Counters.Replays);
    }

    private static string SetJoinPriority(NetworkRig rig, int priority) =>
        Text(rig.Manager.Seal(rig.Header(rig.Manager), "00 0000" + Command(811, Field(priority, 1))));

    private static void Deliver(NetworkRig rig, string packet)
    {
        rig.Receive(NetworkRig.Parent, packet);
        rig.Manager.Open(rig.Take().Payload);
    }

    private static int Dropped(NetworkRig rig) => rig.Node.Counters.SessionMicFailures + rig.Node.Counters.Replays
        + rig.Node.Counters.UnknownSessions + rig.Node.Counters.Discarded;

    private static void FromStranger(NetworkRig rig, string control, string fields, string sender = Stranger) =>
        rig.Record(0x81, Field(rig.Asn, 5) + "C4 37 01" + sender + control + "20" + Field(rig.Asn, 2) + fields
            + Zeros(11));
}
