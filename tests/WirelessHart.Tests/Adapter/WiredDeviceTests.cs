using WirelessHart.Gateway.Monitoring;
using WirelessHart.Simulation.Scenarios;
using WirelessHart.Simulation.Wired;
using WirelessHart.Tests.Hosts;

namespace WirelessHart.Tests.Adapter;

/// <summary>Wired instruments, as a HART-IP host sees them through the gateway, the mesh and their adapter.</summary>
[TestClass]
public sealed class WiredDeviceTests
{
    public const string Plant = """
        [[access-point]]
        name = "ap"
        [[mote]]
        name = "Skid"
        mode = "adapter"
        wired = 3
        [[link]]
        between = ["ap", "Skid"]
        """;

    [TestMethod]
    public void AHostListsReadsWritesAndWatchesEachByItsOwnAddress()
    {
        var rig = new GatewayRig(ScenarioFile.Parse(Plant, "plant"));
        var watch = new NetworkWatch(rig.Network.Gateway);
        IReadOnlyList<WiredSlave> slaves = rig.Network.Nodes[0].Sensor.Loop!.Slaves;
        (long newest, long oldest) = (slaves[0].Instrument.UniqueId, slaves[2].Instrument.UniqueId);
        slaves[2].Instrument.Temperature = 77;
        rig.RunUntil(() => rig.Host.Devices.Live.Count == 4);

        Assert.AreEqual(5, rig.Ask(74).Integer(3, 2));
        rig.Ask(84, "0004").Is(0, $"0004 00 00 00f9 f9fe 000013 05 {Hex.Tag("SKID.3")} 01 01 00f9");
        rig.Client.Ask(oldest, 0).Is(0, "fe f9fe 05 05 01 01 08 00 000013");
        rig.Client.Ask(oldest, 20).Is(64);
        rig.Client.Ask(newest, 22, Hex.Tag("Inlet")).Is(0, Hex.Tag("Inlet"));
        Assert.AreEqual(Hex.Tag("Inlet"), Hex.Of(slaves[0].Instrument.Answer(20, [], 0).AsSpan(2)));
        Assert.AreEqual(Hex.Tag("Inlet"), rig.Ask(84, "0002").Text(12, 32));
        Assert.AreEqual(1, rig.Ask(814, "00 05 0000").Integer(1, 1), "Device lists hold no wired instrument.");

        rig.Run(120);
        rig.Ask(533, $"{oldest:x10} 0001");
        rig.Run(80);
        Assert.IsInRange(9, 11, rig.Client.Published.Count);
        Assert.AreEqual(77, Answer.FromFrame(Answer.From(rig.Client.Published[0]).Data[4..]).Float(5));
        Answer cached = Answer.From(rig.Client.Pass(Hex.Frame(oldest, 3))!);
        Assert.AreEqual((0, 77), (cached.Code, cached.Float(5)));

        WiredRow row = NetworkSnapshot.Of(watch).Wired[2];
        Assert.AreEqual(("001b1ee0ff000001", "SKID.3", 77), (row.Adapter, row.Name, row.Reading!.Value));

        slaves[2].IsConnected = false;
        rig.Client.Ask(oldest, 13).Is(35);
        rig.RunUntil(() => rig.Host.Devices.Live.Count == 3, seconds: 120);
        slaves[2].IsConnected = true;
        rig.RunUntil(() => rig.Host.Devices.Live.Count == 4, seconds: 120);

        rig.Reboot(1);
        Assert.IsEmpty(rig.Host.Devices.Live);
        rig.RunUntil(() => rig.Host.Devices.Live.Count == 4);
        Assert.AreEqual(0, rig.Client.Ask(newest, 13).Code);
    }

    [TestMethod]
    [DataRow("wired = 3", "wired = 9", "from 0 to 8")]
    [DataRow("adapter", "serial", "need mode")]
    public void AWrongLoopIsRefused(string right, string wrong, string cause) => Assert.Contains(
        cause, Assert.Throws<InvalidDataException>(() => ScenarioFile.Parse(Plant.Replace(right, wrong), "p")).Message);
}
