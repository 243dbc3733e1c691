using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.Protocol;

namespace WirelessHart.Tests.Device;

[TestClass]
public class WiredTimingTests
{
    private const long Character = HartLoop.Character;
    private const long SlaveTimeout = 28 * Character;
    private const long LinkQuietTime = 33 * Character;
    private const string ToUs = "82 B982123456 ";

    [TestMethod]
    [DataRow("00 00", true)]
    [DataRow("16 20 41*32", true)]
    [DataRow("16 20 41*32", false)]
    [DataRow("1F 12 0300 11*16", true)]
    [DataRow("4E 19 08 000000*8", true)]
    [DataRow("00 F0 00*240", true)]
    public void AResponseStartsInTimeAndTheCarrierEndsJustAfterIt(string request, bool hasClock)
    {
        var loop = new HartLoop(hasClock: hasClock);
        loop.Send(ToUs + request);
        loop.Run(5 * Time.Second);
        (long on, long lastBit, long off) = loop.Carriers.Single();
        Assert.AreEqual(0, loop.Received[13]);
        Assert.IsInRange(10 * Character, SlaveTimeout, on - loop.Requests[0].Off);
        Assert.IsInRange(0, 4 * Character, off - lastBit);
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void BurstsLeaveTheLineToAMasterOnlyWithCarrierDetect(bool hasCarrierDetect)
    {
        var loop = Bursting(hasCarrierDetect);
        string[] requests = ["02 80 00 00", ToUs + "16 20 41*32", ToUs + "00 F0 00*240", ToUs + "1F 02 0301"];
        int answers = 0;
        loop.CarrierEnded += frame =>
        {
            answers += (frame[5] & 7) == 6 ? 1 : 0;
            if (frame[5] == 0x81 && frame[6] < 0x80 && loop.Requests.Count <= 40)
            {
                // The burst to the secondary master passes the token to the primary, which has two characters.
                int turn = loop.Requests.Count;
                loop.After(turn % 3 * Character, () => loop.Send(requests[turn % requests.Length]));
            }
        };
        loop.Run(120 * Time.Second);

        int collisions = loop.Requests.Count(
            request => loop.Carriers.Exists(carrier => carrier.On < request.Off && carrier.Off > request.On));
        Assert.AreEqual(hasCarrierDetect, collisions == 0);
        Assert.IsTrue(!hasCarrierDetect || answers == 40, $"{answers} of 40 requests were answered.");
    }

    [TestMethod]
    public void AnotherSlaveHasItsTimeAndThenBurstsGoOnBeforeTheMasterThinksTheLineIdle()
    {
        var loop = Bursting(hasCarrierDetect: true);
        loop.CarrierEnded += frame =>
        {
            if (frame[5] == 0x81 && loop.Requests.Count < 9)
            {
                loop.Send($"82 B982654321 00 {loop.Requests.Count:X2} 00*{loop.Requests.Count}");
            }
        };
        loop.Run(20 * Time.Second);
        Assert.HasCount(9, loop.Requests);
        foreach ((long start, long end) in loop.Requests.Skip(1))
        {
            Assert.IsInRange(SlaveTimeout, LinkQuietTime, loop.Carriers.Find(carrier => carrier.On > start).On - end);
        }
    }

    [TestMethod]
    public void ARequestThatEndsWhileTheProcessorIsHeldUpIsNotTalkedOver()
    {
        var loop = Bursting(hasCarrierDetect: true);
        loop.CarrierEnded += _ =>
        {
            if (loop.Requests.Count == 1)
            {
                loop.Send("02 80 00 00");
                loop.Board.Processor.Stall(12 * Character);
            }
        };
        byte? next = null;
        loop.CarrierEnded += frame => next ??= loop.Now > loop.Requests[^1].Off ? frame[5] : null;
        loop.Run(2 * Time.Second);
        Assert.AreEqual((byte)0x06, next);
    }

    [TestMethod]
    public void ASilentMoteIsReportedAsBusyWithinTheMastersTimeDespiteTheDriver()
    {
        var rig = new DirectRig();
        rig.Wire(ToUs + "1F 02 0301", "");
        rig.Wait(SlaveTimeout - (10 * Character) - (35 * Time.Millisecond));
        WiredFrame.AssertMatch("86 B982123456 1F 04 20 20 0301", rig.Instrument.Line.Take());
    }

    [TestMethod]
    [DataRow("0305 04CD", 1, true)]
    [DataRow("0305 04CE", 1, false)]
    [DataRow("0305 04CD", 3, false)]
    public void ALateResultAnswersOnlyAPromptRepeatOfItsRequest(string repeat, int seconds, bool answered)
    {
        var rig = new DirectRig();
        rig.Wire(ToUs + "1F 04 0305 04CD", "");
        rig.Wait(SlaveTimeout);
        rig.Device.Liaison.OnForwarded(Layout.Parse("0305 03 00 04CD"), 0, 6);
        WiredFrame.AssertMatch("86 B982123456 1F 04 20 20 0305", rig.Instrument.Line.Take());
        rig.WaitSeconds(seconds);
        rig.Forwarded = [];
        rig.Wire(ToUs + "1F 04 " + repeat, answered ? "86 B982123456 1F 06 00 00 0305 04CD" : "");
        Assert.AreEqual(answered, rig.Forwarded.Length == 0);
    }

    private static HartLoop Bursting(bool hasCarrierDetect)
    {
        var loop = new HartLoop(hasCarrierDetect);
        loop.Send(ToUs + "6D 01 01");
        loop.Run(2 * Time.Second);
        Assert.AreEqual(0x81, loop.Received[5]);
        return loop;
    }
}
