using WirelessHart.Captures.Decoding;
using WirelessHart.Gateway.Mesh;

namespace WirelessHart.Tests.Management;

/// <summary>
/// SPEC-085 6.2.3: requests go by redundant graphs, and source routes serve only for joins and probing.
/// </summary>
[TestClass]
public class DownstreamTests
{
    // Three ranks of two, each mote in reach of both in the next rank, and one mote behind them.
    private const string Braid = "ap-a1 ap-a2 a1-b1 a1-b2 a2-b1 a2-b2 b1-c1 b1-c2 b2-c1 b2-c2 c1-z c2-z";

    [TestMethod]
    [DataRow("a1")]
    [DataRow("b2")]
    public void ARequestGoesByGraphAndPassesARelayThatHasJustDiedWithoutARepeat(string relay)
    {
        ManagedMesh mesh = new ManagedMesh(Braid).Sniff().Form(1200);
        int graph = Routes.GraphTo(mesh.Record("z"));
        Assert.AreEqual(
            ("a1 a2", "b1 b2", "c1 c2"),
            (mesh.NeighborsOn("ap", graph), mesh.NeighborsOn("a1", graph), mesh.NeighborsOn("b2", graph)));

        long repeats = mesh.Counters.RequestsRepeated;
        mesh.Sensor(relay).PowerOff();
        Packet request = mesh.Read("z");
        Assert.AreEqual((graph, 0), (request.Header.GraphId, request.Header.RouteLength));
        Assert.AreEqual(repeats, mesh.Counters.RequestsRepeated);

        mesh.Run(600);
        Assert.DoesNotContain((ushort)mesh.Record(relay).Nickname, mesh.Nodes.Where(node => node != mesh[relay])
            .SelectMany(node => node.Graphs.Neighbors[..node.Graphs.Count]));
        Assert.AreEqual(0, mesh.Read("z").Header.RouteLength);
    }

    [TestMethod]
    public void AChainOfSixteenHopsFormsAndItsLastMoteIsReachedByGraph()
    {
        string chain = "ap-m1 " + string.Join(' ', Enumerable.Range(1, 15).Select(hop => $"m{hop}-m{hop + 1}"));
        ManagedMesh mesh = new ManagedMesh(chain).Sniff().Run(500).Form(300);
        Assert.AreEqual((16, 0L), (mesh.Record("m16").Hops, mesh.Network.Ledger.Lost));
        Assert.AreEqual(0, mesh.Read("m16").Header.RouteLength);
    }
}
