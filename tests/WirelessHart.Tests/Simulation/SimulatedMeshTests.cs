using WirelessHart.Client;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation;

namespace WirelessHart.Tests.Simulation;

/// <summary>The simulator as a user's test project sees it.</summary>
[TestClass]
public class SimulatedMeshTests
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    // The example of docs/bench.md.
    [TestMethod]
    public void AnApplicationsReadingReachesTheGateway()
    {
        var mesh = new SimulatedMesh(motes: 5);
        MeshMote mote = mesh.AddMote(out MoteClient client);
        client.EventsReceived += (events, _, _) =>
        {
            if (events.HasFlag(MoteEvents.Boot))
            {
                client.Join();
            }

            if (events.HasFlag(MoteEvents.Operational))
            {
                client.RequestService(1, 4000);
            }
        };
        client.ServiceChanged += (_, _, service) =>
        {
            if (service is { Id: 1, State: ServiceState.Active })
            {
                client.Publish(1, [0, 0, 0, 1, 6, 0, 32, 0x41, 0xAC, 0, 0]);
            }
        };

        Assert.IsTrue(mesh.RunUntil(() => mote.Publications.Count > 0, Patience));
        Assert.AreEqual((1, 0), (mote.Publications[0].Command, mote.Publications[0].ResponseCode));
        CollectionAssert.AreEqual(new byte[] { 32, 0x41, 0xAC, 0, 0 }, mote.Publications[0].Data);
    }

    [TestMethod]
    public void AMoteKeepsItsFlashThroughAPowerCut()
    {
        var mesh = new SimulatedMesh();
        MeshMote mote = mesh.AddMote(out MoteClient client);
        int boots = 0, stored = 0;
        client.EventsReceived += (events, _, _) => boots += events.HasFlag(MoteEvents.Boot) ? 1 : 0;
        Assert.IsTrue(mesh.RunUntil(() => boots == 1, Patience));
        client.StoreNetworkId(77);
        mesh.Run(TimeSpan.FromSeconds(1));
        mote.PowerOff();
        Assert.IsFalse(mesh.RunUntil(() => boots == 2, Patience));
        mote.PowerOn();
        Assert.IsTrue(mesh.RunUntil(() => boots == 2, Patience));
        client.GetStoredNetworkId((_, id) => stored = id);
        mesh.Run(TimeSpan.FromSeconds(1));
        Assert.AreEqual(77, stored);
    }
}
