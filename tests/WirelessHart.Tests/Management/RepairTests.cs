using WirelessHart.Gateway;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Tests.Management;

[TestClass]
public class RepairTests
{
    private const string TwoAccessPoints = "ap1-a ap2-a ap1-b ap2-b a-c b-c";

    [TestMethod]
    public void ADeadRelayCostsNoOtherReadingAndIsTakenOutOfTheTables()
    {
        ManagedMesh mesh = Diamond();

        // It may take a reading of its own and one of its child with it.
        AssertHeals(mesh, mesh.Sensor("a").PowerOff, mostLost: 2);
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
        mesh["c"].Store.Apply(Setting.HartCompliantMode, [1], 0);
        mesh.Gateway.Requests.Advertise(mesh.Record("c"), uint.MaxValue);
        mesh.Run(60);
        mesh.Network.Modules["a"].Radio.PathTo(mesh.Network.Modules["ap"].Radio)!.Blocked = true;
        mesh.Sensor("a").PowerOff();
        mesh.Sensor("a").PowerOn();
        mesh.Run(1).Form();
        Assert.AreEqual(("c", "b"), (mesh.ParentsOf("a"), mesh.ParentsOf("c")));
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
        AssertHeals(mesh, () => { }, mostLost: 2);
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
        AssertHeals(mesh, () => mesh.Record("c").MayRoute = true, mostLost: 2);
        Assert.AreEqual(("c", "b"), (mesh.ParentsOf("r"), mesh.ParentsOf("c")));
    }

    [TestMethod]
    public void ReadingsOutlastAPathThatIsBlockedForAMinuteAndAHalf()
    {
        ManagedMesh mesh = new ManagedMesh("ap-a").Form(600);
        var path = mesh.Network.Modules["a"].Radio.PathTo(mesh.Network.Modules["ap"].Radio)!;
        AssertHeals(mesh, mostLost: 0, fault: () =>
        {
            path.Blocked = true;
            mesh.Run(90);
            path.Blocked = false;
        });
    }

    [TestMethod]
    public void ABlockedLinkIsGivenUpAndUsedAgainOnceItClears()
    {
        ManagedMesh mesh = Diamond();
        var path = mesh.Network.Modules["a"].Radio.PathTo(mesh.Network.Modules["c"].Radio)!;
        AssertHeals(mesh, () => path.Blocked = true, mostLost: 0, seconds: 240);
        Assert.AreEqual("b", mesh.ParentsOf("c"));
        Assert.IsGreaterThan(0, mesh.Counters.Alarms);

        path.Blocked = false;
        mesh.RunUntil(() => mesh.ParentsOf("c") == "a b", 1800);
    }

    [TestMethod]
    [DataRow("ap1", "ap2")]
    [DataRow("ap2", "ap1")]
    public void ALostAccessPointComesBackInStepAndCanThenCarryTheNetworkAlone(string first, string second)
    {
        ManagedMesh mesh = new ManagedMesh(TwoAccessPoints).Form(600);
        AssertHeals(mesh, mesh.Network.Modules[first].PowerOff, mostLost: 0);
        Assert.DoesNotContain(first, mesh.ParentsOf("a"));

        mesh.Run(0.0037);
        AssertHeals(mesh, mesh.Network.Modules[first].PowerOn, mostLost: 0, seconds: 1200);
        AssertInStep(mesh);
        AssertHeals(mesh, mesh.Network.Modules[second].PowerOff, mostLost: 0);
    }

    [TestMethod]
    public void TheMotesOutliveAResetOfTheOnlyAccessPointsModule()
    {
        ManagedMesh mesh = Diamond();
        AssertHeals(mesh, mesh.Network.Modules["ap"].PowerOn, mostLost: 1);
    }

    [TestMethod]
    public void AccessPointsStayInStepThroughResetsOnANoisyLineAndARestart()
    {
        ManagedMesh mesh = new ManagedMesh(TwoAccessPoints).Form();
        SimulatedModule module = mesh.Network.Modules["ap2"];
        for (int reset = 0; reset < 20; reset++)
        {
            module.FromHost.DamageChance = module.ToHost.DamageChance = 0.01;
            module.PowerOn();
            mesh.Run(5.0013);
            module.FromHost.DamageChance = module.ToHost.DamageChance = 0;
            AssertInStep(mesh.Run(5));
        }

        mesh.Gateway.Restart(mesh.Gateway.Options.NetworkId, Hopping.AllChannels);
        AssertInStep(mesh.Form());
    }

    // If c could route, a relay might take it as a spare parent first.
    private static ManagedMesh Diamond()
    {
        var mesh = new ManagedMesh("ap-a ap-b a-c b-c");
        mesh.RunUntil(() => mesh.Record("c") != null).Record("c").MayRoute = false;
        Assert.AreEqual("a b", mesh.Form(600).ParentsOf("c"));
        return mesh;
    }

    private static void AssertHeals(ManagedMesh mesh, Action fault, int mostLost, int seconds = 600)
    {
        (long lost, long joins) = (mesh.Network.Ledger.Lost, mesh.Counters.JoinsAdmitted);
        fault();
        mesh.Run(seconds);
        Assert.AreEqual(mesh.Network.Nodes.Count(node => node.Mote.HasPower), mesh.Network.Operational);
        Assert.AreEqual(joins, mesh.Counters.JoinsAdmitted);
        Assert.IsLessThanOrEqualTo(mostLost, mesh.Network.Ledger.Lost - lost);
    }

    // From their advertisements. A receiver's window reaches 1100 µs each way.
    private static void AssertInStep(ManagedMesh mesh)
    {
        var header = new Dlpdu();
        Dictionary<long, long> origins = [];
        mesh.Network.Air.FrameStarted += frame =>
        {
            if (header.Parse(frame.Buffer, frame.Length) && header.Type == FrameType.Advertise)
            {
                origins[header.Source] = frame.Start - (Bytes.Read(frame.Buffer, header.PayloadOffset, 5) * Time.Slot);
            }
        };
        mesh.Run(2);
        Assert.AreEqual(origins[mesh["ap1"].Link.Nickname], origins[mesh["ap2"].Link.Nickname], 300);
    }
}
