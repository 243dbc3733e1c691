using WirelessHart.Device;
using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.Protocol;

namespace WirelessHart.Tests.Device;

[TestClass]
public class EventTests
{
    [TestMethod]
    public void EachBitHasItsOwnDebounceInterval()
    {
        DirectRig rig = Notifying(new Instrument { Plain = true }, "00 00 FF 00*6", "60s");
        void After(int seconds, int bit, bool active)
        {
            rig.WaitSeconds(seconds);
            rig.Device.Report(StatusBit.DeviceSpecific + bit, active);
        }

        After(0, 0, true);
        After(1, 1, true);
        After(54, 0, false);
        After(46, 1, false);
        rig.WaitSeconds(60);
        CollectionAssert.AreEqual(new[] { (1, 0x02), (101, 0x00) }, Drain(rig).Select(Summary).ToArray());
    }

    [TestMethod]
    [DataRow(1)]
    [DataRow(2)]
    [DataRow(3)]
    public void ExactlyTheChangesThatLastAreEvents(int seed)
    {
        const int Interval = 10;
        DirectRig rig = Notifying(new Instrument { Plain = true }, "00 00 FF 00*6", $"{Interval}s");
        var random = new Random(seed);
        bool[] present = new bool[8], reported = new bool[8];
        int[] since = new int[8];
        List<int> expected = [], found = [];
        for (int second = 0; second < 2000; second++)
        {
            int bit = random.Next(8);
            present[bit] = !present[bit];
            since[bit] = second;
            rig.Device.Report(StatusBit.DeviceSpecific + bit, present[bit]);
            rig.WaitSeconds(1);
            for (bit = 0; bit < 8; bit++)
            {
                if (present[bit] != reported[bit] && second + 1 - since[bit] >= Interval)
                {
                    reported[bit] = present[bit];
                    expected.Add(since[bit]);
                }
            }

            found.AddRange(Drain(rig).Select(each => Summary(each).Second));
        }

        Assert.IsGreaterThan(100, expected.Count);
        CollectionAssert.AreEqual(expected, found);
    }

    [TestMethod]
    public void AFaultThatIsThereAtTheStartIsAnEvent()
    {
        var instrument = new Instrument { Plain = true };
        DirectRig rig = Notifying(instrument, "00 80 00*7", "0s");
        rig.PowerUp();
        Assert.IsEmpty(Drain(rig));
        instrument.Temperature = float.NaN;
        rig.PowerUp();
        Assert.AreEqual(0x80, Drain(rig).Single()[7] & 0x80);
    }

    [TestMethod]
    public void AMalfunctionComesAndGoesWhileTheStatusIsSimulated()
    {
        DirectRig rig = Notifying(new Instrument(), "00 80 00*7", "0s");
        foreach (float temperature in new[] { float.NaN, 25, float.NaN, 25 })
        {
            rig.Write(526, "01");
            rig.Instrument.Temperature = temperature;
            rig.WaitSeconds(2);
            Assert.AreEqual(float.IsNaN(temperature) ? 0x80 : 0, Drain(rig).Single()[7] & 0x80);
            rig.Write(526, "00");
        }
    }

    private static DirectRig Notifying(Instrument instrument, string mask, string debounce)
    {
        var rig = new DirectRig(instrument);
        rig.Ask(116, Layout.Parse(mask));
        rig.Write(117, "00 4s 60s " + debounce);
        rig.Write(118, "00 02");
        return rig;
    }

    // When the change began, and the first byte of command 48.
    private static (int Second, int Bits) Summary(byte[] latched) => (Bytes.ReadInt32(latched, 1) / 32000, latched[8]);

    // Acknowledges every event without letting time pass, and returns their data.
    private static List<byte[]> Drain(DirectRig rig)
    {
        byte[] Ask(byte[] data)
        {
            rig.Deliver(0x80, Layout.Request(119, data));
            return rig.Reply[5..];
        }

        List<byte[]> events = [];
        for (byte[] answer = Ask([0]); answer[0] == 8; answer = Ask([0]))
        {
            events.Add(answer[1..]);
            Ask(answer[1..]);
        }

        return events;
    }
}
