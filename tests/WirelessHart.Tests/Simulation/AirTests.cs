using WirelessHart.Protocol;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Engine;
using WirelessHart.Simulation.Medium;

namespace WirelessHart.Tests.Simulation;

[TestClass]
public class AirTests
{
    private readonly Air _air = new(new EventQueue(), new SeededRandom(1));
    private readonly Station _receiver;
    private readonly Station _first;
    private readonly Station _second;

    public AirTests() => (_receiver, _first, _second) = (new(_air), new(_air), new(_air));

    [TestMethod]
    [DataRow(1000, 3, "frame 01")]
    [DataRow(2999, 3, "frame 01")]
    [DataRow(999, 3, "silence")]
    [DataRow(3001, 3, "silence")]
    [DataRow(2000, 4, "silence")]
    public void AFrameMustBeginInTheWindowAndOnTheChannel(int start, int channel, string expected)
    {
        Connect(_first, -60);
        _first.Send(start, 1, channel);
        Assert.AreEqual(expected, Listen());
    }

    [TestMethod]
    [DataRow(-60, -85, 500, "frame 01")]
    [DataRow(-85, -60, 50, "frame 02")]
    [DataRow(-85, -60, 500, "damaged")]
    [DataRow(-60, -55, 500, "damaged")]
    public void OverlappingFramesCollideUnlessOneIsFarStronger(int first, int second, int delay, string expected)
    {
        Connect(_first, first);
        Connect(_second, second);
        _first.Send(2000, 1);
        _second.Send(2000 + delay, 2);
        Assert.AreEqual(expected, Listen());
    }

    [TestMethod]
    public void NothingCrossesABlockedPathOrAJammedChannel()
    {
        RadioPath path = Connect(_first, -60);
        path.Blocked = true;
        _first.Send(2000, 1);
        Assert.AreEqual("silence", Listen());
        path.Blocked = false;
        _air.JammedChannels = 1 << 3;
        _first.Send(2000, 1);
        Assert.AreEqual("silence", Listen());
        _air.JammedChannels = 1 << 4;
        _first.Send(2000, 1);
        Assert.AreEqual("frame 01", Listen());
    }

    [TestMethod]
    [DataRow(-70, "busy")]
    [DataRow(-90, "sent")]
    public void AssessmentHearsAnotherSender(int level, string expected)
    {
        Air.Connect(_first.Radio, _second.Radio, RadioPath.Flat(level));
        _first.Send(1000, 1);
        _second.Send(2000, 2, ccaMode: 1);
        Listen();
        Assert.AreEqual(expected, _second.Outcome);
    }

    [TestMethod]
    public void AFrameWhoseSenderStopsIsDamaged()
    {
        Connect(_first, -60);
        _first.Send(2000, 1);
        _air.Queue.At(2500, _first.Radio.Off);
        Assert.AreEqual("damaged", Listen());
    }

    [TestMethod]
    [DataRow(-80, 0, 1.0, 1.0)]
    [DataRow(-80, 0.3, 0.65, 0.75)]
    [DataRow(-94, 0, 0.3, 0.7)]
    [DataRow(-103, 0, 0.0, 0.0)]
    public void DeliveryFallsWithLevelAndLoss(int level, double loss, double least, double most)
    {
        Connect(_first, level).Loss = loss;
        Assert.IsInRange(least, most, Delivery());
    }

    [TestMethod]
    [DataRow(-50, 0.2, 0.16, 0.24)]
    [DataRow(-97, 0.8, 0.76, 0.84)]
    [DataRow(-97, 1, 1.0, 1.0)]
    [DataRow(-50, 0, 0.0, 0.0)]
    public void AMeasuredPathDeliversItsShareAtAnyLevel(int level, double share, double least, double most)
    {
        Air.Connect(_first.Radio, _receiver.Radio, RadioPath.Measured()).Measure(3, level, (float)share);
        Assert.IsInRange(least, most, Delivery());
    }

    [TestMethod]
    public void FramesOnAMeasuredPathStillCollide()
    {
        Air.Connect(_first.Radio, _receiver.Radio, RadioPath.Measured()).Measure(3, -90, 1);
        Connect(_second, -85);
        _first.Send(2000, 1);
        _second.Send(2500, 2);
        Assert.AreEqual("damaged", Listen());
    }

    [TestMethod]
    public void EachDirectionHasItsOwnLossAndBothAreBlockedTogether()
    {
        RadioPath path = Air.Connect(_receiver.Radio, _first.Radio, RadioPath.Flat(loss: 1).WithBack(RadioPath.Flat()));
        Assert.AreEqual(1, Delivery());
        path.Blocked = true;
        Assert.AreEqual(0, Delivery());
    }

    private double Delivery() => Enumerable.Range(0, 1000).Count(_ =>
    {
        _first.Send(2000, 1);
        return Listen() == "frame 01";
    }) / 1000.0;

    private RadioPath Connect(Station sender, int level) =>
        Air.Connect(sender.Radio, _receiver.Radio, RadioPath.Flat(level));

    private string Listen()
    {
        long now = _air.Queue.Now;
        _receiver.Radio.Listen(now + 1000, now + 3000, 3);
        _air.Queue.RunUntil(now + Time.Slot);
        return _receiver.Outcome;
    }

    private sealed class Station : IRadioListener
    {
        private readonly EventQueue _queue;

        public Station(Air air) => (_queue, Radio) = (air.Queue, new SimulatedRadio(air, new Crystal(air.Queue), this));

        public SimulatedRadio Radio { get; }

        public string Outcome { get; private set; } = "";

        public void Send(long after, byte mark, int channel = 3, int ccaMode = 0) =>
            Radio.Transmit(_queue.Now + after, channel, Propagation.MaxPower, ccaMode, [mark, .. new byte[99]], 100);

        public void OnTransmitted(bool channelBusy, long now) => Outcome = channelBusy ? "busy" : "sent";

        public void OnReceived(byte[] frame, int length, bool crcOk, long start, int rsl, long now) =>
            Outcome = crcOk ? $"frame {frame[0]:X2}" : "damaged";

        public void OnSilence(long now) => Outcome = "silence";
    }
}
