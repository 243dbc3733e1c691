using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Tests.Simulation;

/// <summary>
/// A relay is mistreated for ten minutes while it is the only way to the gateway for three motes. Nobody repeats a
/// reading once the relay has acknowledged it, so every frame that the relay mislays shows as a lost reading.
/// </summary>
[TestClass]
public class RadioLinkFaultTests
{
    private const long Begin = 300 * Time.Second;
    private const long End = 900 * Time.Second;

    private readonly SeededRandom _random = new(1);
    private readonly Network _network = new(new Scenario
    {
        Period = 4 * Time.Second,
        Devices = [new("ap", true), new("relay", false), new("a", false), new("b", false), new("c", false)],
        Links = [new("ap", "relay", 0.9), new("relay", "a", 0.9), new("relay", "b", 0.9), new("relay", "c", 0.9)],
    });

    private SimulatedMote Relay => _network.Nodes[0].Mote;

    [TestMethod]
    public void StallsOf100MillisecondsLoseNothing()
    {
        AtRandomMoments(
            100 * Time.Millisecond, 400 * Time.Millisecond, () => Relay.Processor.Stall(100 * Time.Millisecond));
        Assert.AreEqual(0, LostInTheEnd());
    }

    [TestMethod]
    [DataRow(0.002, 0)]
    [DataRow(0, 0.002)]
    [DataRow(0.002, 0.002)]
    public void DroppedAndDamagedBytesLoseNothing(double dropped, double damaged)
    {
        SimulatedUart[] lines = [Relay.Module.FromHost, Relay.Module.ToHost];
        foreach (SimulatedUart line in lines)
        {
            (line.DropChance, line.DamageChance) = (dropped, damaged);
        }

        Assert.AreEqual(0, LostInTheEnd());
        Assert.IsGreaterThan(100, lines.Min(line => line.Faults));
    }

    [TestMethod]
    public void AModuleResetLosesOnlyWhatWasStillInTheModule()
    {
        // A frame has left the module well before its slot and the next are over.
        var header = new Dlpdu();
        long lastAck = 0;
        int inModule = 0;
        _network.Air.FrameStarted += frame =>
        {
            if (frame.Sender == Relay.Module.Radio && header.Parse(frame.Buffer, frame.Length)
                && header.Type == FrameType.Ack)
            {
                lastAck = frame.Start;
            }
        };
        AtRandomMoments(15 * Time.Second, 30 * Time.Second, () =>
        {
            inModule += _network.Queue.Now - lastAck < Time.Slot ? 1 : 0;
            Relay.Module.PowerOn();
        });
        long lost = LostInTheEnd();
        Assert.IsLessThanOrEqualTo(inModule, lost);
    }

    private void AtRandomMoments(long leastApart, long mostApart, Action fault)
    {
        for (long at = Begin; at < End; at += leastApart + _random.Below((int)(mostApart - leastApart)))
        {
            _network.Queue.At(at, fault);
        }
    }

    private long LostInTheEnd()
    {
        _network.Queue.RunUntil(End + (2 * Ledger.InFlightFor));
        Report report = _network.Report();
        Assert.IsLessThan(Time.ToSeconds(Begin), report.FormationSeconds ?? double.MaxValue);
        Assert.AreEqual(4, report.Operational);
        Assert.IsTrue(_network.Nodes.All(node => node.Mote.Boots == 1), "Nobody may have had to join again.");
        Assert.IsGreaterThan(4 * (End - Begin) / _network.Scenario.Period, report.Published);
        return report.Lost;
    }
}
