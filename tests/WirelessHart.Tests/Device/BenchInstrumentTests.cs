using System.Text;
using System.Text.Json.Nodes;
using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.Protocol;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Scenarios;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Device;

[TestClass]
public sealed class BenchInstrumentTests
{
    [TestMethod]
    public void ThePlantsInstrumentHasEveryCommand()
    {
        var network = new Network(new Scenario { Motes = 1 });
        network.Queue.RunUntil(Time.Second);
        foreach (CommandRule rule in CommandRule.All())
        {
            Assert.IsTrue(network.Nodes[0].Sensor.Device.Core.Dispatcher.Implements(rule.Number), $"{rule.Number}");
        }
    }

    [TestMethod]
    [DataRow("serial")]
    [DataRow("standalone")]
    public void ReadingsFallDueWhileAMoteIsCutOffButNotWhileItHasNoPower(string mode)
    {
        // From second 1000 on the mote has power and no network; it is cut off again from 1500 to 2000.
        (int Published, int Delivered) RunFor(int seconds)
        {
            byte[] scenario = Encoding.UTF8.GetBytes($$"""
                period = 10
                access-point = [{ name = "ap" }]
                mote = [{ name = "a", mode = "{{mode}}" }]
                link = [{ between = ["ap", "a"] }]
                fault = [
                    { kind = "mote-off", device = "a", at = 500, until = 1000 },
                    { kind = "link-blocked", between = ["ap", "a"], at = 500, until = 1205 },
                    { kind = "link-blocked", between = ["ap", "a"], at = 1505, until = 2005 },
                ]
                """);
            WhartRun run = WhartRun.OnFile("sim", scenario, "--seconds", $"{seconds}", "--json");
            JsonNode report = JsonNode.Parse(run.Output)!;
            return ((int)report["published"]!, (int)report["delivered"]!);
        }

        (int Published, int Delivered) off = RunFor(510), on = RunFor(1005), alone = RunFor(1205), end = RunFor(3005);
        Assert.AreEqual(off, on);
        Assert.AreEqual((on.Published + 20, on.Delivered), alone);
        Assert.AreEqual(on.Published + 200, end.Published);
        Assert.IsInRange(100, 131, end.Delivered - on.Delivered);
    }
}
