using System.Text;
using WirelessHart.Cli.Web;
using WirelessHart.Gateway.Monitoring;
using WirelessHart.Protocol;

namespace WirelessHart.Tests.Web;

/// <summary>The page holds the network against what it should be.</summary>
[TestClass]
public sealed class ExpectationTests
{
    [TestMethod]
    public void AListedMoteThatWasNeverHeardIsShownAndLowersTheDelivery()
    {
        WatchedNetwork mesh = new WatchedNetwork(
            1, new("GW-01", true), new("MOTE-1", false) { Position = [3, 4] },
            new("=Flare", false) { Period = 10 * Time.Second }).Run(215);
        NetworkSnapshot seen = NetworkSnapshot.Of(mesh.Watch);
        Assert.AreEqual(
            "GW-01 Operational, mote-1 Operational, =Flare Missing",
            string.Join(", ", seen.Devices.Select(device => $"{device.Name} {device.State}")));
        Assert.AreEqual(
            (4, 8, 1), (seen.Devices[1].Position![1], seen.Devices[1].Rate.Asked, seen.Devices[1].Neighbors));
        Assert.AreEqual(new DeliverySummary(0, 20), seen.Devices[2].Delivery);
        Assert.AreEqual(20, seen.Delivery.Expected - seen.Delivery.Received);
        Assert.AreEqual(("not-joined", "=Flare"), (seen.Findings[0].Rule, seen.Findings[0].Devices.Single()));
        Assert.Contains("\r\n'=Flare,,Missing,,0,,10,,20,0,", Encoding.UTF8.GetString(DeviceSheet.Of(seen)));
    }

    [TestMethod]
    public void ALostMoteGoesOnBeingExpectedAndItsReadingIsStale()
    {
        WatchedNetwork mesh = new WatchedNetwork(1).Run(200);
        DeviceRow before = mesh.RowOf(0);
        Assert.AreEqual(("good", before.Delivery.Received), (before.Reading!.Quality, before.Delivery.Expected));

        mesh.Network.Nodes[0].PowerOff();
        DeviceRow after = mesh.Run(17 * 60).RowOf(0);
        Assert.AreEqual("stale", after.Reading!.Quality);
        Assert.AreEqual("stale", NetworkSnapshot.Of(mesh.Watch, mesh.AddressOf(0)).Detail!.Variables[1].Quality);
        Assert.AreEqual(((17 * 60) - 15) / 8.0, after.Delivery.Expected - after.Delivery.Received, delta: 2);
    }

    [TestMethod]
    public void ANewUpdateRateCountsOnlyFromWhenItHolds()
    {
        var delivery = new Delivery();
        Array.ForEach([0, 60, 120], second => delivery.Add(second * Time.Second, 60 * Time.Second));
        Array.ForEach([170, 171, 172], second => delivery.Add(second * Time.Second, Time.Second));
        Assert.AreEqual(new DeliverySummary(6, 16), delivery.Summarize((182 * Time.Second) + Delivery.Margin, null));
    }

    [TestMethod]
    public void AMoteIsAskedForItsBatteryLife()
    {
        var mesh = new WatchedNetwork(1);
        BatteryPoll.Start(mesh.Watch);
        Assert.IsNull(mesh.Run(200).RowOf(0).BatteryYears);
        Assert.AreEqual(5, mesh.Run(400).RowOf(0).BatteryYears!.Value, delta: 0.02);
    }

    [TestMethod]
    public void TheLastRawPayloadIsShown()
    {
        WatchedNetwork mesh = new WatchedNetwork(1).Run(120);
        mesh.Publish(0, "40 00 00 FC12 01 02 FF");
        Assert.AreEqual("0102FF", NetworkSnapshot.Of(mesh.Watch, mesh.AddressOf(0)).Detail!.Raw!.Hex);
    }
}
