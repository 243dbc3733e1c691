using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Stack;
using WirelessHart.Stack.Radio;

namespace WirelessHart.Tests.Management;

/// <summary>Two access points must keep the same slots, whatever happens to their modules and lines.</summary>
[TestClass]
public class AccessPointTests
{
    private const string TwoAccessPoints = "ap1-a ap2-a ap1-b ap2-b a-c b-c";

    [TestMethod]
    [DataRow("ap1", "ap2")]
    [DataRow("ap2", "ap1")]
    public void ALostAccessPointComesBackInStepAndCanThenCarryTheNetworkAlone(string first, string second)
    {
        ManagedMesh mesh = new ManagedMesh(TwoAccessPoints).Form(600);
        mesh.AssertHeals(mesh.Network.Modules[first].PowerOff, mostLost: 0);
        Assert.DoesNotContain(first, mesh.ParentsOf("a"));

        mesh.Run(0.0037);
        mesh.AssertHeals(mesh.Network.Modules[first].PowerOn, mostLost: 0, seconds: 1200);
        AssertInStep(mesh);
        mesh.AssertHeals(mesh.Network.Modules[second].PowerOff, mostLost: 0);
    }

    [TestMethod]
    [DataRow(TwoAccessPoints)]
    [DataRow("ap1-a a-b b-c c-d d-e e-ap2")]
    public void AnAccessPointTakesItsTimeOverTheAirAndBothMeshesNoticeARestart(string links)
    {
        ManagedMesh mesh = new ManagedMesh(links).Form(900);
        Assert.IsNotEmpty(mesh["ap2"].Neighbors.Entries.Where(neighbor => neighbor.IsTimeSource));
        Assert.IsEmpty(mesh["ap1"].Neighbors.Entries.Where(neighbor => neighbor.IsTimeSource));

        // The wire would hold it only to within 200 µs.
        for (int minute = 0; minute < 10; minute++)
        {
            AssertInStep(mesh.Run(59), within: 60);
        }

        mesh.Gateway.Restart(mesh.Gateway.Options.NetworkId, Hopping.AllChannels);
        mesh.Form(0);
    }

    [TestMethod]
    public void AnAccessPointThatNoMoteReachesIsKeptInStepByWire()
    {
        ManagedMesh mesh = new ManagedMesh("ap1-a ap2-b").Form();
        mesh.AssertHeals(() => { }, mostLost: 0, seconds: 1200);
        AssertInStep(mesh);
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

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void AStatusThatIsHeldUpForSecondsPutsNoOtherAccessPointOutOfStep(bool justStarted)
    {
        ManagedMesh mesh = new ManagedMesh(TwoAccessPoints).Form();
        (SimulatedModule first, SimulatedModule second) = (mesh.Network.Modules["ap1"], mesh.Network.Modules["ap2"]);
        for (int phase = 0; phase < 8; phase++)
        {
            if (justStarted)
            {
                // Until just after it is told to start, so that its first status is the one held up.
                first.PowerOn();
                AccessPointClock clock = mesh["ap1"].Radio.OwnClock!;
                while (clock.StartAt == Time.Never)
                {
                    mesh.Run(0.01);
                }

                mesh.Run(Time.ToSeconds(clock.StartAt - mesh.Gateway.Now + 400 + (100 * phase)));
            }

            first.ToHost.DropChance = 1;
            mesh.Run(2.7);
            first.ToHost.DropChance = 0;
            mesh.Run(0.1);
            second.PowerOn();
            AssertInStep(mesh.Run(5.3));
        }
    }

    [TestMethod]
    [DataRow(5, true)]
    [DataRow(100, false)]
    public void OnlyAPromptStatusShowsThatAModuleStoodStill(int roundTrip, bool believed)
    {
        WirelessNode node = new ManagedMesh("ap-a").Form()["ap"];
        AccessPointClock clock = node.Radio.OwnClock!;
        long asn = node.Clock.Asn, start = node.Clock.StartOf(asn);
        clock.Measure(asn, start, 0);
        node.Now += AccessPointClock.StatusInterval + (roundTrip * Time.Millisecond);
        long late = start + AccessPointClock.StatusInterval;
        Assert.AreEqual(believed ? late : start, clock.Measure(asn, late, 0), Time.Millisecond);
    }

    // From their advertisements. A receiver's window reaches 1100 µs each way.
    private static void AssertInStep(ManagedMesh mesh, int within = 400)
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
        Assert.AreEqual(origins[mesh["ap1"].Link.Nickname], origins[mesh["ap2"].Link.Nickname], within);
    }
}
