using WirelessHart.Gateway;
using static WirelessHart.Tests.Hosts.GatewayRig;

namespace WirelessHart.Tests.Hosts;

[TestClass]
public sealed class AccessTests
{
    private const string Id = "e0ff000001";
    private const string Key = "000102030405060708090a0b0c0d0e0f";

    [TestMethod]
    [DataRow(0, "02", true)]
    [DataRow(1, "", false)]
    [DataRow(1, "01", true)]
    [DataRow(2, "", true)]
    [DataRow(2, "02", false)]
    [DataRow(3, "01", true)]
    [DataRow(3, "01 02", false)]
    [DataRow(4, "01", false)]
    [DataRow(4, "03", true)]
    [DataRow(5, "01", true)]
    [DataRow(5, "02", false)]
    public void TheModeAndTheListsDecideWhoJoins(int mode, string lists, bool joins)
    {
        var rig = new GatewayRig(1);
        rig.Ask(821, $"{mode:x2}").Is(0, $"{mode:x2}");
        foreach (string list in lists.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            rig.Ask(815, list + Id).Is(0, $"{list} {Id} 1fff");
        }

        rig.Run(90);
        Assert.AreEqual((joins ? Id : "", joins ? "" : Id), (List(rig, 0), List(rig, 5)));
        Assert.AreEqual(joins, rig.Ask(846).Integer(28, 4) == 0);
    }

    [TestMethod]
    public void AQuarantinedDeviceWaitsForItsReleaseEvenIfItRejoins()
    {
        var rig = new GatewayRig(1);
        rig.Ask(821, "05");
        rig.Run(90);
        rig.Reboot(1);
        rig.Run(90);
        Assert.AreEqual(("", Id), (List(rig, 0), List(rig, 4)));
        rig.Client.Ask(First, 0).Is(35);
        rig.Ask(815, "01" + Id);
        rig.Form();
        Assert.AreEqual((Id, ""), (List(rig, 0), List(rig, 4)));
    }

    [TestMethod]
    public void ListsAreReadInPartsAndGuardAgainstConflicts()
    {
        GatewayRig rig = Formed();
        rig.Ask(814, "03 02 0001").Is(0, "03 02 0001 0003 e0ff000002 f981000101");
        rig.Ask(814, "00 05 0009").Is(8, "00 01 0001 0002 e0ff000002");
        Assert.AreEqual(
            (66, 66, 2), (rig.Ask(815, "02" + Id).Code, rig.Ask(816, "03" + Id).Code, rig.Ask(815, "00" + Id).Code));
        rig.Ask(847).Is(0, "0003");
        Assert.AreEqual(8, rig.Ask(815, "01" + Id).Code);
        rig.Ask(816, "01 0000000000").Is(0, "01 0000000000 2000");
        Assert.AreEqual("", List(rig, 1));
    }

    [TestMethod]
    public void ADeviceDeletedFromTheActiveListLeavesAndStaysKnown()
    {
        GatewayRig rig = Formed(1);
        rig.Ask(821, "01");
        Assert.AreEqual(0, rig.Ask(816, "00" + Id).Code);
        rig.RunUntil(() => !rig.Network.Nodes[0].IsOperational, seconds: 60);
        rig.Run(60);
        Assert.AreEqual(("", Id + "f981000101"), (List(rig, 0), List(rig, 3)));
        Assert.AreEqual(0, rig.Ask(816, "03" + Id).Code);
        Assert.AreEqual("f981000101", List(rig, 3));
    }

    [TestMethod]
    public void KeysStayOffTheWireUnlessAllowed()
    {
        GatewayRig rig = Formed(1);
        long sent = rig.Network.Gateway.Counters.RequestsSent;
        rig.Ask(848, "00").Is(16);
        rig.Ask(849, "00 e0ff000009").Is(16);
        rig.Ask(850, "00" + Id + Key).Is(16);
        rig.Ask(851, "00 0002" + Id).Is(16);
        rig.Ask(861, "02").Is(16);
        rig.Ask(78, "01 0350 01 00").Is(0, "00 01 0350 01 10");
        rig.Client.Ask(First, 768, Key).Is(16);
        rig.Client.Ask(First, 78, "01 0300 10" + Key).Is(16);
        Answer.FromFrame(rig.Ask(77, "000005" + Hex.Frame(First, 961, Key)).Data[4..]).Is(16);
        Assert.AreEqual(sent, rig.Network.Gateway.Counters.RequestsSent);
    }

    [TestMethod]
    public void ADeviceWithAKeyOfItsOwnCannotUseTheCommonOne()
    {
        var rig = new GatewayRig(1, allowKeys: true);
        Assert.AreNotEqual(rig.Ask(848, "00").Data, rig.Ask(848, "00").Data);
        Assert.AreEqual(0, rig.Ask(849, "00" + Id).Code);
        rig.Run(90);
        Assert.AreEqual(("", Id, Id), (List(rig, 0), List(rig, 1), List(rig, 5)));
        rig.Ask(850, "00" + Id + Hex.Of(rig.Network.Scenario.JoinKey));
        rig.Form();
        rig.Ask(849, "00" + Id).Is(9);
        rig.Ask(821, "04");
        rig.Ask(849, "00 e0ff000009").Is(10);
    }

    [TestMethod]
    public void TheSharedJoinKeyCanBeReplacedAsSoonAsADeviceHasJoined()
    {
        var rig = new GatewayRig(2);
        rig.Host.JoinKeys.ReplacesSharedKey = true;
        rig.RunUntil(() => rig.Host.State.JoinKeys.Count == 2);
        byte[] own = rig.Host.State.JoinKeys[First];
        rig.Reboot(1);
        rig.Run(60);
        Assert.AreEqual(Hex.Of(own), Hex.Of(rig.Network.Gateway.Joins.KeyOf(rig.Record(First).LongAddress)));
        Assert.AreSame(own, rig.Host.State.JoinKeys[First]);
        Assert.AreNotEqual(Hex.Of(own), Hex.Of(rig.Host.State.JoinKeys[Second]));
    }

    [TestMethod]
    [DataRow(850, "00" + Id + Key)]
    [DataRow(851, "00 0002 0000000000")]
    public void ANewJoinKeyReachesTheDeviceAndWorks(int command, string data)
    {
        GatewayRig rig = Formed(1, allowKeys: true);
        Assert.AreEqual(0, rig.Ask(command, data).Code);
        Assert.IsEmpty(rig.Host.State.JoinKeys);
        rig.RunUntil(() => rig.Host.State.JoinKeys.Count == 1);
        rig.Reboot(1);
        string used = Hex.Of(rig.Network.Gateway.Joins.KeyOf(rig.Record(First).LongAddress));
        Assert.AreEqual((2, Hex.Of(rig.Host.State.JoinKeys[First])), (rig.Record(First).Joins, used));
        Assert.AreNotEqual(Hex.Of(rig.Network.Scenario.JoinKey), used);
    }

    [TestMethod]
    public void AJoinKeyThatNeverArrivedLocksNobodyOut()
    {
        GatewayRig rig = Formed(1, allowKeys: true);
        rig.Ask(850, "00" + Id + Key);
        rig.Reboot(1);
        Assert.AreEqual(2, rig.Record(First).Joins);
        rig.RunUntil(() => rig.Host.State.JoinKeys.Count == 1);
        Assert.AreEqual(Key, Hex.Of(rig.Host.State.JoinKeys[First]));
    }

    [TestMethod]
    public void WithoutACommonKeyOnlyKnownDevicesJoin()
    {
        var rig = new GatewayRig(2);
        rig.RunUntil(() => rig.Host.Devices.Live.Count == 1);
        rig.Ask(861, "00").Is(0, "00");
        rig.Ask(860).Is(0, "00");
        rig.Reboot(1);
        rig.Run(240);
        Assert.AreEqual((Id, "e0ff000002", 2), (List(rig, 0), List(rig, 5), rig.Record(First).Joins));
    }

    [TestMethod]
    public void NetworkAndSessionKeysChangeWithNoReadingLost()
    {
        GatewayRig rig = Formed();
        NetworkGateway gateway = rig.Network.Gateway;
        object[] Keys() =>
            [gateway.Security.NetworkKey, gateway.Pipes.Gateway(rig.Record(Second))!.Session.Cipher,
                gateway.Pipes.Manager(rig.Record(First))!.Session.Cipher];

        object[] before = Keys();
        rig.Ask(851, "00 0001" + Id).Is(9);
        rig.Ask(851, "00 0004 e0ff000009").Is(65);
        rig.Run(rig.Ask(851, "00 0005 0000000000").Integer(8, 4) / 32_000.0 + 1);
        Assert.IsEmpty(Keys().Intersect(before));
        rig.Run(120);
        Assert.AreEqual(
            (0, 0, 1), (rig.Client.Ask(Second, 13).Code, rig.Network.Ledger.Lost, rig.Record(Second).Joins));
    }

    private static string List(GatewayRig rig, int list) => rig.Ask(814, $"{list:x2} 20 0000").Data[12..];
}
