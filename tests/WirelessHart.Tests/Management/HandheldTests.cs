using System.Runtime.Versioning;
using WirelessHart.Captures.Decoding;
using WirelessHart.Captures.Files;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Handheld;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Live;
using WirelessHart.Simulation.Scenarios;
using WirelessHart.Tests.Hosts;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Management;

[TestClass]
public sealed class HandheldTests
{
    private const long Id = 0xE0FC000001;

    // The handheld hears the far mote and its relay. In one run it can join only through the far mote itself.
    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void ItTalksToItsDeviceDirectlyAndItsSilenceRaisesTheAlarm(bool onlyThroughDevice)
    {
        var rig = new GatewayRig(2);
        List<CapturedFrame> frames = [];
        rig.Network.Air.FrameStarted += frame =>
            frames.Add(new(frames.Count, frame.Start, frame.Buffer[..frame.Length]));
        DeviceRecord device = rig.Form().Record(GatewayRig.Second);
        List<(int Reporter, int Subject)> alarms = [];
        rig.Network.Gateway.Events.Alarmed += (reporter, _, subject) => alarms.Add((reporter.Nickname, subject));

        (HandheldVisit first, BenchHandheld _) = Visit(rig, device, onlyThroughDevice);
        Assert.Contains($"command 842 with {Id:x10}04", Assert.Throws<IOException>(() => first.Open(_ => { })).Message);
        first.Dispose();
        rig.Ask(842, $"{Id:x10} 04").Is(0, $"{Id:x10} 04");

        (HandheldVisit visit, BenchHandheld handheld) = Visit(rig, device, onlyThroughDevice);
        visit.Open(_ => { });
        int opened = frames.Count, nickname = rig.Record(Id).Nickname;
        Assert.AreEqual(0, visit.Send(22, Hex.Bytes(Hex.Tag("Visited"))).Code);
        visit.Pause(600 * Time.Second);
        long asked = handheld.Now;
        Assert.AreEqual(Hex.Tag("Visited"), Hex.Of(visit.Send(20, []).Data));
        Assert.IsLessThan(2 * Time.Second, handheld.Now - asked);
        Assert.AreEqual((16, 0x81), (visit.Send(768, new byte[16]).Code, Mode()));

        List<Dissection> sent = [.. new Dissector(Scenario.BenchKey).Dissect(frames)
            .Where(frame => frame.Header?.Source == nickname && frame.Frame.Number >= opened)];
        Assert.IsTrue(sent.Count > 0 && sent.TrueForAll(frame => frame.Destination.Value == device.Nickname));
        int superframe = (int)rig.Client.Ask(GatewayRig.Second, 806).Integer(0, 1);
        Assert.IsTrue(sent.TrueForAll(frame => (frame.Packet?.Header.GraphId ?? superframe) == superframe));

        alarms.Clear();
        handheld.Dispose();
        rig.RunUntil(() => alarms.Contains((device.Nickname, nickname)));
        rig.Run(30);
        Assert.AreEqual((0x80, 0), (Mode(), rig.Network.Ledger.Lost));

        // It can come back, and one that says goodbye raises no alarm.
        (HandheldVisit again, _) = Visit(rig, device, onlyThroughDevice);
        again.Open(_ => { });
        Assert.AreEqual(0, again.Send(0, []).Code);
        again.Dispose();
        alarms.Clear();
        Assert.AreEqual(0x80, Mode());
        rig.Run(400);
        Assert.DoesNotContain((device.Nickname, nickname), alarms);

        int Mode() => (int)rig.Client.Ask(GatewayRig.Second, 806).Integer(3, 1);
    }

    [TestMethod]
    public void ItFormsANetworkWithOneDeviceAndProvisionsIt()
    {
        byte[] plantKey = [.. Enumerable.Range(1, 16).Select(value => (byte)value)];
        var network = new Network(new Scenario
        {
            Devices = [new("ap", IsAccessPoint: true), new("other", false), new("new", false, IsStandalone: true)],
            Links = [new("ap", "new"), new("other", "new")],
        });
        network.Gateway.Restart(77, network.Gateway.Options.ChannelMap);
        network.Gateway.Joins.KeysToTry = _ => [plantKey];
        var handheld = new BenchHandheld(network, "new");
        using (var visit = new HandheldVisit(
            handheld, new OwnNetwork(handheld.Ports, GatewayRig.Second), 900 * Time.Second, CancellationToken.None))
        {
            visit.Open(_ => { });
            visit.Pause(120 * Time.Second);
            Assert.AreEqual((false, true), (network.Nodes[0].IsOperational, network.Nodes[1].IsOperational));
            Assert.AreEqual(Hex.Tag("new"), Hex.Of(visit.Send(20, []).Data));
            Assert.IsTrue(visit.Send(CommandNumber.WriteNetworkId, [0, 77]).Succeeded);
            Assert.IsTrue(visit.Send(CommandNumber.WriteJoinKey, plantKey).Succeeded);
        }

        network.Queue.RunUntil(network.Queue.Now + (400 * Time.Second));
        Assert.AreEqual(
            (GatewayRig.Second, DeviceState.Operational),
            network.Gateway.Devices.Select(device => (device.UniqueId, device.State)).Single());
    }

    [TestMethod]
    public void TheCommandHasTheVerbsOfAHost()
    {
        string file = Path.GetTempFileName(), key = new('a', 32);
        WhartRun pulled = WhartRun.Of("handheld", "--bench", "pull", "mote-1", "6", file);
        long length = new FileInfo(file).Length;
        File.Delete(file);
        WhartRun provisioned = WhartRun.Of(
            "handheld", "--bench", "--own-network", "provision", "--new-network-id", "7", "--new-join-key", key);

        Assert.AreEqual((0, $"bytes  {length}\n", true), (pulled.Code, pulled.Output, length > 100), pulled.Error);
        Assert.AreEqual("mote-1  now searches for network 7\n", provisioned.Output, provisioned.Error);
        WhartRun.Of("handheld", "list").AssertBadInput("--radio PORT or --bench");
        WhartRun.Of("handheld", "--bench", "push", "mote-1", "3", file).AssertBadInput("no file");
        Assert.Contains(
            "in vain for an advertisement of 0777",
            WhartRun.Of("handheld", "--bench", "--device", "0777", "--timeout", "20", "list").Error);
    }

    [TestMethod]
    [TestCategory("RealTime")]
    [OSCondition(OperatingSystems.Linux, IgnoreMessage = "This needs the pseudo-terminals of Linux.")]
    [SupportedOSPlatform("linux")]
    public async Task InRealTimeItVisitsThroughAModuleOnATerminal()
    {
        if (Environment.GetEnvironmentVariable("WHART_SLOW_TESTS") == null)
        {
            Assert.Inconclusive("This takes minutes of real time. Set WHART_SLOW_TESTS=1 to run it.");
        }

        var rig = new GatewayRig(2);
        int device = rig.Form().Record(GatewayRig.Second).Nickname;
        rig.Network.Gateway.Requests.IsHandheld = _ => true;
        string radio = Path.Combine(Path.GetTempPath(), Path.GetRandomFileName());
        var module = new BenchHandheld(rig.Network, "mote-2").Module;
        using var stop = new CancellationTokenSource();
        using var pacer = new Pacer(rig.Network.Queue, 1);
        using var bridge = new PortBridge(new PseudoTerminal(radio), pacer, module.FromHost, module.ToHost);
        Task running = Task.Factory.StartNew(() => pacer.Run(stop.Token), TaskCreationOptions.LongRunning);

        WhartRun run = WhartRun.Of(
            "handheld", "--radio", radio, "--join-key", Hex.Of(Scenario.BenchKey), "--device", $"{device:x4}", "list");
        await stop.CancelAsync();
        await running;

        Assert.Contains("mote-2", run.Output, run.Error);
    }

    private static (HandheldVisit, BenchHandheld) Visit(GatewayRig rig, DeviceRecord device, bool onlyThroughDevice)
    {
        var handheld = new BenchHandheld(rig.Network, "mote-2", hearsOthers: !onlyThroughDevice);
        var visiting = new VisitingHandheld(handheld.Ports, Id, handheld.Now / Time.Second, device.Nickname);
        return (new HandheldVisit(handheld, visiting, 900 * Time.Second, CancellationToken.None), handheld);
    }
}
