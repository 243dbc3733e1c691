using WirelessHart.Protocol;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Core;

namespace WirelessHart.Tests.Simulation;

[TestClass]
public class LedgerTests
{
    private readonly EventQueue _queue = new();

    [TestMethod]
    public void EveryReadingIsDeliveredLostOrInFlight()
    {
        var ledger = new Ledger(_queue);
        (long, long, long, long) Counts() => (ledger.Published, ledger.Delivered, ledger.Lost, ledger.InFlight);

        Array.ForEach([1, 2, 3], reading => ledger.FellDue(7, reading));
        ledger.Refused(7, 2);
        ledger.Arrived(7, 1);
        ledger.Arrived(7, 1);
        ledger.Arrived(8, 3);
        Assert.AreEqual((3, 1, 1, 1), Counts());
        _queue.RunUntil(Ledger.InFlightFor);
        Assert.AreEqual((3, 1, 2, 0), Counts());
        ledger.Arrived(7, 3);
        Assert.AreEqual((3, 2, 1, 0), Counts());
    }

    [TestMethod]
    public void LatencyIsAPercentileOfWhatArrived()
    {
        var ledger = new Ledger(_queue);
        Assert.IsNull(ledger.Latency(0.95));
        for (int reading = 1; reading <= 100; reading++)
        {
            ledger.FellDue(7, reading);
            _queue.RunUntil(_queue.Now + (reading * Time.Slot) - 1);
            ledger.Arrived(7, reading);
        }

        Assert.AreEqual(95 * Time.Slot, ledger.Latency(0.95));
    }
}
