using WirelessHart.Device;
using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.PortableTests.Device;

/// <summary>A packet is shown as its application domain, the two status bytes, and its responses.</summary>
[TestClass]
public class PublishingTests
{
    [TestMethod]
    public void AnIdleInstrumentSleepsFromOneBurstToTheNext()
    {
        var rig = new DirectRig(new Instrument { Plain = true });
        Assert.AreEqual(Time.Never, rig.Deadline);
        rig.Instrument.Readings = 0;
        FieldDevice device = rig.Instrument.Build();
        device.PublishEvery(8 * Time.Second);
        rig.Start(device);
        Layout.AssertMatch("00 2000 00090E00 00 004020 25.0 C0 0s", rig.Packet(0), "first");
        Assert.AreEqual(8000, rig.Asked[0]);
        Assert.AreEqual(rig.Now + (8 * Time.Second), rig.Deadline);
        Assert.AreEqual(10, rig.CountPackets(80));
        Assert.AreEqual(11, rig.Instrument.Readings);
        Layout.AssertMatch("00 0000 00090E00 00 004020 25.0 C0 80s", rig.Packet(9), "last");
    }

    [TestMethod]
    public void MessagesDueTogetherShareAPacketAndItsBandwidth()
    {
        DirectRig rig = Bursting("00 4s 4s");
        rig.Write(108, "0002 01");
        rig.Write(103, "01 8s 8s");
        rig.Write(109, "02 01");
        Assert.AreEqual(4000, rig.Asked[0]);
        Assert.AreEqual(2, rig.CountPackets(8));
        Layout.AssertMatch("00 ??*2 0001060020 25.0 00020900 10.0 37.5", rig.Packet(1), "both");

        // Command 93 fills a packet that already holds the other two.
        rig.Write(108, "005D 02");
        rig.Write(103, "02 16s 16s");
        rig.Write(109, "02 02");
        Assert.AreEqual(3200, rig.Asked[0]);
        Assert.AreEqual(10, rig.CountPackets(32));
        rig.Write(109, "00 00");
        rig.Write(109, "00 01");
        rig.Write(109, "00 02");
        Assert.AreEqual(0, rig.Asked[0]);
        Assert.AreEqual(0, rig.CountPackets(60));
    }

    [TestMethod]
    [DataRow("00 01 40 21 9.0", 29, 31, 1)]
    [DataRow("00 02 40 20 30.0", 30, 31, 4)]
    [DataRow("00 03 40 20 20.0", 20, 19, 4)]
    [DataRow("00 04 00 FA NaN", 25, 26, 1)]
    public void ATriggerHoldsAMessageBack(string trigger, int quiet, int triggering, int packets)
    {
        DirectRig rig = Bursting("00 2s 60s");
        rig.Write(104, trigger);
        rig.Instrument.Temperature = quiet;
        Assert.AreEqual(0, rig.CountPackets(20));
        rig.Instrument.Temperature = 25;
        Assert.AreEqual(1, rig.CountPackets(41));
        rig.Instrument.Temperature = triggering;
        Assert.AreEqual(packets, rig.CountPackets(8));
    }

    [TestMethod]
    public void CutBandwidthSlowsPublishingUntilItIsRestored()
    {
        DirectRig rig = Bursting("00 4s 4s");
        rig.Grant(ApplicationDomain.Publish, 10000);
        Assert.AreEqual(10, rig.CountPackets(100));
        rig.Read(48, "00*6 01 00*5 01 00");
        rig.Read(105, "00", "??*14 4s ??*11");
        rig.WaitSeconds(800);
        Assert.AreEqual(25, rig.CountPackets(100));
        rig.Read(48, "00*14");
    }

    [TestMethod]
    public void ARefusedPacketIsTriedAgainAndARejoinAsksAnew()
    {
        DirectRig rig = Bursting("00 8s 8s");
        rig.MoteFull = true;
        Assert.AreEqual(0, rig.CountPackets(10));
        rig.MoteFull = false;
        Assert.AreEqual(1, rig.CountPackets(1));
        rig.Device.SetJoined(false);
        Assert.AreEqual(0, rig.CountPackets(40));
        rig.Device.SetJoined(true);
        Assert.AreEqual(5, rig.CountPackets(40));
        Assert.AreEqual(2, rig.Requests);
    }

    [TestMethod]
    public void APacketThatASerialMoteRefusesLaterIsSentAgain()
    {
        DirectRig rig = Bursting("00 8s 8s");
        rig.Device.Publisher.OnSent(taken: true);
        Assert.AreEqual(0, rig.CountPackets(1));
        rig.Device.Publisher.OnSent(taken: false);
        Assert.AreEqual(1, rig.CountPackets(1));
    }

    [TestMethod]
    public void AnOutputThatDrivesNothingLetsTheInstrumentSleep()
    {
        var rig = new DirectRig();
        float mass = 1;
        rig.Start(new FieldDevice(new DeviceIdentity(1, 2, 3), [new(Quantity.Mass, Unit.Gram, 0, 4, () => mass)],
            new AnalogOutputs(new AnalogOutput(null))));
        Assert.AreEqual(Time.Never, rig.Deadline);
        mass = 3;
        rig.WaitSeconds(1);
        rig.Read(2, "16.0 75.0");
    }

    [TestMethod]
    public void TheResponseWaitsForTheManager()
    {
        var rig = new DirectRig { Generous = false };
        rig.Refuse(109, "02 00", 33);
        rig.Refuse(109, "02 00", 34);
        rig.Refuse(118, "00 02", 32);
        rig.Read(48, "00*12 04 00");
        rig.Source = Nickname.Manager;
        rig.Refuse(109, "02 01", 36);
        rig.Source = Nickname.Gateway;
        rig.Grant(ApplicationDomain.Publish, 0);
        rig.Refuse(109, "02 00", 9);
        Assert.AreEqual(0, rig.ChangeCounter());

        rig.Refuse(109, "02 00", 33);
        rig.Write(106, "");
        rig.Grant(ApplicationDomain.Publish, 60000);
        Assert.AreEqual(0, rig.Asked[0]);
        rig.Refuse(109, "02 00", 33);
        rig.Device.SetJoined(false);
        rig.Wait(0);
        rig.Refuse(109, "02 00", 35);
        rig.Expect(118, "00 02", 14, "00 02");
        rig.Write(118, "00 00");
        rig.Device.SetJoined(true);

        rig.Refuse(109, "02 00", 33);
        rig.Grant(ApplicationDomain.Publish, 90000);
        rig.Expect(109, "02 00", 8, "02 00");
        rig.Refuse(103, "00 8s 8s", 33);
        rig.Grant(ApplicationDomain.Publish, 16000);
        rig.Expect(103, "00 8s 8s", 8, "00 16s 16s");
        Assert.AreEqual(4, rig.ChangeCounter());
    }

    [TestMethod]
    public void AnEventMustPersistAndIsRepeatedUntilAcknowledged()
    {
        const string Event = "00 10.004s 0003 50 01 00*6";
        DirectRig rig = Notifying("00 4s 60s 2s");
        rig.Device.Report(StatusBit.DeviceSpecific, true);
        Assert.AreEqual(0, rig.CountPackets(1));
        rig.Device.Report(StatusBit.DeviceSpecific, false);
        Assert.AreEqual(0, rig.CountPackets(9));
        rig.Device.Report(StatusBit.DeviceSpecific, true);
        Assert.AreEqual(3, rig.CountPackets(11));
        Layout.AssertMatch("01 5000 00771008 " + Event, rig.Packet(2), "event");
        rig.Read(115, "00", "00 01 42 10.004s ??*27");
        rig.Expect(119, "00 10.004s 0003 50 00*7", 8, Event);
        rig.Write(119, Event);
        Assert.AreEqual(1, rig.CountPackets(100));
        Layout.AssertMatch("01 5000 00771000 00 21.006s 0003 50 01 00*6", rig.Packet(0), "no event");
    }

    [TestMethod]
    public void FiveEventsAreKeptInOrderAndMoreOverflow()
    {
        DirectRig rig = Notifying("00 4s 60s 0s");
        rig.Write(19, "000001");
        for (int change = 1; change <= 5; change++)
        {
            rig.Device.Report(StatusBit.DeviceSpecific, (change & 1) != 0);
            rig.WaitSeconds(1);
        }

        rig.Read(115, "00", "00 01 52 ??*31");
        for (int index = 0; index < 5; index++)
        {
            rig.Read(48, "01 00*8 04 00*4");
            string latched = Layout.Format(rig.Ask(119, [0])).Substring(2);
            rig.Expect(119, latched, index < 4 ? 8 : 0, "00 ??*4 0004 ?? 0" + (index & 1) + " 00*6");
        }

        rig.Read(48, "01 00*13");
    }

    [TestMethod]
    public void AVariableLeavingItsLimitsIsNoticedUnasked()
    {
        var rig = new DirectRig(new Instrument { Plain = true });
        rig.Write(118, "00 02");
        rig.Instrument.Temperature = 200;
        Assert.AreEqual(1, rig.CountPackets(2));
        Layout.AssertMatch("01 5102 00771708 00 ??*4 0001 51 00*6 02 00*7", rig.Packet(0), "event");
    }

    private static DirectRig Bursting(string periods)
    {
        var rig = new DirectRig();
        rig.Write(108, "0001 00");
        rig.Write(103, periods);
        rig.Write(109, "02 00");
        return rig;
    }

    private static DirectRig Notifying(string timing)
    {
        var rig = new DirectRig(new Instrument { Plain = true });
        rig.Read(116, "00 00 01 00*6", "00 00 01 00*13");
        rig.Write(117, timing);
        rig.Write(118, "00 02");
        return rig;
    }
}
