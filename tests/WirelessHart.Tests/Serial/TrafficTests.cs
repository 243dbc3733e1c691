using WirelessHart.Client;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Tests.Serial;

/// <summary>Services, send and dataReceived across a simulated network.</summary>
[TestClass]
public class TrafficTests
{
    [TestMethod]
    public void PublishesOnlyOnAServiceAndWithinItsBandwidth()
    {
        var rig = MeshRig.Joined();
        DrivenMote mote = rig.Mote;
        ResponseCode Publish(int number) => mote.Try(done => mote.Client.Publish(1, MeshRig.Numbered(number), done));
        Assert.AreEqual(ResponseCode.NotFound, Publish(0));
        Service service = mote.Obtain(1, 8000);
        Assert.AreEqual((ServiceState.Active, 8000), (service.State, service.Milliseconds));

        int sent = 0;
        for (int second = 0; second < 80; second++, mote.Run(1))
        {
            ResponseCode code = Publish(sent);
            Assert.IsTrue(code is ResponseCode.Ok or ResponseCode.NoResources);
            sent += code == ResponseCode.Ok ? 1 : 0;
        }

        Assert.IsInRange(10, 15, sent);
        mote.Run(30);
        CollectionAssert.AreEqual(Enumerable.Range(0, sent).ToList(), rig.Published.ConvertAll(data => (int)data[1]));

        Assert.AreEqual(ServiceState.Inactive, mote.Obtain(1, 0).State);
        Assert.AreEqual(ResponseCode.NotFound, Publish(0));
        Assert.DoesNotContain(1, rig.Record.Timetables.Keys);
    }

    [TestMethod]
    public void AFullQueueRaisesTheAlarmAndEmptiesInOrderOfPriority()
    {
        var rig = MeshRig.Joined();
        DrivenMote mote = rig.Mote;
        mote.Obtain(1, 500);
        mote.Run(30);
        rig.Isolate(true);
        int queued = 0;
        void Send(Completed done) => mote.Client.Send(
            Nickname.Gateway, 1, ApplicationDomain.Publish, (SendPriority)(queued % 3), MeshRig.Numbered(queued), 0, 7,
            done);
        for (; queued < 100 && mote.Try(Send) == ResponseCode.Ok; queued++)
        {
            mote.Run(0.5);
        }

        // Packets for the manager may hold some of the six places. The rest wait in 1024 bytes, with ten more each.
        const int Held = 1024 / (7 + 10);
        Assert.IsInRange(Held + 2, Held + 6, queued);
        Assert.AreEqual(ResponseCode.NoResources, mote.Try(Send));
        Assert.AreEqual(MoteAlarms.NotReadyToSend, mote.Client.Alarms);

        // Only the path to the access point returns, since packets that go by a relay are overtaken.
        mote.Board.Module.Radio.PathTo(rig.Network.Modules["ap-1"].Radio)!.Blocked = false;
        mote.Run(60);
        int[] arrived = [.. rig.Published.Select(data => (int)data[1])];
        int[] held = [.. Enumerable.Range(queued - Held, Held)];
        CollectionAssert.AreEquivalent(Enumerable.Range(0, queued).ToArray(), arrived);
        CollectionAssert.AreEqual(
            held.OrderByDescending(number => number % 3).ToArray(), Array.FindAll(arrived, held.Contains));
        Assert.AreEqual(MoteAlarms.None, mote.Client.Alarms);
    }

    [TestMethod]
    [DataRow(115_200, 0.0)]
    [DataRow(9600, 0.0)]
    [DataRow(9600, 0.001)]
    public void TheGatewaysLongestRequestsAreAnswered(int baudRate, double damage)
    {
        var rig = new MeshRig(baudRate);
        DrivenMote mote = rig.Mote.Join();
        mote.ToMote.DamageChance = mote.FromMote.DamageChance = damage;
        byte[] answer = [0x40, 0, 0, 200, 89, 0, .. Enumerable.Repeat<byte>(0x7E, 88)];
        mote.Client.PacketReceived += packet => mote.Client.Reply(packet, answer, 0, answer.Length);
        string data = string.Concat(Enumerable.Repeat("7d", 80));
        for (int request = 0; request < 10; request++)
        {
            Assert.AreEqual(Convert.ToHexStringLower(answer), rig.Request(rig.Network.Gateway.Send, 200, data));
        }

        Assert.AreEqual(
            10, mote.Packets.Count(packet => Convert.ToHexStringLower(packet.Payload.AsSpan(2)) == $"00c850{data}"));
        Assert.AreEqual(damage > 0, mote.ToMote.Faults > 0 && mote.FromMote.Faults > 0);
    }

    [TestMethod]
    public void AnOperationalMoteTakesTheVendorsSendsAndDisconnect()
    {
        var rig = MeshRig.Joined();
        DrivenMote mote = rig.Mote;
        mote.Obtain(1, 1000);
        List<VendorRequest> requests = VendorRequest.All();
        foreach (VendorRequest request in requests.Where(
            request => request is { Call: "send", Unframed: [_, _, _, _, not 'c', ..] }))
        {
            rig.Published.Clear();
            VendorRequestTests.AssertAnswer(mote, request, "00");
            mote.Run(10);
            Assert.IsTrue(request.Unframed[4] == '0' || rig.Published.Count == 1, request.ToString());
        }

        VendorRequestTests.AssertAnswer(mote, requests.First(request => request.Call == "disconnect"), "00");
        mote.Await(MoteEvents.Disconnected);
    }

    [TestMethod]
    public void TheVendorsReplyAnswersOnlyTheRequestWithItsSequenceNumber()
    {
        var rig = MeshRig.Joined();
        DrivenMote mote = rig.Mote;
        VendorRequest reply = VendorRequest.All()
            .First(request => request is { Call: "send", Unframed: [_, _, _, _, 'c', ..] });
        VendorRequestTests.AssertAnswer(mote, reply, "0e");
        mote.Client.PacketReceived += packet =>
        {
            // Each of these takes the packet id before the recorded one.
            byte[] wire = packet.Sequence == 5
                ? [.. VendorRequest.OnTheWire("02010806"), .. Convert.FromHexString(reply.Frame)]
                : VendorRequest.OnTheWire($"050fc8f981010201ffff{packet.Sequence:x2}06000000010140");
            mote.ToMote.Write(wire, 0, wire.Length);
        };
        List<string> answers = [.. Enumerable.Range(0, 32).Select(_ => rig.AsGateway(1))];
        Assert.ContainsSingle(answer => answer == "002041c80000", answers);
    }

    [TestMethod]
    [DataRow("40 f981 01 00 01", "06")]
    [DataRow("80 f981 01 04 01", "0f")]
    [DataRow("80 f981 01 00 03", "0f")]
    [DataRow("80 0009 01 00 01", "0e")]
    public void RefusesASendThatItCannotCarry(string flagsAndFields, string code)
    {
        DrivenMote mote = MeshRig.Joined().Mote;
        mote.Obtain(1, 8000);
        string fields = flagsAndFields.Replace(" ", "", StringComparison.Ordinal);
        Assert.AreEqual(
            code, mote.Exchange(VendorRequest.OnTheWire($"050d{fields[0]}8{fields[2..]}ffffff040000fc12"))[6..]);
    }

    [TestMethod]
    public void ASilentHostLeavesTheMoteInTheMeshAndIsServedWhenItReturns()
    {
        var rig = MeshRig.Joined();
        DrivenMote mote = rig.Mote;
        mote.FromMote.DropChance = 1;
        rig.AsManager(793, "01017e00000000");
        rig.Network.Gateway.Send(rig.Record, [0, 1, 0], delegate { });
        mote.Run(40);
        Assert.StartsWith("00", rig.AsManager(777));
        Assert.IsEmpty(mote.Packets);

        mote.FromMote.DropChance = 0;
        mote.Await(MoteEvents.TimeChanged, 3);
        mote.RunUntil(() => mote.Packets.Count > 0, 3);
        Assert.AreEqual(1, mote.Board.Boots);
    }
}
