using WirelessHart.Device;
using WirelessHart.Device.Core;
using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation;
using WirelessHart.Simulation.Hardware;

namespace WirelessHart.Tests.Device;

/// <summary>What an instrument and its mote do together, in standalone mode (true) and in serial mode.</summary>
[TestClass]
public sealed class HostTests
{
    private const string ShedTime = "4000s";

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void ATechnicianProvisionsTheInstrumentAndWatchesItJoin(bool standalone)
    {
        var rig = new MeshRig(new Instrument(), standalone);
        string key = Convert.ToHexString(rig.Mesh.JoinKey);

        // First made a stranger: told not to join, given another network's settings, and reset.
        rig.ExpectOnWire(771, $"00 {ShedTime} 05", $"00 00 {ShedTime} 05");
        rig.ExpectOnWire(768, "11*16", "00 11*16");
        rig.ExpectOnWire(773, "0007", "08 0007 04CD");
        rig.ExpectOnWire(42, "", "00");
        rig.WaitSeconds(120);
        rig.ExpectOnWire(769, "", "00 00 0000 ??*11");

        rig.ExpectOnWire(0, "", "00 FE F982 ??*6 123456 ??*2 0002 ??*6");
        rig.ExpectOnWire(768, key, $"00 {key}");
        rig.ExpectOnWire(773, "04CD", "00 04CD 04CD");
        rig.ExpectOnWire(771, $"01 {ShedTime} 05", $"00 01 {ShedTime} 05");
        List<int> modes = [];
        for (int polls = 0; polls < 2000 && !modes.Contains(4); polls++)
        {
            modes.Add(rig.AskOnWire(769)[1]);
        }

        // Common Table 51: searching, negotiating, and after a quarantine that may be too short to see, operational.
        Assert.AreEqual("1 2 4", string.Join(' ', modes.Distinct().Where(mode => mode != 3)));
        rig.AwaitJoin();
        Assert.AreEqual(4, rig.ChangeCounter());
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void TheMoteObeysTheInstrumentsLockAndProtectionEvenAfterARestart(bool standalone)
    {
        var rig = new MeshRig(new Instrument(), standalone);
        rig.Write(71, "02");
        rig.ExpectOnWire(775, "41*32", "10");
        rig.Write(775, "42*32");
        Assert.AreEqual(1, rig.ChangeCounter());
        PowerCycle(rig);
        rig.ExpectOnWire(775, "41*32", "10");
        rig.Write(71, "00");
        rig.ExpectOnWire(775, "41*32", "00 41*32");
        rig.Instrument.Device.WriteProtected = true;
        rig.ExpectOnWire(0, "", "00 ??*22");
        rig.ExpectOnWire(773, "0007", "07");
        rig.Refuse(775, "43*32", 7);
        Assert.AreEqual(2, rig.ChangeCounter());
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void BurstsReachTheGatewayAndResumeAfterEveryKindOfLoss(bool standalone)
    {
        var rig = new MeshRig(new Instrument(), standalone);
        rig.Write(22, "41*32");
        rig.Write(103, "00 4s 4s");
        rig.Write(109, "02 00");
        rig.Write(108, "005D 01");
        rig.Write(103, "01 8s 8s");
        rig.Write(109, "02 01");
        AssertPublishes(rig);

        PowerCycle(rig);
        AssertPublishes(rig);

        // The manager forgets the mote, which has to notice by itself.
        rig.Mesh.Network.Gateway.Admissions.Drop(rig.Record);
        rig.Await("the loss", () => !rig.Instrument.Device.Joined);
        rig.AwaitJoin();
        AssertPublishes(rig);

        int boots = rig.Mote.Board.Boots;
        rig.Write(42, "");
        rig.Await("the reset", () => rig.Mote.Board.Boots > boots);
        rig.AwaitJoin();
        AssertPublishes(rig);
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void AnEventReachesTheGatewayUntilItIsAcknowledged(bool standalone)
    {
        var rig = new MeshRig(new Instrument(), standalone);
        rig.Write(117, "00 8s 3600s 0s");
        rig.Write(118, "00 02");
        rig.Instrument.Device.Report(StatusBit.CriticalPowerFailure, true);
        rig.Await("three notifications", () => rig.Mote.Publications.Count == 3);
        Assert.IsTrue(rig.Mote.Publications.All(each => each is { Command: 119, ResponseCode: 8 }));
        for (byte[] latched = rig.Ask(119, [0]); latched[0] == 8; latched = rig.Ask(119, [0]))
        {
            rig.Ask(119, latched[1..]);
        }

        Assert.Contains(each => (each.Data[14] & 0x04) != 0, rig.Mote.Publications);
        int count = rig.Mote.Publications.Count;
        rig.WaitSeconds(120);
        Assert.HasCount(count, rig.Mote.Publications);
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void TheClockAndTheBatteryLifeAreShared(bool standalone)
    {
        var rig = new MeshRig(new Instrument(), standalone, device => device.OfferBatteryLife(() => 400.5f));
        rig.Read(778, "0190");
        rig.WaitSeconds(30);
        rig.Read(90, "??*14 00");
        rig.WaitSeconds(3600);

        // Command 794 has the date and time of the network's first slot.
        rig.Mesh.Network.Gateway.Now = rig.Mesh.Network.GatewayProcessor.Now;
        long slots = rig.Mesh.Network.Gateway.Asn;
        byte[] clock = rig.AskOnWire(90), start = rig.AskOnWire(794);
        long elapsed = DeviceClock.Read(clock, 1) - DeviceClock.Read(start, 1);
        Assert.AreEqual(slots * Time.Slot, elapsed, 3.0 * Time.Slot);
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void AnInstrumentToldOverTheAirNotToJoinStaysIdleAfterAReset(bool standalone)
    {
        var rig = new MeshRig(new Instrument(), standalone);
        int boots = rig.Mote.Board.Boots;
        rig.Write(771, $"00 {ShedTime} 05");
        rig.Write(42, "");
        rig.WaitSeconds(300);
        Assert.AreEqual((boots + 1, MoteState.Idle), (rig.Mote.Board.Boots, rig.Mote.Board.State));
    }

    [TestMethod]
    public void ASensorProcessorThatRestartsAlonePicksUpItsJoinedMote()
    {
        var mesh = new SimulatedMesh();
        var sensor = new RestartableSensor();
        MeshMote mote = mesh.AddMote(uart => sensor.Start(uart));
        Assert.IsTrue(mesh.RunUntil(() => mote.Publications.Count == 3, TimeSpan.FromMinutes(5)));
        sensor.Start(mote.Board.FromSensor);
        Assert.IsTrue(mesh.RunUntil(() => mote.Publications.Count == 6, TimeSpan.FromSeconds(30)));
        Assert.AreEqual((1, MoteState.Operational), (mote.Board.Boots, mote.Board.State));
    }

    [TestMethod]
    public void AStandaloneMoteHasAMaintenancePortUnasked()
    {
        var instrument = new Instrument { Plain = true };
        var rig = new MeshRig(instrument, standalone: true);
        rig.Mote.Board.ToSensor.Receiver = instrument.Line.Write;
        rig.ExpectOnWire(1, "", "00 20 25.0");
    }

    private static void PowerCycle(MeshRig rig)
    {
        rig.Mote.PowerOff();
        rig.WaitSeconds(20);
        rig.Mote.PowerOn();
        rig.WaitSeconds(1);
        rig.AwaitJoin();
    }

    // The two messages do not fit one packet.
    private static void AssertPublishes(MeshRig rig)
    {
        rig.WaitSeconds(60);
        int before = rig.Mote.Publications.Count;
        rig.WaitSeconds(80);
        List<Publication> arrived = [.. rig.Mote.Publications.Skip(before)];
        Assert.AreEqual(20, arrived.Count(each => each.Command == 9), 1);
        Assert.AreEqual(10, arrived.Count(each => each.Command == 93), 1);
        Layout.AssertMatch("?? F64020 25.0 C0 ??*4", arrived.Last(each => each.Command == 9).Data, "reading");
    }

    private sealed class RestartableSensor : ISensorApplication
    {
        private readonly MemoryFlash _flash = new();
        private SensorHost _host = null!;

        public RestartableSensor Start(IUart uart)
        {
            FieldDevice device = new Instrument { Plain = true }.Build();
            device.PublishEvery(4 * Time.Second);
            _host = new SensorHost(device, uart, _flash);
            return this;
        }

        public void OnBytes(byte[] buffer, int offset, int count, long now) =>
            _host.OnBytes(buffer, offset, count, now);

        public long Poll(long now) => _host.Poll(now);
    }
}
