using System.Runtime.Versioning;
using WirelessHart.Gateway;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Live;
using WirelessHart.Simulation.Scenarios;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Hosts;

[TestClass]
public sealed class StateFileTests : IDisposable
{
    private const string Id = "e0ff000001";

    private static readonly string Fixture = File.ReadAllText(
        Path.Combine(Repository.Root, "tests", "WirelessHart.Tests", "Hosts", "Fixtures", "gateway-version-1.json"));

    private readonly string _folder = Directory.CreateTempSubdirectory().FullName;

    private string FilePath => Path.Combine(_folder, "gateway.json");

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [TestMethod]
    public void Version1IsReadAndWrittenAsItWas()
    {
        File.WriteAllText(FilePath, Fixture);
        var rig = new GatewayRig(folder: _folder);
        rig.Ask(20).Is(0, Hex.Tag("north"));
        rig.Ask(774).Is(0, "0007 0007");
        rig.Ask(817).Is(0, "10 ff00 ff00");
        rig.Ask(822).Is(0, "03");
        rig.Ask(814, "02 05 0000").Is(0, "02 01 0000 0001 e0ff000009");
        rig.Ask(843, Id).Is(0, Id + "02");
        rig.Ask(101, "03").Is(0, "03 ffff");
        Assert.AreEqual(41, rig.Network.Gateway.Joins.Counters[0x001B1EE0FF000001]);
        rig.Ask(41).Is(0);
        Assert.AreEqual(Fixture.TrimEnd(), File.ReadAllText(FilePath));
    }

    [TestMethod]
    public void KeysCountersAndListsOutliveTheRun()
    {
        using var flash = new StateFolder(_folder);
        GatewayRig before = new GatewayRig(1, allowKeys: true, _folder, flash.Flash).Form();
        before.Ask(821, "04");
        before.Ask(851, "00 0002" + Id);
        before.Run(30);

        GatewayRig after = new GatewayRig(1, allowKeys: false, _folder, flash.Flash).Form();
        after.Ask(822).Is(0, "04");
        Assert.AreEqual(
            Hex.Of(before.Host.State.JoinKeys[GatewayRig.First]),
            Hex.Of(after.Network.Gateway.Joins.Keys.Values.Single()));
    }

    [TestMethod]
    public void MotesThatStayedOnRejoinTheNextRun()
    {
        const int Motes = 3;
        var network = new Network(new Scenario { Motes = Motes });
        _ = new HostInterface(network.Gateway, new StateStore(_folder));
        network.Queue.RunUntil(900 * Time.Second);
        network.GatewayProcessor.Stop();

        var gateway = new NetworkGateway(new GatewayOptions
        {
            NetworkId = Scenario.DefaultNetworkId,
            JoinKey = Scenario.BenchKey,
            Aes = PlatformAes.Instance,
            Random = new SeededRandom(99),
        });
        var processor = new Processor(network.Queue, 0);
        SimulatedModule module = network.Modules["ap-1"];
        processor.Start(gateway.Poll);
        processor.Attach(module.ToHost, gateway.AddAccessPoint(module.FromHost, 0).OnRadioBytes);
        var host = new HostInterface(gateway, new StateStore(_folder));
        host.State.AccessMode = AccessMode.Lockdown;
        while (host.Devices.Live.Count < Motes && processor.Now < 3600 * Time.Second)
        {
            network.Queue.RunUntil(network.Queue.Now + Time.Second);
        }

        Console.WriteLine($"{host.Devices.Live.Count} motes were back after {processor.Now / Time.Second} s.");
        Assert.HasCount(Motes, host.Devices.Live);
    }

    [TestMethod]
    public void AJoinHeardInAnEarlierRunIsAReplay()
    {
        new GatewayRig(1, folder: _folder).Form().Reboot(1);

        // This mote's flash is new, so it counts from the start again.
        var rig = new GatewayRig(1, folder: _folder);
        rig.RunUntil(() => rig.Network.Gateway.Counters.JoinsReplayed > 0);
        Assert.AreEqual(0, rig.Network.Gateway.Counters.JoinsAdmitted);
        Assert.AreEqual(0, rig.Ask(816, "03" + Id).Code);
        Assert.IsEmpty(rig.Network.Gateway.Joins.Counters);
    }

    [TestMethod]
    public void WhatCannotBeSavedDoesNotHappen()
    {
        var rig = new GatewayRig(1, folder: _folder);
        rig.Ask(22, Hex.Tag("kept"));
        Directory.CreateDirectory(FilePath + ".new");
        rig.Ask(22, Hex.Tag("lost")).Is(6);
        rig.Ask(20).Is(0, Hex.Tag("kept"));
        Assert.AreEqual(0x02, rig.Ask(48).Integer(8, 1));
        rig.RunUntil(() => rig.Network.Gateway.Counters.JoinsRefused > 0);
        Assert.IsEmpty(rig.Network.Gateway.Devices);

        Directory.Delete(FilePath + ".new");
        Assert.AreEqual(0, rig.Form().Ask(48).Integer(8, 1));
    }

    [TestMethod]
    [OSCondition(ConditionMode.Exclude, OperatingSystems.Windows, IgnoreMessage = "This needs Unix file modes.")]
    [UnsupportedOSPlatform("windows")]
    public void OnlyTheOwnerMayReadItWhateverAKillLeft()
    {
        File.WriteAllText(FilePath, Fixture);
        File.WriteAllText(FilePath + ".new", Fixture[..100]);
        Assert.IsTrue(new StateStore(_folder).Save());
        Assert.AreEqual(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(FilePath));
        Assert.HasCount(1, Directory.GetFiles(_folder));
    }

    [TestMethod]
    [DataRow("utf-8", true)]
    [DataRow("utf-16", true)]
    [DataRow("utf-16", false)]
    [DataRow("utf-16BE", true)]
    [DataRow("utf-32", true)]
    public void AFileOpensHoweverAnEditorSavedIt(string name, bool marked)
    {
        var encoding = System.Text.Encoding.GetEncoding(name);
        File.WriteAllBytes(
            FilePath, [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Fixture.Replace("\n", "\r\n"))]);
        Assert.IsTrue(new StateStore(_folder).Save());
        Assert.AreEqual(Fixture.TrimEnd(), File.ReadAllText(FilePath));
    }

    [TestMethod]
    [DataRow("\"version\": 1", "\"version\": 2", "from a later whart")]
    [DataRow("\"version\": 1,", "", "is damaged")]
    [DataRow("\"whitelist\"", "\"whitelust\"", "is damaged at line")]
    [DataRow("0e0f\"", "0e\"", "is damaged")]
    [DataRow("0e0f\"", "0exx\"", "is damaged")]
    [DataRow("\"channelMap\": 255", "\"channelMap\": 0", "is damaged")]
    [DataRow("\"e0ff000009\"", "null", "is damaged")]
    [DataRow("}", "", "is damaged")]
    public void AFileThatCannotBeTrustedIsLeftAlone(string good, string bad, string complaint)
    {
        string content = Fixture.Replace(good, bad);
        File.WriteAllText(FilePath, content);
        var run = WhartRun.Of("gateway", "--radio", "unused", "--state", _folder);
        run.AssertBadInput(complaint);
        Assert.DoesNotContain("0a0b0c", run.Error);
        Assert.AreEqual(content, File.ReadAllText(FilePath));
    }
}
