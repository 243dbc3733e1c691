using WirelessHart.Gateway.Host;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol.Commands;
using WirelessHart.Simulation.Scenarios;
using static WirelessHart.Tests.Hosts.GatewayRig;

namespace WirelessHart.Tests.Hosts;

[TestClass]
public sealed class NetworkCommandTests
{
    private const string FirstId = "e0ff000001";
    private const string SecondId = "e0ff000002";

    [TestMethod]
    [DataRow(17, 12, "00108310518720928b30d38fbe086d8e49669e8a6aaecb6e")]
    [DataRow(18, 13, "201494820820 820820820820820820820820 1d027c")]
    [DataRow(19, 16, "123456")]
    [DataRow(6, 7, "3f00")]
    [DataRow(513, 512, "444501")]
    [DataRow(521, 520, "0102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f20")]
    [DataRow(775, 776, "ff02030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f20")]
    [DataRow(821, 822, "03")]
    [DataRow(845, 844, "0305")]
    public void WhatIsWrittenIsReadBackAndCounted(int write, int read, string data)
    {
        var rig = new GatewayRig();
        rig.Ask(write, data).Is(0, data);
        rig.Ask(read).Is(0, data);
        Assert.AreEqual(1, rig.Ask(0).Integer(14, 2));
    }

    [TestMethod]
    [DataRow(6, "40", 2)]
    [DataRow(9, "ff", 2)]
    [DataRow(18, "201494820820 820820820820820820820820 1e027c", 9)]
    [DataRow(22, "41", 5)]
    [DataRow(78, "01 004e 00", 9)]
    [DataRow(88, "06", 3)]
    [DataRow(88, "01", 4)]
    [DataRow(89, "01 01017e a4cb8000 0000", 3)]
    [DataRow(102, "00 0001", 9)]
    [DataRow(108, "002a 00", 2)]
    [DataRow(111, "", 64)]
    [DataRow(773, "e000", 65)]
    [DataRow(799, "00 01 02 0009 00007d00", 68)]
    [DataRow(818, "10 0080", 65)]
    [DataRow(818, "11 ff7f00", 3)]
    [DataRow(821, "06", 2)]
    [DataRow(837, "", 64)]
    [DataRow(840, FirstId, 2)]
    [DataRow(842, FirstId + "02", 65)]
    [DataRow(853, "7fa00000", 3)]
    [DataRow(862, "00", 2)]
    public void BadRequestsGetTheirCodeAndChangeNothing(int command, string data, int code)
    {
        var rig = new GatewayRig();
        rig.Ask(command, data).Is(code);
        Assert.AreEqual(0, rig.Ask(0).Integer(14, 2));
    }

    [TestMethod]
    public void AggregatedCommandsStopWhereTheResponseIsFull()
    {
        Answer answer = new GatewayRig().Ask(78, "08" + string.Concat(Enumerable.Repeat("001400", 8)));
        answer.Is(30, "0008" + string.Concat(Enumerable.Repeat("0014 21 00" + Hex.Tag("whart-gateway"), 6)));
    }

    [TestMethod]
    public void TheTopologyIsThatOfTheLine()
    {
        GatewayRig rig = Formed();
        rig.Ask(832, SecondId).Is(0, $"{SecondId} 0003 {Hex.Tag("mote-2")}");
        rig.Ask(841, "0002").Is(0, $"0002 {FirstId} {Hex.Tag("mote-1")}");
        rig.Ask(841, "f981").Is(0, $"f981 f98104cd62 {Hex.Tag("whart-gateway")}");
        rig.Ask(834, SecondId + "0000").Is(0, $"{SecondId} 0000 0001 0100 0001 0002");
        rig.Ask(834, SecondId + "0001").Is(65);
        rig.Ask(833, SecondId + "0101").Is(65);
        Answer session = rig.Ask(855, "0007");
        Assert.AreEqual((8, $"000102000003{SecondId}"), (session.Code, session.Text(0, 11)));
        rig.Ask(857).Is(0, "01");
        Assert.AreEqual(rig.Client.Ask(First, 64512).Data, rig.Ask(64512).Data);
    }

    [TestMethod]
    public void StatisticsAgreeWithTheBenchsOwnCounts()
    {
        GatewayRig rig = Formed();
        rig.Ask(858, "0000000000").Is(0, "0000000000");
        rig.Run(400);
        Answer neighbor = rig.Ask(833, SecondId + "0001"), device = rig.Ask(840, SecondId), network = rig.Ask(846);
        Assert.AreEqual(("0002", "01"), (neighbor.Text(7, 2), neighbor.Text(22, 1)));
        Assert.AreEqual(LinkPlan.DefaultLevel, (sbyte)neighbor.Integer(9, 1), 3);
        Assert.IsGreaterThan(30, neighbor.Integer(10, 4));
        Assert.AreEqual(
            (162, 1, 100f, 1), (device.Data.Length, device.Integer(16, 2), device.Float(65), device.Integer(79, 1)));
        Assert.IsGreaterThan(30, device.Integer(25, 4));
        Assert.IsInRange(1, rig.Network.Ledger.Latency(1)!.Value, device.Integer(12, 4) * 1000 / 32);
        Assert.AreEqual(rig.Network.Ledger.Delivered, rig.Ask(85, "0000").Integer(10, 2));
        Assert.AreEqual((100f, 0), (network.Float(8), network.Integer(24, 4)));
        rig.Ask(1).Is(0, "fb" + Hex.Float(2));

        rig.Ask(858, "0000000000");
        rig.Network.Nodes[1].PowerOff();
        rig.Run(800);
        Assert.AreEqual((0f, 100f), (rig.Ask(840, SecondId).Float(65), rig.Ask(840, FirstId).Float(65)));
        Assert.AreEqual(50, rig.Ask(846).Float(8), 1.5);
    }

    [TestMethod]
    [DataRow(false, "7000 e000 1000", 0x11000)]
    [DataRow(false, "0100 0005 0008", 0x0103)]
    [DataRow(true, "0100 0005", 0x0105)]
    public void ReportedCountersAreSummedAcrossRollOversAndNotAcrossClearings(bool resetting, string reports, int total)
    {
        var counters = new RollingCounters((0, 2));
        foreach (string value in reports.Split(' '))
        {
            CommandReader report = new CommandReader().Start(Hex.Bytes("030c02" + value), 0, 5);
            report.MoveNext();
            counters.Read(report, 0, resetting);
        }

        Assert.AreEqual(total, counters.Totals[0]);
    }

    [TestMethod]
    public void AResetBringsTheNewIdAndChannelsAndTheMotesFollow()
    {
        GatewayRig rig = Formed();
        rig.Ask(773, "0007").Is(8, "0007 04cd");
        rig.Ask(818, "10 1f00").Is(0, "10 1f00");
        rig.Ask(817).Is(0, "10 ff7f 1f00");
        rig.Run(60);
        rig.Ask(42).Is(0);
        rig.Ask(774).Is(0, "0007 0007");
        rig.Ask(817).Is(0, "10 1f00 1f00");
        rig.RunUntil(() => rig.Host.Devices.Live.Count == 2);

        HashSet<int> channels = [];
        rig.Network.Air.FrameStarted += frame => channels.Add(frame.Channel);
        rig.Run(30);
        Assert.HasCount(5, channels);
        rig.Client.Ask(Second, 774).Is(0, "0007 0007");
    }

    [TestMethod]
    public void TheClockReachesTheMotes()
    {
        GatewayRig rig = Formed(1);
        rig.Ask(89, "01 1d0280 52650000 0000").Is(0, "01 1d0280 52650000");
        Assert.AreEqual("1d028052650000", rig.Ask(90).Text(7, 7));
        rig.Run(30);
        rig.Client.Ask(First, 794).Is(0, rig.Ask(794).Data);
        rig.Ask(793, "01017f 00000000");
        rig.Ask(794).Is(0, "01017f 00000000");
    }

    [TestMethod]
    public void AdvertisingFollowsCommand770()
    {
        GatewayRig rig = Formed();
        rig.Ask(770, "00000000");
        rig.Run(30);
        Answer calm = rig.Ask(859);
        rig.Ask(770, "ffffffff");
        rig.Run(30);
        Answer isNew = rig.Ask(859);
        Assert.AreEqual(("00000000", "ffffffff"), (calm.Text(0, 4), isNew.Text(0, 4)));
        Assert.IsLessThan(calm.Integer(4, 4), isNew.Integer(4, 4));
        Assert.AreEqual(isNew.Text(4, 4), rig.Client.Ask(Second, 859).Text(4, 4));
    }

    [TestMethod]
    public void ANonRoutingDeviceLosesItsChildren()
    {
        GatewayRig rig = new GatewayRig(2, shortcuts: [new LinkPlan("ap", "mote-2", 0.9, -80)]).Form();
        bool IsRelay(DeviceRecord device) => device.Downlinks.Count > 0;

        rig.RunUntil(() => rig.Network.Gateway.Devices.Any(IsRelay));
        DeviceRecord relay = rig.Network.Gateway.Devices.First(IsRelay);
        rig.Ask(842, $"{relay.UniqueId:x10} 82").Is(8, $"{relay.UniqueId:x10} 02");
        rig.Ask(843, $"{relay.UniqueId:x10}").Is(0, $"{relay.UniqueId:x10} 02");
        rig.Run(600);
        Assert.AreEqual((false, 2), (IsRelay(relay), rig.Host.Devices.Live.Count));
    }

    [TestMethod]
    [DataRow(799, "05 03 02 0003 00007d00", false)]
    [DataRow(845, "00 0a", false)]
    [DataRow(845, "01 01", true)]
    public void HostsGetMoreCellsWhenTheyAsk(int command, string data, bool upward)
    {
        GatewayRig rig = Formed();
        int Turns() => rig.Record(Second).Uplinks.Sum(edge => Edge.Turns(upward ? edge.Up : edge.Down));

        int before = Turns();
        Assert.AreEqual(0, rig.Ask(command, data).Code);
        rig.Run(60);
        Assert.IsGreaterThan(before, Turns());
        Assert.AreEqual(command == 799 ? 0 : 2, rig.Ask(862, "05").Code);
        Assert.AreEqual(command == 799 ? 0 : 65, rig.Ask(801, "0500").Code);
    }
}
