using WirelessHart.Protocol;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Protocol.Ports;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Hardware;

namespace WirelessHart.Tests.Simulation;

[TestClass]
public class CoreTests
{
    [TestMethod]
    [DataRow(1)]
    [DataRow(1L << 38)]
    public void TimersFireByTimeThenById(long step)
    {
        var queue = new EventQueue();
        var random = new SeededRandom(1);
        var alarms = new Alarm[200];
        Dictionary<int, long> expected = [];
        int fired = 0;

        void SetOrCancelOne()
        {
            int id = random.Below(alarms.Length);
            long at = random.Chance(0.2) ? Time.Never : queue.Now + (step * random.Below(50));
            alarms[id].Set(at);
            if (at == Time.Never)
            {
                expected.Remove(id);
            }
            else
            {
                expected[id] = at;
            }
        }

        foreach (int id in Enumerable.Range(0, alarms.Length))
        {
            alarms[id] = queue.NewAlarm(() =>
            {
                Assert.AreEqual(expected.MinBy(entry => (entry.Value, entry.Key)).Key, id);
                Assert.AreEqual(expected[id], queue.Now);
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

        queue.RunUntil(step * Time.Second);
        Assert.IsGreaterThanOrEqualTo(10_000, fired);
        Assert.IsEmpty(expected);
        Assert.AreEqual(step * Time.Second, queue.Now);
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

    [TestMethod]
    public void TheQuickCipherAndChecksumAgreeWithTheOrdinaryOnes()
    {
        var random = new SeededRandom(1);
        IAesCipher quick = ProcessorAes.Fastest.CreateCipher(), platform = PlatformAes.Instance.CreateCipher();
        for (int count = 16; count < 200; count++)
        {
            byte[] first = [.. Enumerable.Range(0, 256).Select(_ => (byte)random.Below(256))], second = [.. first];
            Assert.AreEqual(new ManagedCrc32().Compute(first, 3, count), SlicedCrc32.Instance.Compute(first, 3, count));
            foreach ((IAesCipher cipher, byte[] data) in new[] { (quick, first), (platform, second) })
            {
                cipher.SetKey(data, count);
                cipher.EncryptEcb(data, count & ~15);
                cipher.EncryptCbc(data, count & ~15);
            }

            CollectionAssert.AreEqual(second, first);
        }
    }
}
