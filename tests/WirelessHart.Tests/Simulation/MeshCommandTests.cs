using WirelessHart.Client;
using WirelessHart.Device;
using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation;

namespace WirelessHart.Tests.Simulation;

[TestClass]
public sealed class MeshCommandTests
{
    private readonly SimulatedMesh _mesh = new();
    private readonly RecordingUart _line = new();
    private int _resets;

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void AnInstrumentTakesAnyCommandOnEitherWay(bool standalone)
    {
        MeshMote mote = _mesh.AddInstrument(() => Build(new MaintenancePort(_line)), standalone);
        byte[] text = [.. Enumerable.Range(1, DeviceCommand.MostData).Select(index => (byte)index)];
        Expect("00 20 20.0", mote.SendOnWire(1));
        Expect("00 " + Layout.Format(text), mote.Send(64769, text));
        Expect("00 " + Layout.Format(text), mote.SendOnWire(64768));
        Expect("05", mote.SendOnWire(64769, 1));
        Expect("00 2A", mote.Send(253));
        Expect("00 2A", mote.SendOnWire(253));
        Expect("40", mote.Send(200));
        Expect("00 ??*4", mote.SendOnWire(774));
        Assert.AreEqual(0x40, mote.Send(0).DeviceStatus & 0x40);

        // An extended command is published by radio, and on the wire inside command 31.
        Expect("00 FD00 00", mote.Send(108, 0xFD, 0x00, 0));
        Expect("00 02 00", mote.Send(109, 2, 0));
        Assert.IsTrue(_mesh.RunUntil(() => mote.Publications.Count > 0, TimeSpan.FromMinutes(5)));
        Assert.AreEqual(64768, mote.Publications[0].Command);
        CollectionAssert.AreEqual(text, mote.Publications[0].Data);
        Expect("00 01 00", mote.SendOnWire(109, 1, 0));
        _line.Take();
        _mesh.Run(TimeSpan.FromSeconds(1));
        Layout.AssertMatch("FF*5 81 ??*5 1F 54 00 ?? FD00 01", _line.Take()[..18], "the wired burst");
        Expect("00 00 00", mote.SendOnWire(109, 0, 0));

        Expect("00", mote.Send(42));
        _mesh.Run(TimeSpan.FromMinutes(2));
        Assert.AreEqual(1, _resets);
        Expect("00 " + Layout.Format(text), mote.Send(64768));
    }

    [TestMethod]
    public void AStandaloneMoteThatHasNotJoinedTellsOfAResetToo()
    {
        MeshMote mote = _mesh.AddInstrument(() => Build());
        Expect("00", mote.SendOnWire(42));
        _mesh.Run(TimeSpan.FromSeconds(2));
        Assert.AreEqual((1, 2), (_resets, mote.Board.Boots));
        Expect("00 20 20.0", mote.SendOnWire(1));
    }

    [TestMethod]
    public void ASerialApplicationGetsDataAndRequests()
    {
        MeshMote mote = _mesh.AddMote(out MoteClient client);
        List<string> received = [];
        client.EventsReceived += (events, _, _) =>
        {
            if (events.HasFlag(MoteEvents.Boot))
            {
                client.Join();
            }
        };
        client.PacketReceived += packet =>
        {
            received.Add($"{Convert.ToHexString(packet.Payload)} {packet.NeedsReply}");
            if (packet.NeedsReply)
            {
                client.Reply(packet, [0x10, 0, 0, 140, 2, 0, 0x77], 0, 7);
            }
        };
        mote.SendData(140, 1, 2);
        mote.SendData(140, 3);
        Assert.IsTrue(_mesh.RunUntil(() => received.Count == 2, TimeSpan.FromMinutes(1)));
        Expect("00 77", mote.Send(140));
        CollectionAssert.AreEquivalent(
            new[] { "0000008C020102 False", "0000008C0103 False", "0000008C00 True" }, received);
    }

    [TestMethod]
    public void WhatCannotBeSentSaysWhy()
    {
        MeshMote serial = _mesh.AddInstrument(() => Build(), standalone: false);
        Assert.ThrowsExactly<InvalidOperationException>(() => serial.SendOnWire(0));
        Assert.ThrowsExactly<ArgumentOutOfRangeException>(() => serial.Send(65536));
        Assert.ThrowsExactly<ArgumentException>(() => serial.Send(128, new byte[200]));
        MeshMote standalone = _mesh.AddInstrument(() => Build());
        standalone.SendOnWire(0);
        standalone.PowerOff();
        Assert.ThrowsExactly<TimeoutException>(() => standalone.SendOnWire(0));
        Assert.ThrowsExactly<TimeoutException>(() => standalone.Send(0));
    }

    private static void Expect(string expected, CommandResponse response) =>
        Layout.AssertMatch(expected, [(byte)response.ResponseCode, .. response.Data], expected);

    private FieldDevice Build(params DeviceFeature[] more)
    {
        var panel = new LocalPanel();
        panel.Reset += () => _resets++;
        DeviceCommands commands = new DeviceCommands()
            .Settings(64768, 64769, "note", new TextSetting(0, "Note", "", DeviceCommand.MostData))
            .Add(new DeviceCommand(253, "Wait", CommandKind.Acts, call => call.After(20 * Time.Second, Finish))
            {
                Response = [DataField.Whole("Result")],
                LongestDelay = 30 * Time.Second,
            });
        return new FieldDevice(
            new DeviceIdentity(0x60FF, 0xE0FF, 3),
            [new(Quantity.Temperature, Unit.Celsius, -50, 150, () => 20)],
            [commands, panel, .. more]);

        static CommandResult Finish(CommandCall call) => call.WriteWhole(42).Done();
    }
}
