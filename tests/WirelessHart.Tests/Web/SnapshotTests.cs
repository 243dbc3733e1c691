using System.Text.Json;
using WirelessHart.Gateway.Monitoring;
using WirelessHart.Protocol.Commands;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Tests.Web;

[TestClass]
public sealed class SnapshotTests
{
    private const long Stranger = 0x001B1E_E0FF_00AA00;

    private static readonly byte[] OtherKey = "ANOTHER JOIN KEY"u8.ToArray();

    [TestMethod]
    public void WhatTheGatewaySeesAgreesWithWhatHappenedAndWatchingChangesNothing()
    {
        var mesh = new WatchedNetwork(8);
        for (int turn = 0; turn < 40; turn++)
        {
            NetworkSnapshot.Of(mesh.Run(10).Watch, mesh.AddressOf(0));
        }

        var unwatched = new Network(mesh.Network.Scenario);
        unwatched.Queue.RunUntil(mesh.Network.Queue.Now);
        Report truth = unwatched.Report();
        Assert.AreEqual(truth, mesh.Network.Report());

        NetworkSnapshot seen = NetworkSnapshot.Of(mesh.Watch, mesh.AddressOf(0));
        DeviceRow[] motes = [.. seen.Devices.Where(device => !device.IsAccessPoint)];
        Assert.HasCount(8, motes.Where(mote => mote is { State: "Operational", Steps: 6, Reading.Units: "°C" }));
        Assert.AreEqual(truth.Delivered, seen.Traffic.Received);
        Assert.AreEqual(truth.LatencyP95Seconds!.Value, seen.Traffic.P95!.Value, delta: 0.1);
        Assert.AreEqual(8, seen.Trend[^1].Operational);
        Assert.AreEqual(1, seen.Trend[^8..].Average(point => point.PacketsPerSecond), delta: 0.1);
        CollectionAssert.AreEqual(seen.Detail!.Steps.Order().ToArray(), seen.Detail.Steps);
        CollectionAssert.AreEqual(new[] { 8.0 }, seen.Detail.Periods);
        foreach (LinkRow link in seen.Links)
        {
            Assert.Contains(
                cell => (cell.Use, cell.From, cell.To) == (CellUse.Upstream, link.Child, link.Parent),
                seen.Schedule.Cells);
        }

        Assert.HasCount(8, seen.Links.DistinctBy(link => link.Child));
    }

    [TestMethod]
    public void AGapInTheCountersIsMissingUntilThePacketComesLate()
    {
        WatchedNetwork mesh = new WatchedNetwork(1).Run(120);
        long received = mesh.RowOf(0).Traffic.Received;
        mesh.Publish(0, "400000", ahead: 4);
        Assert.AreEqual(3, mesh.RowOf(0).Traffic.Missing);
        Assert.AreEqual(3, mesh.RowOf(0).Delivery.Expected - mesh.RowOf(0).Delivery.Received);

        // Older than the network, so that the ASN snippet wraps.
        mesh.Publish(0, "400000", ahead: -2, age: 20_000);
        Assert.AreEqual((received + 2, 2), (mesh.RowOf(0).Traffic.Received, mesh.RowOf(0).Traffic.Missing));
        Assert.AreEqual(200, NetworkSnapshot.Of(mesh.Watch, mesh.AddressOf(0)).Detail!.Latencies[^1].Value);
    }

    [TestMethod]
    public void ARefusedMoteIsShownWithTheReasonUntilItIsAdmitted()
    {
        var mesh = new WatchedNetwork(1);
        mesh.Gateway.Joins.KeysToTry = _ => [OtherKey];
        DeviceRow row = mesh.Run(120).RowOf(0);
        Assert.AreEqual(("Refused", 1, "Join refused: wrong join key"), (row.State, row.Steps, row.Findings[0].Title));
        Assert.AreEqual(row.Address, row.Name);

        mesh.Gateway.Joins.KeysToTry = null;
        mesh.Gateway.Admissions.Admits = _ => false;
        row = mesh.Run(600).RowOf(0);
        Assert.AreEqual(("mote-1", "Join refused: not allowed"), (row.Name, row.Findings[0].Title));

        mesh.Gateway.Admissions.Admits = _ => true;
        row = mesh.Run(600).RowOf(0);
        Assert.AreEqual(("Operational", 0), (row.State, row.Findings.Length));
        Assert.IsGreaterThan(1, mesh.Watch.Log.Single(entry => entry.Text == "Join refused: not allowed").Count);
    }

    [TestMethod]
    public void AnOldCounterIsARefusalButACopyIsNot()
    {
        var mesh = new WatchedNetwork(0);
        string Reason() => NetworkSnapshot.Of(mesh.Watch).Devices[^1].Findings[0].Title;

        mesh.AskToJoin(Stranger, Scenario.BenchKey, counter: 5);
        mesh.AskToJoin(Stranger, Scenario.BenchKey, counter: 5);
        Assert.AreEqual("Join refused: no known neighbour", Reason());
        mesh.AskToJoin(Stranger, Scenario.BenchKey, counter: 4);
        Assert.AreEqual("Join refused: old join counter", Reason());
    }

    [TestMethod]
    public void AMoteThatLosesPowerIsFirstSilentAndThenLost()
    {
        WatchedNetwork mesh = new WatchedNetwork(1).Run(120);
        mesh.Network.Nodes[0].PowerOff();
        string[] states = [.. Enumerable.Range(0, 120).Select(_ => mesh.Run(5).RowOf(0).State).Distinct()];
        CollectionAssert.AreEqual(new[] { "Operational", "Silent", "Lost" }, states, string.Join(' ', states));
        Assert.AreEqual("Lost", mesh.RowOf(0).Findings.Single().Title);
        Assert.IsEmpty(NetworkSnapshot.Of(mesh.Watch).Links);
    }

    [TestMethod]
    public void AReadingThatIsNotRenewedIsMarked()
    {
        WatchedNetwork mesh = new WatchedNetwork(1).Run(120);
        Assert.IsEmpty(mesh.RowOf(0).Findings);
        mesh.Gateway.Now += Scenario.Microseconds(60);
        Assert.AreEqual("No recent reading", mesh.RowOf(0).Findings.Single().Title);
    }

    [TestMethod]
    public void AJoinThatBreaksOffSaysWhere()
    {
        var mesh = new WatchedNetwork(1);
        mesh.Gateway.Events.StateChanged += _ => mesh.Network.Nodes[0].PowerOff();
        DeviceRow row = mesh.Run(500).RowOf(0);
        Assert.AreEqual((2, "Join failed: no answer"), (row.Steps, row.Findings.Single().Title));
    }

    [TestMethod]
    public void ADevicesOwnStatusRaisesAndClearsAlarms()
    {
        WatchedNetwork mesh = new WatchedNetwork(1).Run(120);
        mesh.Publish(0, "40 80 04");
        CollectionAssert.AreEquivalent(
            new[] { "Device malfunction", "Power critically low" },
            mesh.RowOf(0).Findings.Select(finding => finding.Title).ToArray());
        mesh.Publish(0, "40 00 00");
        Assert.IsEmpty(mesh.RowOf(0).Findings);
    }

    [TestMethod]
    public void AFloodOfStrangersIsBoundedAndForgotten()
    {
        var mesh = new WatchedNetwork(0);
        for (int index = 0; index < 1000; index++)
        {
            mesh.AskToJoin(Stranger + index, OtherKey);
        }

        NetworkSnapshot seen = NetworkSnapshot.Of(mesh.Watch, Stranger);
        Assert.HasCount(1 + NetworkWatch.MostStrangers, seen.Devices);
        Assert.HasCount(NetworkWatch.LongestLog, seen.Log);
        Assert.IsNull(seen.Detail);
        mesh.Gateway.Now += Scenario.Microseconds(7200);
        seen = NetworkSnapshot.Of(mesh.Watch);
        Assert.AreEqual((1, Trend.Points), (seen.Devices.Length, seen.Trend.Length));
    }

    [TestMethod]
    public void NoKeyIsInASnapshot()
    {
        WatchedNetwork mesh = new WatchedNetwork(1).Run(120);
        string json = JsonSerializer.Serialize(NetworkSnapshot.Of(mesh.Watch, mesh.AddressOf(0)));
        Assert.Contains("mote-1", json);
        foreach (byte[] key in new[] { Scenario.BenchKey, mesh.Gateway.Security.NetworkKey })
        {
            Assert.DoesNotContain(Convert.ToHexString(key), json.ToUpperInvariant());
            Assert.DoesNotContain(JsonSerializer.Serialize(key), json);
        }
    }

    [TestMethod]
    [DataRow("46 54 2D 31 00 00", "FT-1")]
    [DataRow("F6 0A 1B 00 41 20 20", "ö\\u000A\\u001B\\u0000A")]
    [DataRow("20 20 00", "001b1ee0ff00aa00")]
    public void ATagIsLatin1WithItsControlCharactersSpelledOut(string tag, string name) =>
        Assert.AreEqual(name, Names.Of(Stranger, Convert.FromHexString(tag.Replace(" ", ""))));

    [TestMethod]
    [DataRow("0001 06 00 07 41AA6666", "PV 21.3 bar")]
    [DataRow("0002 09 00 41400000 42480000", "Percent of range 50 %; Loop current 12 mA")]
    [DataRow("0003 0F 08 40800000 20 C1200000 FA 7FA00000", "PV -10 °C; Loop current 4 mA")]
    [DataRow("0009 16 00 00 00400C3F800000C0 F700F07FA0000000 00000000", "Variable 0 1 kPa good; SV  (unit 240) bad")]
    [DataRow("0021 07 00 03 2D 3F000000", "Variable 3 0.5 m")]
    [DataRow("0009 16 00 00 00400C3F80", "")]
    [DataRow("0001 06 10 07 41AA6666", "")]
    [DataRow("0001 00", "")]
    [DataRow("FC00 06 00 07 41AA6666", "")]
    public void PublishedValuesAreRead(string hex, string expected)
    {
        byte[] bytes = Convert.FromHexString(hex.Replace(" ", ""));
        CommandReader response = new CommandReader().Start(bytes, 0, bytes.Length);
        response.MoveNext();
        Assert.AreEqual(expected, string.Join("; ", Variable.In(response).Select(variable =>
            $"{variable.Name} {variable.Value} {variable.Units} {variable.Quality}".TrimEnd())));
    }
}
