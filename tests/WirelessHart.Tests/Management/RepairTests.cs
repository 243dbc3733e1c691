using WirelessHart.Captures.Decoding;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack;
using WirelessHart.Stack.Transport;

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
    public void AMoteWithNoChildAndADeadParentIsReachedInItsJoinCell()
    {
        var mesh = new ManagedMesh("ap-a ap-b a-c b-c");
        mesh.RunUntil(() => mesh.Record("b") != null).Record("b").MayRoute = false;
        Assert.AreEqual("a", mesh.Form(600).ParentsOf("c"));

        mesh.Sensor("a").PowerOff();
        mesh.Run(20).Record("b").MayRoute = true;
        mesh.AssertHeals(() => { }, mostLost: 2);
        Assert.AreEqual("b", mesh.ParentsOf("c"));

        // The borrowed cell has been given back.
        Assert.AreEqual(
            mesh.Record("c").Cells.Count(cell => cell.Edge != null),
            mesh["b"].Neighbors.Find(mesh["c"].Link.Nickname)!.Links);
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
    public void AMoteThatCannotAnswerStillGetsAWiderWayUp()
    {
        ManagedMesh mesh = new ManagedMesh("ap-a").Form(900);
        DeviceRecord device = mesh.Record("a");
        TransportPipe pipe = ManagersPipe(mesh["a"]);
        int Links() => mesh["a"].Neighbors.Find(mesh["ap"].Link.Nickname)!.Links;
        int before = Links();

        // It drops acknowledged requests as out of sequence, so the manager's pipe stays shut.
        pipe.Sequence ^= 0x10;
        mesh.Gateway.Manage(device, [0x03, 0x0D, 0], _ => { });
        mesh.Gateway.Topology.Widen(device.Uplinks[0], upward: true, 8);
        var cell = device.Uplinks[0].Up[^1];
        mesh.Run(40);
        Assert.AreEqual((before + 1, false), (Links(), cell.Works));

        pipe.Sequence ^= 0x10;
        mesh.RunUntil(() => cell.Works, 120);
        Assert.AreEqual((before + 1, 1), (Links(), device.Joins));
    }

    [TestMethod]
    public void UnacknowledgedLinksDoNotPileUpBeforeABlockedWayDown()
    {
        ManagedMesh mesh = new ManagedMesh("ap-a").Form(900);
        DeviceRecord device = mesh.Record("a");
        var edge = device.Uplinks[0];
        mesh.Sensor("a").PowerOff();
        mesh.Gateway.Manage(device, [0x03, 0x0D, 0], _ => { });
        for (int cell = 0; cell < 4; cell++)
        {
            mesh.Gateway.Topology.Widen(edge, upward: true, 8);
        }

        // The access point takes two packets for a neighbour, and one more waits for it to give one up.
        int discarded = mesh["ap"].Counters.Discarded;
        mesh.Run(45);
        Assert.IsInRange(
            1, 2 + mesh["ap"].Counters.Discarded - discarded, edge.Up.Sum(cell => cell.UnacknowledgedWrites));
    }

    [TestMethod]
    public void AParentThatALateUnacknowledgedWriteBringsBackIsDeletedAgain()
    {
        var mesh = new ManagedMesh("ap-a ap-b a-c b-c");
        mesh.Sniff().RunUntil(() => mesh.Record("b") != null).Record("b").MayRoute = false;
        mesh.RunUntil(() => mesh.Record("c") != null).Record("c").MayRoute = false;
        DeviceRecord device = mesh.Form(600).Record("c");
        TransportPipe pipe = ManagersPipe(mesh["c"]);
        (string, int) Held() => (mesh.ParentsOf("c"), mesh["c"].Neighbors.Find(mesh["b"].Link.Nickname)?.Links ?? 0);

        pipe.Sequence ^= 0x10;
        mesh.Gateway.Manage(device, [0x03, 0x0D, 0], _ => { });
        mesh.Record("b").MayRoute = true;
        byte[] late = mesh.RunUntil(() => mesh.ParentsOf("c") == "a b").Packets
            .Last(packet => packet.Source == Address.Manager && packet.Transport is [0, ..]).Transport!;

        pipe.Sequence ^= 0x10;
        mesh.Record("b").MayRoute = false;
        mesh.Gateway.Topology.Retire(device.Uplinks[1]);
        mesh.RunUntil(() => device.Uplinks.Count == 1);
        Assert.AreEqual(("a", 0), Held());

        // As if it had waited in a relay until now.
        mesh.Gateway.Exchange.Send(device, mesh.Gateway.Pipes.Manager(device)!.Session, late);
        mesh.RunUntil(() => Held() == ("a b", 1), 30).RunUntil(() => Held() == ("a", 0), 400);
        Assert.AreEqual(1, device.Joins);
    }

    [TestMethod]
    public void ARelayWithNoRoomToChangePlacesKeepsItsChild()
    {
        var mesh = new ManagedMesh("ap-a ap-b a-r r-c b-c");
        mesh.RunUntil(() => mesh.Record("c") != null).Record("c").MayRoute = false;
        DeviceRecord relay = mesh.Form(900).Record("r");
        relay.Installed.LinkLimit = 0;
        mesh.Record("c").MayRoute = relay.Uplinks[0].HasFailed = true;
        mesh.Gateway.Parents.Review(relay);
        Assert.IsFalse(relay.Downlinks.Single().IsRetired);
    }

    [TestMethod]
    public void AMoteThatPublishesButCanNoLongerReadTheGatewayIsMadeToRejoin()
    {
        ManagedMesh mesh = new ManagedMesh("ap-a").Form();

        // As after more lost packets than the one byte of the counter on the air can span.
        mesh.Gateway.Pipes.Gateway(mesh.Record("a"))!.Session.Counter += 1000;
        List<byte[]?> answers = Poll(mesh, "a", minutes: 20);
        Assert.IsNull(answers[0]);
        Assert.IsNotNull(answers[^1]);
        Assert.AreEqual(2, mesh.Record("a").Joins);
    }

    [TestMethod]
    public void SuchAMoteIsDroppedEvenIfTheManagersQueueToItIsFull()
    {
        ManagedMesh mesh = new ManagedMesh("ap-a").Form();
        DeviceRecord device = mesh.Record("a");
        mesh.Gateway.Pipes.Gateway(device)!.Session.Counter += 1000;
        void Ask() => mesh.Gateway.Manage(device, [0x03, 0x0D, 0], answer =>
        {
            if (answer != null)
            {
                Ask();
            }
        });

        for (int request = 0; request < 100; request++)
        {
            Ask();
        }

        Poll(mesh, "a", minutes: 20);
        Assert.AreEqual(2, device.Joins);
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
        mesh.AssertHeals(() => path.Blocked = true, mostLost: 0, seconds: 240);
        Assert.AreEqual("b", mesh.ParentsOf("c"));
        Assert.IsGreaterThan(0, mesh.Counters.Alarms);

        path.Blocked = false;
        mesh.RunUntil(() => mesh.ParentsOf("c") == "a b", 1800);
    }

    [TestMethod]
    public void TheMotesOutliveAResetOfTheOnlyAccessPointsModule()
    {
        ManagedMesh mesh = Diamond();
        mesh.AssertHeals(mesh.Network.Modules["ap"].PowerOn, mostLost: 1);
    }

    private static TransportPipe ManagersPipe(WirelessNode node) =>
        node.Pipes.Slaves[node.Sessions.Find(SessionType.Unicast, Nickname.Manager)!.Place];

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
