using WirelessHart.Device;
using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;
using WirelessHart.Simulation.Wired;
using static WirelessHart.Tests.Adapter.LoopRig;

namespace WirelessHart.Tests.Adapter;

[TestClass]
public sealed class LoopTests
{
    [TestMethod]
    public void EightInstrumentsOfThreeRevisionsAreListedAndPublished()
    {
        var rig = new LoopRig(9);
        rig.WaitSeconds(60);

        rig.Read(74, "01 01 08 0009 02 01 03");
        rig.Read(84, "0001", "0001 00 00 60FF E0FE 000001 07 54616E6B2031 00*26 01 01 60FF");
        rig.Read(84, "0002", "0002 00 00 00F9 F9FE 000002 06 54616E6B2032 00*26 01 01 00F9");
        rig.Read(84, "0003", "0003 00 00 00F9 F9FE 000003 05 54414E4B2033 00*26 01 01 00F9");
        rig.Read(84, "0000", "0000 FB FB 00F9 F982 123456 07 00*32 01 8D 00F9");
        rig.Refuse(84, "0009", 2);
        Assert.AreEqual(1000, rig.Mote.Asked[0]);
        List<byte[]> frames = rig.Published(rig.Slaves[2], 160);
        Layout.AssertMatch("81 F9FE000003 03 10 00 00 4.0 20 ??*4 20 21.0", frames[0], "a publication");
        Assert.IsTrue(rig.Slaves.Take(8).All(slave => rig.PublishedFor(slave).Count == 20));
    }

    [TestMethod]
    public void AnAdapterWithABlockPortPassesTheSelfTest()
    {
        SelfTestReport report = InstrumentSelfTest.Run(() =>
        {
            var port = new MaintenancePort(new NoLine());
            var count = new DeviceVariable(Quantity.Unclassified, Unit.None, 0, 8, () => 0);
            return new FieldDevice(
                new DeviceIdentity(1, 2, 3), [count], port, new ProcessAdapter(port),
                new BlockTransfer().Offer(6, () => [1, 2, 3]));
        });

        Assert.IsTrue(report.Passed, $"{report}");
    }

    [TestMethod]
    public void InstrumentsThatComeAndGoAreNoticed()
    {
        var rig = new LoopRig(2);
        rig.WaitSeconds(20);
        Assert.AreEqual((1, 2, 0), (ListChanged(), rig.Listed(), ListChanged()));

        rig.Slaves[0].IsConnected = false;
        rig.WaitSeconds(65);
        rig.Read(101, "03", "03 FFFF");
        rig.Read(101, "04", "04 0001");
        Assert.AreEqual((1, 1, 8000), (ListChanged(), rig.Listed(), rig.Mote.Asked[0]));

        rig.Slaves[0].IsConnected = true;
        rig.Add(3, pollingAddress: 63);
        rig.WaitSeconds(260);
        Assert.AreEqual(3, rig.Listed());
        Assert.HasCount(4, rig.Published(rig.Slaves[0], 32));

        int ListChanged() => rig.Ask(48, [])[12] & 1;
    }

    [TestMethod]
    [DataRow(false, false, false)]
    [DataRow(false, true, false)]
    [DataRow(true, false, false)]
    [DataRow(true, true, false)]
    [DataRow(false, false, true)]
    [DataRow(false, true, true)]
    [DataRow(true, false, true)]
    [DataRow(true, true, true)]
    public void TheLoopIsSharedWithAnotherMasterAndABurstingDevice(bool secondary, bool bursting, bool promptUart)
    {
        var rig = new LoopRig(3, promptUart, seconds: 16);
        rig.Write(87, secondary ? "00" : "01");
        rig.Slaves[0].Instrument.IsBursting = bursting;
        var other = new OtherMaster(rig.Loop, primary: secondary, rig.Slaves[1].Instrument.Address, command: 1);
        rig.WaitSeconds(120);
        other.Responses.Clear();
        long whileStarting = rig.Loop.Collisions;

        Assert.AreEqual(3, rig.Listed());
        Assert.IsInRange(9, 11, rig.Published(rig.Slaves[2], 160).Count);
        Assert.IsInRange(9, 11, rig.PublishedFor(rig.Slaves[0]).Count);
        Assert.IsGreaterThan(60, other.Responses.Count);
        Assert.AreEqual((true, whileStarting), (whileStarting <= 1, rig.Loop.Collisions));
        byte[] counts = rig.Ask(85, [0, 0]);
        Assert.AreEqual((true, bursting), (Bytes.ReadUInt16(counts, 7) > 60, Bytes.ReadUInt16(counts, 11) > 60));
    }

    [TestMethod]
    public void ALoopWithOnlyABurstingDeviceIsEntered()
    {
        var rig = new LoopRig(2);
        rig.WaitSeconds(20);
        rig.Read(77, $"00 00 05 82 {AddressOf(rig.Slaves[0])} 6D 01 01", "00 00 86 E0FE000001 6D 03 00 40 01");
        rig.WaitSeconds(8);
        int before = Sent(rig, 1);

        Assert.HasCount(8, rig.Published(rig.Slaves[1], 64));
        Assert.HasCount(8, rig.PublishedFor(rig.Slaves[0]));
        Assert.AreEqual((before, 0), (Sent(rig, 1), rig.Loop.Collisions), "Its own bursts serve.");
    }

    [TestMethod]
    public void ASilentGarbledOrSlowInstrumentGetsItsCodeAndIsCounted()
    {
        var rig = new LoopRig(1, seconds: 0);
        rig.WaitSeconds(12);
        WiredSlave slave = rig.Slaves[0];
        slave.Instrument.Temperature = 50;
        string request = $"00 00 05 82 {AddressOf(slave)} 01 00", response = "00 00 86 A0FE000001 01 07 00 00 20 50.0";

        Costs(3, 1, () => slave.FramesToGarble = 2, 0);
        Costs(4, 0, () => slave.FramesToGarble = 4, 35);
        Costs(1, 1, () => slave.Delay = 28 * WiredLoop.Character, 0);
        rig.Write(88, "02");
        Costs(3, 0, () => slave.IsConnected = false, 35);
        rig.Refuse(75, "00 00 01", 9);
        (slave.IsConnected, slave.Delay) = (true, 4 * Time.Second);
        rig.Refuse(77, request, 35);

        void Costs(int requests, int responses, Action fault, int code)
        {
            byte[] before = rig.Ask(86, [0, 1]);
            fault();
            rig.Expect(77, request, code, code == 0 ? response : "");
            byte[] after = rig.Ask(86, [0, 1]);
            Assert.AreEqual((requests, responses), (after[4] - before[4], after[6] - before[6]));
        }
    }

    [TestMethod]
    public void AJammedLoopHoldsUpNothing()
    {
        var rig = new LoopRig(1);
        rig.WaitSeconds(12);
        rig.Loop.Send(rig.Slaves[0], new byte[8000]);

        rig.Refuse(77, $"00 00 05 82 {AddressOf(rig.Slaves[0])} 01 00", 35);
        rig.Read(1, "20 20.0");
        rig.WaitSeconds(35);
        Assert.AreEqual(0, rig.Listed());
        rig.WaitSeconds(100);
        Assert.AreEqual(1, rig.Listed());
    }

    [TestMethod]
    public void AnOutcomeThatALaterWriteOvertookIsNotHandedOut()
    {
        var rig = new LoopRig(1, seconds: 0);
        rig.WaitSeconds(12);
        byte[] Write(int letter) => Layout.Parse($"00 00 05 82 {AddressOf(rig.Slaves[0])} 16 20 {letter:X2}*32");

        Assert.AreEqual(33, rig.AskOnce(77, Write('A'))[0]);
        rig.WaitSeconds(3);
        Assert.AreEqual((0, 0), (rig.Ask(77, Write('B'))[0], rig.Ask(77, Write('A'))[0]));
        Assert.AreEqual('A', (char)rig.Slaves[0].Instrument.Answer(20, [], 0)[2]);
        Assert.AreEqual('A', (char)rig.Ask(84, [0, 1])[13]);
    }

    [TestMethod]
    public void ATechnicianReachesTheAdapterOnItsOwnLoop()
    {
        var rig = new LoopRig(1);
        var tool = new OtherMaster(rig.Loop, primary: false, address: 0x39_8212_3456, command: 74);

        Assert.IsGreaterThan(5, rig.Published(rig.Slaves[0], 80).Count);
        Layout.AssertMatch("86 3982123456 4A 0A 00 ?? 01 01 08 0002 02 01 03 ??", tool.Responses[^1], "its response");
        Assert.AreEqual(0, rig.Loop.Collisions);
    }

    [TestMethod]
    public void ATriggerHoldsAMappedMessageBack()
    {
        var rig = new LoopRig(1, seconds: 0);
        WiredSlave slave = rig.Slaves[0];
        slave.Instrument.Temperature = 50;
        rig.WaitSeconds(12);
        rig.Write(102, "00 0001");
        rig.Write(108, "0009 00");
        rig.Write(107, "00 01 FA*6 00");
        rig.Write(103, "00 4s 60s");
        rig.Write(104, "00 01 40 20 2.0");
        Assert.IsEmpty(rig.Published(slave, 20));
        rig.Write(109, "02 00");
        rig.Read(105, "00", "02 1F 00 01 FA*6 00 18 0009 4s 60s 01 40 20 2.0");
        rig.WaitSeconds(4);

        slave.Instrument.Temperature = 51;
        Assert.IsEmpty(rig.Published(slave, 40));
        slave.Instrument.Temperature = 53;
        Layout.AssertMatch(
            "81 E0FE000001 09 17 00 00 00 00 40 20 53.0 C0 01 40 20 21.0 C0 ??*4",
            rig.Published(slave, 40).Single(), "");
        Assert.HasCount(3, rig.Published(slave, 180));
    }

    [TestMethod]
    public void AChangeOfStatusIsPublishedUntilItIsAcknowledged()
    {
        var rig = new LoopRig(3, seconds: 0);
        WiredSlave old = rig.Slaves[2];
        rig.WaitSeconds(15);
        rig.Write(102, "81 0003");
        rig.Write(116, "01 80 01 00*6");
        rig.Write(117, "01 8s 3600s 4s");
        rig.Write(118, "01 02");
        Assert.IsEmpty(rig.Published(old, 30));

        old.Instrument.OwnStatus = 1;
        rig.WaitSeconds(2);
        old.Instrument.OwnStatus = 0;
        Assert.IsEmpty(rig.Published(old, 30), "It did not outlast the de-bounce interval.");

        (old.Instrument.Faults, old.Instrument.OwnStatus) = (0x80, 1);
        List<byte[]> events = rig.Published(old, 28);
        Assert.HasCount(3, events);
        Layout.AssertMatch("81 F9FE000003 77 11 08 90 01 ??*4 0000 90 01 00*6", events[2], "the event");
        Assert.AreEqual(0x62, rig.Ask(115, [1])[3]);

        string latched = Layout.Format(events[0][10..]);
        rig.Read(77, $"00 00 05 82 {AddressOf(old)} 77 0F {latched}", $"00 00 86 B9FE000003 77 11 00 90 {latched}");
        Assert.IsEmpty(rig.Published(old, 60));
    }

    private static int Sent(LoopRig rig, byte index) => Bytes.ReadUInt16(rig.Ask(86, [0, index]), 3);

    private sealed class NoLine : IUart
    {
        public void Write(byte[] buffer, int offset, int count)
        {
        }
    }
}
