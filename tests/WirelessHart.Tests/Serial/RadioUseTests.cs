using WirelessHart.Client;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation.Medium;

namespace WirelessHart.Tests.Serial;

/// <summary>What the serial API makes the radio do outside a network, as seen on the air.</summary>
[TestClass]
public class RadioUseTests
{
    private readonly Air _air = DrivenMote.NewAir();

    [TestMethod]
    [DataRow(5, 7, 40)]
    [DataRow(5, 0, 40)]
    [DataRow(5, 8, 0)]
    [DataRow(6, 7, 0)]
    public void AReceiverCountsThePacketsOfItsChannelAndStation(int channel, int station, int expected)
    {
        (DrivenMote sender, DrivenMote receiver) = Pair(loss: 0);
        List<string> packets = [];
        _air.FrameStarted += frame => packets.Add($"{frame.Sender.Power} {Convert.ToHexString(frame.Bytes)}");
        receiver.Do(done => receiver.Client.TestReceive(channel, 10, station, done));
        var test = new TransmitTest
        {
            ChannelMask = 1 << 5,
            Repeats = 20,
            Power = 0,
            PacketLengths = [5, 6],
            Delays = [2000, 3000],
            StationId = 7,
        };
        sender.Do(done => sender.Client.TestTransmit(test, done));
        receiver.Run(1);
        Assert.AreEqual((expected, 0), Counts(receiver));
        CollectionAssert.AreEqual(new[] { "0 0700000001", "0 070001000102" }, packets[..2]);
    }

    [TestMethod]
    public void TheOlderTestsCountDamagedPacketsTooAndStartAfresh()
    {
        (DrivenMote sender, DrivenMote receiver) = Pair(loss: 0.3);
        receiver.Do(done => receiver.Client.TestReceiveLegacy(15, 3, done));
        sender.Do(done => sender.Client.TestTransmitLegacy(15, 100, done));
        Assert.AreEqual(ResponseCode.Busy, sender.Try(done => sender.Client.TestTransmitLegacy(15, 1, done)));
        receiver.Run(4);
        (int good, int failed) = Counts(receiver);
        Assert.AreEqual(100, good + failed);
        Assert.IsInRange(15, 45, failed);

        Assert.AreEqual(ResponseCode.InvalidState, receiver.Try(receiver.Client.Join));
        receiver.Do(done => receiver.Client.TestReceiveLegacy(15, 3, done));
        Assert.AreEqual((0, 0), Counts(receiver));
    }

    [TestMethod]
    public void ACarrierHoldsBackPacketsWithCcaUntilAResetStopsIt()
    {
        (DrivenMote jammer, DrivenMote sender) = Pair(loss: 0);
        int frames = 0;
        _air.FrameStarted += _ => frames++;
        jammer.Do(done => jammer.Client.TestTransmitLegacy(0, 0, done));
        sender.Do(done =>
            sender.Client.TestTransmit(new TransmitTest { Type = RadioTestType.PacketsIfClear, Repeats = 0 }, done));
        sender.Run(1);
        Assert.AreEqual(0, frames);
        jammer.Reset();
        Assert.IsGreaterThan(0, frames);
    }

    [TestMethod]
    [DataRow(255, 1.0)]
    [DataRow(null, 0.25)]
    [DataRow(13, 0.05)]
    public void TheDutyCycleSetsTheListeningThatChargeCounts(int? dutyCycle, double share)
    {
        DrivenMote mote = DrivenMote.Alone(_air);
        if (dutyCycle != null)
        {
            mote.Do(done => mote.Client.SetJoinDutyCycle(dutyCycle.Value, done));
        }

        mote.Do(mote.Client.Join);
        Assert.AreEqual(share, ListeningShare(mote, 400), 0.01);
        Charge charge = mote.Get<Charge>(done => mote.Client.GetCharge(done.Invoke));
        Assert.AreEqual(mote.Board.Meter.AverageMicroamps!.Value * mote.Seconds / 1000, charge.Millicoulombs, 20);
        Assert.AreEqual(400, charge.UptimeSeconds);

        mote.Reset();
        Assert.IsLessThan(5, mote.Get<Charge>(done => mote.Client.GetCharge(done.Invoke)).Millicoulombs);
    }

    [TestMethod]
    public void TheSearchTurnsPassiveAfterTheShedTime()
    {
        DrivenMote mote = DrivenMote.Alone(_air);
        mote.Do(done => mote.Client.StoreJoinShedTime(100_000, done));
        mote.Do(done => mote.Client.SetJoinDutyCycle(255, done));
        mote.Do(mote.Client.Join);
        Assert.AreEqual(1, ListeningShare(mote, 100), 0.01);
        Assert.AreEqual(6.0 / 600, ListeningShare(mote, 12000), 0.001);
    }

    [TestMethod]
    public void SleepSilencesRadioAndPortUntilTheResetPin()
    {
        DrivenMote mote = DrivenMote.Alone(_air);
        mote.Do(mote.Client.Search);
        mote.Run(1);
        mote.Do(mote.Client.LowPowerSleep);
        Assert.AreEqual(ResponseCode.NoResponse, mote.Try(mote.Client.Reset));
        Assert.AreEqual(0, ListeningShare(mote, 10));
        mote.Board.Reset();
        mote.Await(MoteEvents.Boot);
    }

    private static (int Good, int Failed) Counts(DrivenMote mote) =>
        mote.Get<(int, int)>(
            done => mote.Client.GetRadioStatistics((code, good, failed) => done(code, (good, failed))));

    private static double ListeningShare(DrivenMote mote, double seconds)
    {
        long before = mote.Board.Module.Radio.OnTime;
        mote.Run(seconds);
        return (mote.Board.Module.Radio.OnTime - before) / (seconds * Time.Second);
    }

    private (DrivenMote, DrivenMote) Pair(double loss)
    {
        DrivenMote first = DrivenMote.Alone(_air, 1), second = DrivenMote.Alone(_air, 2);
        Air.Connect(first.Board.Module.Radio, second.Board.Module.Radio, RadioPath.Flat(loss: loss));
        return (first, second);
    }
}
