using WirelessHart.Captures.Decoding;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Tests.Management;

[TestClass]
public class RepairTests
{
    [TestMethod]
    public void ADeadRelayCostsNoOtherReadingAndIsTakenOutOfTheTables()
    {
        ManagedMesh mesh = Diamond();

        // It may take a reading of its own and one of its child with it.
        mesh.AssertHeals(mesh.Sensor("a").PowerOff, mostLost: 2);
        Assert.AreEqual(("b", DeviceState.Lost), (mesh.ParentsOf("c"), mesh.Record("a").State));
        Assert.DoesNotContain((ushort)mesh.Record("a").Nickname, mesh["ap"].Schedule.Peers);
        Assert.DoesNotContain((ushort)mesh.Record("a").Nickname, mesh["c"].Schedule.Peers);

        mesh.Sensor("a").PowerOn();
        mesh.Run(1).Form().RunUntil(() => mesh.ParentsOf("c") == "a b", 900);
    }

    [TestMethod]
    public void AParentThatComesBackAsAChildIsNoTimeSourceSoBothNoticeARestart()
    {
        ManagedMesh mesh = Diamond();
        mesh.Record("c").MayRoute = true;

        // The parent must be back before its child has reported the path, and had its links deleted.
        mesh.Gateway.Requests.Advertise(mesh.Record("c"), uint.MaxValue);
        mesh.Run(60);
        mesh.Network.Modules["a"].Radio.PathTo(mesh.Network.Modules["ap"].Radio)!.Blocked = true;
        mesh.Sensor("a").PowerOff();
        mesh.Sensor("a").PowerOn();
        mesh.Run(1).Form();
        mesh.RunUntil(() => (mesh.ParentsOf("a"), mesh.ParentsOf("c")) == ("c", "b"), 200);
        Assert.IsFalse(mesh["c"].Neighbors.Find(mesh["a"].Link.Nickname)!.IsTimeSource);

        mesh.Gateway.Restart(mesh.Gateway.Options.NetworkId, Hopping.AllChannels);
        mesh.Form(0);
    }

    [TestMethod]
    public void AMoteWithNoChildAndADeadParentIsReachedInItsOpenCell()
    {
        var mesh = new ManagedMesh("ap-a ap-b a-c b-c");
        mesh.RunUntil(() => mesh.Record("b") != null).Record("b").MayRoute = false;
        Assert.AreEqual("a", mesh.Form(600).ParentsOf("c"));

        mesh.Sensor("a").PowerOff();
        mesh.Run(20).Record("b").MayRoute = true;
        mesh.AssertHeals(() => { }, mostLost: 2);
        Assert.AreEqual("b", mesh.ParentsOf("c"));
    }

    [TestMethod]
    public void ARelayThatHearsOnlyItsChildChangesPlacesWithIt()
    {
        var mesh = new ManagedMesh("ap-a ap-b a-r r-c b-c");
        mesh.RunUntil(() => mesh.Record("c") != null).Record("c").MayRoute = false;
        Assert.AreEqual(("a", "b r"), (mesh.Form(900).ParentsOf("r"), mesh.ParentsOf("c")));

        mesh.Sensor("a").PowerOff();
        mesh.AssertHeals(() => mesh.Record("c").MayRoute = true, mostLost: 2);
        Assert.AreEqual(("c", "b"), (mesh.ParentsOf("r"), mesh.ParentsOf("c")));
    }

    [TestMethod]
    public void ReadingsOutlastAPathThatIsBlockedForAMinuteAndAHalf()
    {
        ManagedMesh mesh = new ManagedMesh("ap-a").Form(600);
        var path = mesh.Network.Modules["a"].Radio.PathTo(mesh.Network.Modules["ap"].Radio)!;
        mesh.AssertHeals(mostLost: 0, fault: () =>
        {
            path.Blocked = true;
            mesh.Run(90);
            path.Blocked = false;
        });
    }

    [TestMethod]
    public void AMoteThatIsCutOffWithARequestOpenStillGetsANewParent()
    {
        var mesh = new ManagedMesh("ap-a ap-b a-c b-c");
        mesh.RunUntil(() => mesh.Record("b") != null).Record("b").MayRoute = false;
        mesh.Form(600).Sensor("a").PowerOff();
        byte[]? answer = null;
        mesh.Gateway.Manage(mesh.Record("c"), [0x03, 0x0D, 0], response => answer = response);
        mesh.AssertHeals(() => mesh.Record("b").MayRoute = true, mostLost: 2);
        Assert.AreEqual("b", mesh.ParentsOf("c"));
        Assert.IsNotNull(answer);
    }

    [TestMethod]
    public void AMoteThatRejoinsAtOnceIsStillReachedInItsNewOpenCell()
    {
        ManagedMesh mesh = new ManagedMesh("ap-a a-b").Sniff().Form();
        mesh.Sensor("b").PowerOff();
        mesh.Sensor("b").PowerOn();
        mesh.Run(1).Form(900);
        long repeats = mesh.Counters.RequestsRepeated;
        Assert.IsEmpty(mesh.Record("b").Uplinks.Single().Down);
        mesh.Read("b");
        Assert.AreEqual((repeats, 2), (mesh.Counters.RequestsRepeated, mesh.Record("b").Joins));
    }

    [TestMethod]
    public void ARelayThatRejoinsAtOnceThroughItsMainChildMakesNoLoopAndGetsBroadcasts()
    {
        var mesh = new ManagedMesh("ap-a ap-x x-b a-c b-c");
        DeviceRecord relay = mesh.Form(600).Record("a");
        Assert.AreEqual(relay, mesh.Record("c").MainEdge!.Parent);
        mesh.Network.Modules["a"].Radio.PathTo(mesh.Network.Modules["ap"].Radio)!.Blocked = true;
        mesh.Gateway.Admissions.Drop(relay);
        mesh.Gateway.Topology.Connect(relay, relay.PathTo(mesh.Record("c"))!, 4);
        Assert.AreEqual(mesh.Record("b"), relay.MainEdge!.Parent.MainEdge!.Parent);

        mesh.Gateway.Topology.Remove(relay);
        mesh.Sensor("a").PowerOff();
        mesh.Sensor("a").PowerOn();
        Assert.Contains("a", mesh.Run(1).Form(300).NeighborsOn("c", Routes.BroadcastGraph));
    }

    [TestMethod]
    public void ARingIsTurnedRoundWhenItBreaksBesideTheAccessPoint()
    {
        ManagedMesh mesh = new ManagedMesh("ap-a a-b b-c c-d d-e e-f f-g g-h h-ap").Form(900);
        mesh.AssertHeals(mesh.Sensor("a").PowerOff, mostLost: 2);
        Assert.AreEqual(("c", "d", "e"), (mesh.ParentsOf("b"), mesh.ParentsOf("c"), mesh.ParentsOf("d")));
    }

    [TestMethod]
    public void AMoteThatPublishesButCanNoLongerReadTheGatewayGetsANewSession()
    {
        ManagedMesh mesh = new ManagedMesh("ap-a").Form();

        // As after more lost packets than the one byte of the counter on the air can span.
        mesh.Gateway.Pipes.Gateway(mesh.Record("a"))!.Session.Counter += 1000;
        mesh.AssertHeals(mostLost: 0, seconds: 60, fault: () =>
        {
            List<byte[]?> answers = Poll(mesh, "a", minutes: 4);
            Assert.IsNull(answers[0]);
            Assert.DoesNotContain((byte[]?)null, answers[1..]);
            Assert.IsGreaterThan(1, answers.Count);
        });
    }

    [TestMethod]
    [DataRow("F981", 1)]
    [DataRow("F980", 2)]
    public void ASessionWhoseTransportAMoteReportsFailedIsMadeAnew(string peer, int joins)
    {
        ManagedMesh mesh = new ManagedMesh("ap-a").Sniff().Form();
        UInt128 key = mesh.Read("a").Key;
        byte[] alarm = ManagedMesh.Parse("0000 0317 03 00" + peer);
        mesh["a"].Payloads.Send(Nickname.Manager, Tpdu.Response, null, Priority.Command, 0, alarm, 0, alarm.Length);
        Packet request = mesh.Run(60).Form().Read("a");
        Assert.AreNotEqual(key, request.Key);
        Assert.AreEqual((1L, joins), (request.Header.Counter, mesh.Record("a").Joins));
    }

    [TestMethod]
    public void AJoinRequestThatArrivesAfterTheMoteHasJoinedIsIgnored()
    {
        var mesh = new ManagedMesh("ap-a").Sniff().Form();
        byte[] request = mesh.Packets.First(packet => packet.Header.JoinKeyed).Bytes;

        // As if it had been a second one, held up on another way.
        mesh.Gateway.Joins.Counters.Clear();
        mesh.AssertHeals(() => mesh.Gateway.Exchange.Receive(request, request.Length), mostLost: 0, seconds: 60);
    }

    [TestMethod]
    public void AMoteWhoseSensorDoesNotAnswerStaysJoined()
    {
        ManagedMesh mesh = new ManagedMesh("ap-a").Form();
        mesh.Sensor("a").Mote.FromSensor.DropChance = 1;
        Assert.IsTrue(Poll(mesh, "a", minutes: 30).All(answer => answer == null));
        Assert.AreEqual((1, DeviceState.Operational), (mesh.Record("a").Joins, mesh.Record("a").State));
    }

    [TestMethod]
    public void ABlockedLinkIsGivenUpAndUsedAgainOnceItClears()
    {
        ManagedMesh mesh = Diamond();
        var path = mesh.Network.Modules["a"].Radio.PathTo(mesh.Network.Modules["c"].Radio)!;
        mesh.AssertHeals(() => path.Blocked = true, mostLost: 0, seconds: 300);
        Assert.AreEqual("b", mesh.ParentsOf("c"));

        path.Blocked = false;
        mesh.RunUntil(() => mesh.ParentsOf("c") == "a b", 1800);
    }

    [TestMethod]
    public void TheMotesOutliveAResetOfTheOnlyAccessPointsModule()
    {
        ManagedMesh mesh = Diamond();
        mesh.AssertHeals(mesh.Network.Modules["ap"].PowerOn, mostLost: 1);
    }

    private static List<byte[]?> Poll(ManagedMesh mesh, string name, int minutes)
    {
        List<byte[]?> answers = [];
        for (long end = mesh.Network.Queue.Now + (minutes * 60 * Time.Second); mesh.Network.Queue.Now < end;)
        {
            int before = answers.Count;
            mesh.Gateway.Send(mesh.Record(name), [0, 0, 0], answers.Add);
            mesh.RunUntil(() => answers.Count > before).Run(10);
        }

        return answers;
    }

    // If c could route, a relay might take it as a spare parent first.
    private static ManagedMesh Diamond()
    {
        var mesh = new ManagedMesh("ap-a ap-b a-c b-c");
        mesh.RunUntil(() => mesh.Record("c") != null).Record("c").MayRoute = false;
        Assert.AreEqual("a b", mesh.Form(600).ParentsOf("c"));
        return mesh;
    }
}
