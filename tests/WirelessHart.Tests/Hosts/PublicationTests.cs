using WirelessHart.Gateway.Host;
using WirelessHart.Gateway.Mesh;
using static WirelessHart.Tests.Hosts.GatewayRig;

namespace WirelessHart.Tests.Hosts;

[TestClass]
public sealed class PublicationTests
{
    private const string Everyone = "0000000000";

    [TestMethod]
    public void EachSessionGetsWhatItSubscribedTo()
    {
        GatewayRig rig = Formed();
        Peer silent = rig.Client, all = rig.Connect(), none = rig.Connect(), one = rig.Connect(),
            events = rig.Connect();
        all.Ask(533, Everyone + "ffff").Is(0, Everyone + "ffff");
        none.Ask(533, Everyone + "ffff");
        none.Ask(533, Everyone + "0000").Is(0, Everyone + "0000");
        one.Ask(533, $"{Second:x10} 0001").Is(0, $"{Second:x10} 0001");
        events.Ask(533, Everyone + "0002");
        all.Ask(532, Everyone).Is(0, Everyone + "ffff");
        one.Ask(532, $"{Second:x10}").Is(0, $"{Second:x10} 0001");
        one.Ask(532, $"{First:x10}").Is(0, $"{First:x10} 0000");
        Assert.AreEqual((9, 9), (all.Ask(533, $"{First:x10} 0001").Code, all.Ask(532, $"{First:x10}").Code));
        Assert.AreEqual((65, 5), (one.Ask(533, "e0ff000009 0001").Code, one.Ask(533, Everyone).Code));

        rig.Ask(102, "00 0001");
        rig.Ask(103, "00 0003e800 0003e800");
        rig.Ask(109, "01 00");
        rig.Run(60);
        Assert.AreEqual(
            ("01", "01 02", "", "02", ""),
            (Sources(silent), Sources(all), Sources(none), Sources(one), Sources(events)));
        Assert.HasCount(all.Published.Count, all.Published.DistinctBy(message => Answer.From(message).Data));
    }

    [TestMethod]
    public void TheDynamicVariablesComeFromTheCacheAsTheDeviceWouldGiveThem()
    {
        GatewayRig rig = new GatewayRig(1, publishesAll: true).Form();
        Answer AtOnce(int command, string data = "") => Answer.From(rig.Client.Pass(Hex.Frame(First, command, data))!);
        string Slot(string code) => AtOnce(9, code).Text(3, 5);

        AtOnce(3).Is(0, Slot("f5")[2..] + Slot("00") + Slot("01") + Slot("02") + Slot("03"));
        AtOnce(1).Is(0, Slot("00"));
        AtOnce(33, "02 f6").Is(0, $"02 {Slot("02")} f6 {Slot("00")}");
        Assert.AreEqual(("f7", Slot("01")), (AtOnce(9, "f7").Text(1, 1), Slot("f7")));

        // Command 78 is never served from the cache.
        Answer own = rig.Client.Ask(First, 78, "01 000300");
        Assert.AreEqual(own.Data.Length - 12, AtOnce(3).Data.Length);
        Assert.AreEqual(own.Float(6), AtOnce(3).Float(0), 0.2);

        Assert.AreEqual(0, rig.Client.Ask(First, 51, "01 00 fa").Code);
        rig.Run(40);
        AtOnce(3).Is(0, Slot("f5")[2..] + Slot("01") + Slot("00"));
        rig.Network.Nodes[0].PowerOff();
        rig.Run(20);
        Assert.AreEqual(8, AtOnce(3).Code);
    }

    // As the sample level gauge does, it publishes its one variable and has no loop.
    [TestMethod]
    public void AnInstrumentWithoutALoopNeedNotPublishItsCurrent()
    {
        SubDevice device = new GatewayRig().Host.Devices.Of(new DeviceRecord(First, 9, accessPoint: null));
        device.Tunnel = (number, _, done) =>
            done(new Reply(0, 0, Hex.Bytes(number == 50 ? "00fafafa" : "7fa00000 42480000")));
        device.Cache.Store(9, new Reply(0, 0, Hex.Bytes("00 00452d 40200000 c0 00000000")), 0);
        Assert.IsNull(device.Derived.Answer(3, []));
        device.Derived.OnPublished();
        Hex.Of(device.Derived.Answer(3, [])!.Data).AssertIs("7fa00000 2d 40200000");
        Assert.IsNull(device.Derived.Answer(2, []) ?? device.Derived.Answer(33, [1]));
    }

    [TestMethod]
    public void WhatIsNotPublishedIsAskedOfTheDevice()
    {
        GatewayRig rig = Formed(1);
        Assert.IsNull(rig.Client.Pass(Hex.Frame(First, 3)));
        Assert.HasCount(48, Answer.From(rig.Client.Await()).Data);
    }

    [TestMethod]
    [DataRow("fc12", "")]
    [DataRow("fc12 02 00 01", "020001")]
    [DataRow("0001 06 00 20 41ac0000", null)]
    [DataRow("fc", null)]
    public void RawDataHaveNoByteCount(string packet, string? data)
    {
        byte[] bytes = Hex.Bytes("400000" + packet + "ffff");
        Assert.AreEqual(data, RawPayload.In(bytes, 3, bytes.Length - 5, 0) is { } raw ? Hex.Of(raw.Data) : null);
    }

    // The last byte of each address that published.
    private static string Sources(Peer peer) =>
        string.Join(' ', peer.Published.Select(message => Answer.From(message).Text(7, 1)).Distinct().Order());
}
