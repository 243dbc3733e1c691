using WirelessHart.Client;
using WirelessHart.Device;
using WirelessHart.Protocol;
using WirelessHart.Simulation;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Medium;
using WirelessHart.Simulation.Scenarios;
using WirelessHart.Tests.Serial;

namespace WirelessHart.Tests.Simulation;

/// <summary>The ranges of run time are those of instructions counted on nanoCLR, at 40 to 55 ns each.</summary>
[TestClass]
public class BoardTimeTests
{
    [TestMethod]
    public void PublishingAndForwardingTakeWhatTheyWouldOnAnEsp32()
    {
        var network = new Network(new Scenario
        {
            Period = 3600 * Time.Second,
            Devices = [new("ap", true), new("relay", false)],
            Links = [new("ap", "relay")],
        });
        SimulatedMote relay = network.Nodes[0].Mote;
        var leaf = new DrivenMote(network.Queue, network.AddBareMote());
        leaf.Board.Module.Radio.PathTo(network.Modules["ap"].Radio)!.Blocked = true;
        leaf.Join().Obtain(1, 1000);
        leaf.Run(60);

        double Publish(SimulatedMote measured, int length) => LeastMilliseconds(measured, () =>
        {
            leaf.Do(done => leaf.Client.Publish(1, [0, 0, 0xFC, 0x12, .. new byte[length - 4]], done));
            leaf.Run(2);
        });
        Assert.IsInRange(19, 26, Publish(leaf.Board, 30));
        Assert.IsInRange(12, 20, Publish(relay, 73));
    }

    [TestMethod]
    public void ThePacketsOfTheManagerTakeLongerAsTheyGrow()
    {
        MeshRig rig = MeshRig.Joined();
        rig.Mote.Run(60);
        double Ask(int length) => LeastMilliseconds(
            rig.Mote.Board, () => rig.AsManager(774, new string('0', 2 * length)));
        Assert.IsInRange(17, 35, Ask(0));
        Assert.IsInRange(60, 90, Ask(80));
    }

    [TestMethod]
    public void WiredCommandsTakeTheirTimeAndThatOfTheFlash()
    {
        var mesh = new SimulatedMesh();
        MeshMote mote = mesh.AddInstrument(() => new FieldDevice(
            new DeviceIdentity(1, 2, 3), [new DeviceVariable(Quantity.Temperature, Unit.Celsius, 0, 100, () => 20)]));
        mote.Send(0);
        mesh.Run(TimeSpan.FromMinutes(2));
        Assert.IsInRange(9, 16, LeastMilliseconds(mote.Board, () => mote.SendOnWire(0)));
        byte tag = 0;
        double write = LeastMilliseconds(mote.Board, () => mote.SendOnWire(22, [++tag, .. new byte[31]]));
        Assert.IsInRange(31, 43, write - (2 * 45));
    }

    [TestMethod]
    public void TheDriverHandsBytesOverByTheHundredAndTwentyOrAfterSilence()
    {
        var queue = new EventQueue();
        List<(long, int)> arrivals = [];
        var line = new SimulatedUart(queue, 10_000, new SeededRandom(1))
        {
            DeliversLate = true,
            Receiver = (_, _, count) => arrivals.Add((queue.Now / Time.Millisecond, count)),
        };
        line.Write(new byte[130], 0, 130);
        queue.At(135 * Time.Millisecond, () => line.Write(new byte[5], 0, 5));
        queue.At(200 * Time.Millisecond, () => line.Write(new byte[1], 0, 1));
        queue.RunUntil(Time.Second);
        CollectionAssert.AreEqual(new[] { (120L, 120), (150L, 15), (211L, 1) }, arrivals);
    }

    [TestMethod]
    public void AWaitingProcessorRunsAtTheNextTick()
    {
        var queue = new EventQueue();
        List<long> polls = [];
        new SimulatedEsp32(queue, 0).Start(now =>
        {
            polls.Add(now - RunTimes.Turn);
            return now + (12 * Time.Millisecond);
        });
        queue.RunUntil(50 * Time.Millisecond);
        CollectionAssert.AreEqual(new[] { 0L, 20_000, 40_000 }, polls);
    }

    [TestMethod]
    public void AMeshFormsAndDeliversAtThreeTimesTheRunTimes()
    {
        var network = new Network(new Scenario { Motes = 30 }, new NetworkOptions { Slowness = 3 });
        network.Queue.RunUntil(900 * Time.Second);
        Report report = network.Report();
        Assert.IsLessThan(600, report.FormationSeconds ?? double.MaxValue);
        Assert.AreEqual((30, 0L), (report.Operational, report.Lost));
        Assert.IsGreaterThan(1000, report.Delivered);
        Assert.IsGreaterThan(report.Delivered * 3 * 19_000, network.Nodes.Sum(node => node.Mote.Processor.RunTime));
    }

    [TestMethod]
    public void TheMeterCountsBothChipsWhileTheyHavePower()
    {
        Air air = DrivenMote.NewAir();
        DrivenMote mote = DrivenMote.Alone(air);
        ChargeMeter meter = mote.Board.Meter;
        double Microamps(Action<Completed> request)
        {
            mote.Do(request);
            mote.Run(2);
            meter.Restart();
            mote.Run(10);
            return meter.AverageMicroamps!.Value;
        }

        // The ESP32 waits awake, and the receiver is on; then the one is in deep sleep, and the other is off.
        mote.Do(done => mote.Client.SetJoinDutyCycle(255, done));
        Assert.IsInRange(27_500, 28_200, Microamps(mote.Client.Join));
        Assert.AreEqual(19 / 0.0279 / 8766, meter.BatteryYears(19)!.Value, 0.001);
        Assert.AreEqual(14.8, Microamps(mote.Client.LowPowerSleep), 0.1);
        mote.Board.PowerOff();
        mote.Run(100);
        Assert.AreEqual(14.8, meter.AverageMicroamps!.Value, 0.1);
        meter.Restart();
        Assert.IsNull(meter.AverageMicroamps);
    }

    // The least of several, since other frames and timers fall among them.
    private static double LeastMilliseconds(SimulatedMote mote, Action work) => Enumerable.Range(0, 9).Select(_ =>
    {
        long before = mote.Processor.RunTime;
        work();
        return (mote.Processor.RunTime - before) / 1000.0;
    }).Min();
}
