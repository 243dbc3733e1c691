using WirelessHart.Protocol;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Hardware;

namespace WirelessHart.Tests.Simulation;

[TestClass]
public class CoreTests
{
    [TestMethod]
    public void TimersFireByTimeThenByTheOrderOfSetting()
    {
        var queue = new EventQueue();
        var random = new SeededRandom(1);
        var alarms = new Alarm[200];
        Dictionary<int, (long At, int Order)> expected = [];
        int order = 0, fired = 0;

        void SetOrCancelOne()
        {
            int id = random.Below(alarms.Length);
            long at = random.Chance(0.2) ? Time.Never : queue.Now + random.Below(50);
            alarms[id].Set(at);
            if (at == Time.Never)
            {
                expected.Remove(id);
            }
            else if (!expected.TryGetValue(id, out (long At, int Order) old) || old.At != at)
            {
                expected[id] = (at, order++);
            }
        }

        foreach (int id in Enumerable.Range(0, alarms.Length))
        {
            alarms[id] = queue.NewAlarm(() =>
            {
                Assert.AreEqual(expected.MinBy(entry => entry.Value).Key, id);
                Assert.AreEqual(expected[id].At, queue.Now);
                expected.Remove(id);
                for (int changes = ++fired < 10_000 ? random.Below(5) : 0; changes > 0; changes--)
                {
                    SetOrCancelOne();
                }
            });
        }

        for (int count = 0; count < 50; count++)
        {
            SetOrCancelOne();
        }

        queue.RunUntil(Time.Second);
        Assert.IsGreaterThanOrEqualTo(10_000, fired);
        Assert.IsEmpty(expected);
        Assert.AreEqual(Time.Second, queue.Now);
    }

    [TestMethod]
    [DataRow(20)]
    [DataRow(-20)]
    public void ACrystalDriftsAndNeverWakesEarly(int partsPerMillion)
    {
        var clock = new Crystal(new EventQueue(), partsPerMillion);
        Assert.AreEqual(1000 * (Time.Second + partsPerMillion), clock.ToLocal(1000 * Time.Second), 1);
        for (long local = 1; local < 400 * 86_400 * Time.Second; local += (local / 50) + 1)
        {
            Assert.IsInRange(local, local + 1, clock.ToLocal(clock.ToTrue(local)));
        }
    }

    [TestMethod]
    public void BytesTakeTheirBaudRatesTime()
    {
        var queue = new EventQueue();
        List<(long, string)> arrivals = [];
        var line = new SimulatedUart(queue, 10_000, new SeededRandom(1))
        {
            Receiver = (buffer, offset, count) => arrivals.Add((queue.Now, Convert.ToHexString(buffer, offset, count))),
        };
        line.Write([1, 2, 3], 0, 3);
        line.Write([9, 4, 5], 1, 2);
        queue.RunUntil(10_000);
        line.HoldUntil(50_000);
        line.Write([6], 0, 1);
        line.Write([7], 0, 1);
        queue.RunUntil(Time.Second);
        CollectionAssert.AreEqual(new[] { (3000L, "010203"), (5000L, "0405"), (50_000L, "0607") }, arrivals);
    }

    [TestMethod]
    public void ANoisyLineDropsAndDamagesBytes()
    {
        var queue = new EventQueue();
        List<byte> arrived = [];
        var line = new SimulatedUart(queue, 460_800, new SeededRandom(1))
        {
            DropChance = 0.1,
            DamageChance = 0.1,
            Receiver = (buffer, offset, count) => arrived.AddRange(buffer.AsSpan(offset, count)),
        };
        line.Write(new byte[10_000], 0, 10_000);
        queue.RunUntil(Time.Second);
        Assert.AreEqual(9000, arrived.Count, 150);
        Assert.AreEqual(900, arrived.Count(value => value != 0), 150);
    }

    [TestMethod]
    public void APowerCutTearsOnlyTheFileBeingWritten()
    {
        var flash = new MemoryFlash();
        flash.CutPowerAfter(5);
        Assert.IsTrue(flash.Write("a", [1, 2, 3]));
        Assert.IsFalse(flash.Write("b", [4, 5, 6]));
        Assert.IsFalse(flash.Write("a", [7]));
        flash.RestorePower();
        CollectionAssert.AreEqual(new byte[] { 1, 2, 3 }, flash.Read("a"));
        CollectionAssert.AreEqual(new byte[] { 4, 5 }, flash.Read("b"));
    }
}
