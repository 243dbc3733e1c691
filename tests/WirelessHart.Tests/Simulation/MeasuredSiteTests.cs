using System.Text.Json.Nodes;
using WirelessHart.Protocol;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Medium;
using WirelessHart.Simulation.Scenarios;
using WirelessHart.Simulation.Sites;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Simulation;

[TestClass]
public sealed class MeasuredSiteTests : IDisposable
{
    private const string Top = """
        {"node_count": 3, "start_date": "2018-01-11 16:00:00"}
        datetime,src,dst,channel,mean_rssi,pdr,tx_count

        """;

    private const string Chain = Top + """
        2018-01-11 16:00:00,0,1,,-70,1,100
        2018-01-11 16:00:00,1,0,,-70,1,100
        2018-01-11 16:00:00,1,2,,-70,1,100
        2018-01-11 16:00:00,2,1,,-70,1,100
        """;

    private readonly string _file = Path.Combine(Path.GetTempPath(), $"{Guid.NewGuid()}.k7");

    public void Dispose() => File.Delete(_file);

    [TestMethod]
    public void EachDirectionAndChannelFollowsItsOwnSamples()
    {
        File.WriteAllText(_file, Top + """
            2018-01-11 16:00:30,0,1,12,-80,0.25,100
            2018-01-11 16:00:10,0,1,12,-60,0.5,100
            2018-01-11 16:00:20,1,0,13,-90,0.75,100
            2018-01-11 16:00:20,1,0,,-70,1,100
            2018-01-11 16:00:40,1,0,,,0,100
            """);
        var network = new Network(SiteScenario.Of(K7File.Load(_file, Limits.Site), ["0"]));
        RadioPath down = network.Modules["n0"].Radio.PathTo(network.Modules["n1"].Radio)!;
        RadioPath bare = network.AddBareMote().Module.Radio.PathTo(network.Modules["n1"].Radio)!;
        string At(long time)
        {
            network.Queue.RunUntil(time);
            Assert.AreEqual((Heard(down, 12), Heard(down.Back, 13)), (Heard(bare, 12), Heard(bare.Back, 13)));
            return $"{Heard(down, 11)}, {Heard(down, 12)}; {Heard(down.Back, 12)}, {Heard(down.Back, 13)}";
        }

        Assert.AreEqual("nothing, 0.5 at -60; 1 at -70, 0.75 at -90", At(0));
        Assert.AreEqual("nothing, 0.5 at -60; 1 at -70, 0.75 at -90", At((30 * Time.Second) - 1));
        Assert.AreEqual("nothing, 0.25 at -80; 1 at -70, 0.75 at -90", At(30 * Time.Second));
        Assert.AreEqual("nothing, 0.25 at -80; nothing, nothing", At(100 * Time.Second));
        Assert.IsEmpty(network.Modules["n2"].Radio.Neighbours);
    }

    [TestMethod]
    [DataRow("--access-point-at 0", 2, 2)]
    [DataRow("--access-point-at n1", 2, 1)]
    [DataRow("--access-point-at 0 --access-point-at 2", 1, 1)]
    public void ASiteFormsAroundItsAccessPoints(string options, int motes, int hops)
    {
        JsonNode report = Sim(Chain, options);
        Assert.AreEqual(
            (motes, motes, hops, 0),
            ((int)report["motes"]!, (int)report["operational"]!, (int)report["maxHops"]!, (int)report["lost"]!));
    }

    [TestMethod]
    public void ReadingsAreLostOnceTheTraceLosesTheWayUp()
    {
        JsonNode report = Sim(Chain + "\n2018-01-11 16:08:00,2,1,,,0,100", "--access-point-at 0");
        Assert.IsInRange((120 - 30) / 8, 120 / 8, (int)report["lost"]!);
    }

    [TestMethod]
    [DataRow("sim SITE", "--access-point-at must name 1 to 32 of the site's nodes. Choose from n0, n1, n2.")]
    [DataRow("serve SITE --access-point-at 3", "names no node of the site with '3'. Choose from n0, n1, n2.")]
    [DataRow("sim SITE --access-point-at 0 --motes 5", "leave out --motes")]
    [DataRow("sim SITE --access-point-at 0 --pcap SITE", "would overwrite")]
    [DataRow("sim --access-point-at 0", "needs a measured site")]
    [DataRow("sim plant.toml --access-point-at 0", "needs a measured site")]
    [DataRow("sim --access-point-at 0 absent.k7.gz", "There is no file absent.k7.gz")]
    public void BadUsageGetsOneLineAndStatus2(string commandLine, string cause)
    {
        File.WriteAllText(_file, Chain);
        WhartRun.Of([.. commandLine.Split(' ').Select(word => word == "SITE" ? _file : word)]).AssertBadInput(cause);
    }

    private static string Heard(RadioPath path, int channel) =>
        (1 - path.LossOn(channel - 11), path.Gains[channel - 11] + Propagation.MaxPower) is (var share, var level)
        && level > Propagation.WeakestPath ? $"{share} at {level}" : "nothing";

    private JsonNode Sim(string site, string options)
    {
        File.WriteAllText(_file, site);
        WhartRun run = WhartRun.Of(["sim", _file, "--seconds", "600", "--json", .. options.Split(' ')]);
        Assert.AreEqual((0, ""), (run.Code, run.Error));
        return JsonNode.Parse(run.Output)!;
    }
}
