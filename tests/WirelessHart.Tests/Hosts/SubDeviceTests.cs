using WirelessHart.Gateway.Mesh;
using static WirelessHart.Tests.Hosts.GatewayRig;

namespace WirelessHart.Tests.Hosts;

[TestClass]
public sealed class SubDeviceTests
{
    private readonly GatewayRig _rig = Formed();

    private Peer Client => _rig.Client;

    [TestMethod]
    public void TheLiveListHoldsTheGatewayAndTheMotes()
    {
        Assert.AreEqual(1, _rig.Ask(48).Integer(11, 1));
        _rig.Ask(74).Is(0, "01 01 40 0003 20 01 03");
        Assert.AreEqual(0, _rig.Ask(48).Integer(11, 1));
        _rig.Ask(84, "0000").Is(0, $"0000 fbfb 00fa f981 04cd62 07 {Hex.Tag("whart-gateway")} 01 84 00fa");
        _rig.Ask(84, "0002").Is(0, $"0002 0000 60ff e0ff 000002 07 {Hex.Tag("mote-2")} 01 81 60ff");
        _rig.Ask(84, "0003").Is(2);
        _rig.Ask(75, "000002").Is(0, Client.Ask(Second, 0).Data);
        Assert.AreEqual(
            (9, 21, 22), (_rig.Ask(75, "000009").Code, _rig.Ask(75, "010002").Code, _rig.Ask(75, "000102").Code));
    }

    [TestMethod]
    public void ATagWrittenTwoHopsAwayShowsInTheList()
    {
        string tag = Hex.Tag("mote-1");
        Assert.AreEqual(2, _rig.Record(Second).Hops);
        Answer outer = _rig.Ask(77, "000005" + Hex.Frame(Second, 22, tag));
        Assert.StartsWith("000086a0ff0000021622", outer.Data);
        Answer.FromFrame(outer.Data[4..]).Is(0, tag);
        Client.Ask(Second, 20).Is(0, tag);

        Answer summary = _rig.Ask(84, "0002");
        Assert.AreEqual((8, tag, 0x08), (summary.Code, summary.Text(12, 32), _rig.Ask(48).Integer(11, 1) & 0x08));
    }

    [TestMethod]
    public void Command77TakesShortAddressesAndTheMasterMode()
    {
        _rig.Ask(87, "00").Is(0, "00");
        Assert.StartsWith("00000601001800", _rig.Ask(77, "000005 02810000").Data);
        _rig.Ask(77, "010005" + Hex.Frame(First, 0)).Is(21);
        _rig.Ask(77, "000005" + Hex.Frame(_rig.Host.UniqueId, 0)).Is(2);
        _rig.Ask(77, "000005 82a0ff").Is(5);
    }

    [TestMethod]
    public void ABroadcastFindsADeviceByItsLongTag()
    {
        Assert.AreEqual("000002", Client.Ask(0, 21, Hex.Tag("mote-2")).Text(9, 3));
        Assert.AreEqual("04cd62", Client.Ask(0, 21, Hex.Tag("whart-gateway")).Text(9, 3));
        Assert.IsNull(Client.Pass(Hex.Frame(0, 21, Hex.Tag("nobody"))));
        _rig.Run(30);
        Assert.IsEmpty(Client.Replies);
    }

    [TestMethod]
    public void AShortTagIsPolledOverTheAir()
    {
        const string Tag = "41 4b 71 c3 18 20";
        _rig.Run(60);
        Assert.AreEqual(0, Client.Ask(Second, 18, Tag + new string('0', 24) + "01017e").Code);
        Assert.AreEqual("000002", Client.Ask(0, 11, Tag).Text(9, 3));
        Assert.IsNull(Client.Pass(Hex.Frame(0, 11, "41 4b 71 c3 28 20")));
        _rig.Run(90);
        Assert.IsEmpty(Client.Replies);
    }

    [TestMethod]
    public void ASlowAnswerIsDelayedAndSentAcrossTheMeshOnce()
    {
        string request = Hex.Frame(_rig.Host.UniqueId, 77, "000005" + Hex.Frame(Second, 13));
        long sent = _rig.Ask(86, "0002").Integer(2, 2);
        foreach (int code in new[] { 33, 34 })
        {
            Assert.IsNull(Client.Pass(request));
            _rig.LetClientsWait(3.9);
            Assert.IsEmpty(Client.Replies);
            _rig.LetClientsWait(0.1);
            Answer.From(Client.Replies.Dequeue()).Is(code);
        }

        _rig.Run(30);
        Assert.AreEqual(0, Answer.From(Client.Pass(request)!).Code);
        Assert.AreEqual(sent + 1, _rig.Ask(86, "0002").Integer(2, 2));
        Assert.EndsWith("0000000100000001", _rig.Ask(94).Data);
    }

    [TestMethod]
    public void TooManyRequestsGetNakOrBusyAndCanBeFlushed()
    {
        for (int index = 0; index < 16; index++)
        {
            Assert.IsNull(Client.Pass(Hex.Frame(First, 54, $"{index:x2}")));
        }

        Client.Pass(Hex.Frame(Second, 13))!.AssertIs("010f0300 0001 0008");
        _rig.Connect().Ask(First, 13).Is(32);
        _rig.LetClientsWait(4);
        Client.Replies.Clear();
        _rig.Ask(106).Is(8);
        _rig.Run(120);
        Assert.IsEmpty(Client.Replies);
        _rig.Ask(106).Is(0);
    }

    [TestMethod]
    public void AnAbsentDeviceIsDead()
    {
        Client.Ask(0xE0FF000009, 0).Is(35);
        _rig.Ask(77, "000005" + Hex.Frame(0xE0FF000009, 0)).Is(35);
        _rig.Network.Nodes[1].PowerOff();
        Client.Ask(Second, 13).Is(35);
        _rig.RunUntil(() => _rig.Record(Second).State == DeviceState.Lost);
        Answer.From(Client.Pass(Hex.Frame(Second, 9, "00"))!).Is(35);
        Assert.AreEqual(2, _rig.Ask(74).Integer(3, 2));
    }

    [TestMethod]
    public void PublishedDataComeAtOnceAndAreMarkedWhenStale()
    {
        Answer Read() => Answer.From(Client.Pass(Hex.Frame(Second, 9, "0300"))!);
        long Health() => _rig.Ask(840, $"{Second:x10}").Integer(79, 1) & 0xF0;

        _rig.Ask(854, "01").Is(0, "01");
        Answer fresh = Read();
        Assert.AreEqual((0, 3, 0xC0, 0), (fresh.Code, fresh.Integer(1, 1), fresh.Integer(8, 1), fresh.Integer(9, 1)));
        _rig.RunUntil(() => Read().Data != fresh.Data);

        _rig.Network.Nodes[1].PowerOff();
        _rig.Run(15);
        Assert.AreEqual(0, Read().Code);
        _rig.Run(2);
        Assert.AreEqual((8, 0, 0, 0), (Read().Code, Read().Integer(8, 1), Read().Integer(16, 1), Health()));
        _rig.Run(8);
        Assert.AreEqual((0x10, 0x10), (Health(), _rig.Ask(48).Integer(11, 1) & 0x10));
        _rig.Ask(853, Hex.Float(1000)).Is(0, Hex.Float(1000));
        Assert.AreEqual(0, Read().Code);
    }

    [TestMethod]
    public void AMessageThatWaitsForItsTriggerIsNotStale()
    {
        Assert.AreEqual(0, Client.Ask(First, 103, "00 0003e800 001d4c00").Code);
        Assert.AreEqual(0, Client.Ask(First, 104, $"00 02 40 20 {Hex.Float(100)}").Code);
        _rig.Run(90);
        for (int second = 0; second < 120; second++, _rig.Run(1))
        {
            Assert.AreEqual(0, Answer.From(Client.Pass(Hex.Frame(First, 9, "00"))!).Code);
        }
    }

    [TestMethod]
    public void AWriteOrAFlushEmptiesTheCache()
    {
        const string Fahrenheit = "21";
        Client.Ask(First, 44, Fahrenheit).Is(0, Fahrenheit);
        Assert.AreEqual(Fahrenheit, Client.Ask(First, 9, "00").Text(3, 1));
        Assert.StartsWith($"{Second:x10}010009", _rig.Ask(835, $"{Second:x10}").Data);
        _rig.Ask(836, $"{Second:x10}").Is(0, $"{Second:x10}");
        Assert.IsNull(Client.Pass(Hex.Frame(Second, 9, "00")));
    }

    [TestMethod]
    public void NothingIsPublishedUntilAsked()
    {
        _rig.Run(60);
        Assert.IsEmpty(Client.Published);
        _rig.Ask(102, "05 0002").Is(0, "05 0002");
        _rig.Ask(107, "03fafafafafafafa 05").Is(0, "03fafafafafafafa 05");
        _rig.Ask(103, "05 0003a980 0003a980").Is(8, "05 0003e800 0003e800");
        _rig.Ask(109, "01 05").Is(0, "01 05");
        _rig.Ask(101, "05").Is(0, "05 0002");
        _rig.Ask(105, "05").Is(0, "01 1f 03fafafafafafafa 05 80 0009 0003e800 0003e800 00 00 fa 7fa00000");
        _rig.Run(80);

        // Variable 3 numbers the readings, so none may be missing or doubled.
        float[] numbers =
            [.. Client.Published.Select(message => Answer.FromFrame(Answer.From(message).Data[4..]).Float(4))];
        Assert.IsGreaterThanOrEqualTo(10, numbers.Length);
        CollectionAssert.AreEqual(numbers.Select((_, index) => numbers[0] + index).ToArray(), numbers);
        Assert.StartsWith("010203000003", Client.Published[3]);
        Assert.StartsWith("81f98104cd624d", Client.Published[3][16..]);

        _rig.Ask(109, "00 05");
        _rig.Run(60);
        Assert.HasCount(numbers.Length, Client.Published);
    }

    [TestMethod]
    public void ATriggerHoldsAPolledVariableBack()
    {
        _rig.Ask(102, "00 0001");
        _rig.Ask(108, "0001 00").Is(0, "0001 00");
        _rig.Ask(103, "00 0003e800 001d4c00").Is(0, "00 0003e800 001d4c00");
        _rig.Ask(104, $"00 02 40 20 {Hex.Float(100)}");
        _rig.Ask(109, "01 00");
        _rig.Run(100);
        Assert.HasCount(2, Client.Published);
        _rig.Ask(104, $"00 03 40 20 {Hex.Float(100)}");
        _rig.Run(40);
        Assert.IsGreaterThanOrEqualTo(6, Client.Published.Count);
    }

    [TestMethod]
    public void EventsAreForwardedAndOnlyTheirManagerAcknowledges()
    {
        Peer manager = _rig.Connect();
        manager.Ask(514, "00").Is(0, "00");
        _rig.Ask(514, "00").Is(16);
        Assert.AreEqual(("03", "01"), (manager.Ask(515).Data, _rig.Ask(515).Data));
        _rig.Ask(102, "80 0001");
        Assert.AreEqual(0, Client.Ask(First, 116, "00 40" + new string('0', 28)).Code);
        Assert.AreEqual(0, Client.Ask(First, 118, "00 02").Code);
        Client.Ask(First, 38);
        Client.Ask(First, 19, "000001");
        _rig.RunUntil(() => Client.Published.Count > 0);
        Assert.StartsWith("000081e0ff00000177", Answer.From(Client.Published[0]).Data);

        string latched = Client.Ask(First, 119, "00").Data;
        Client.Ask(First, 119, latched).Is(16);
        Assert.Contains(manager.Ask(First, 119, latched).Code, new[] { 0, 8 });
        _rig.Server.Disconnect(manager);
        _rig.Ask(515).Is(0, "00");
    }

    [TestMethod]
    public void AssignmentsTellWhatIsMissing()
    {
        string expected = $"60ff e0ff 000000 {Hex.Tag("spare")} 00";
        bool Mismatch() => (_rig.Ask(48).Integer(11, 1) & 0x04) != 0;

        _rig.Ask(531, "00").Is(0, "00 0002");
        _rig.Ask(529, "0002").Is(0, $"0002 00 0000 60ff e0ff 000002 {Hex.Tag("mote-2")} 01");
        Assert.IsFalse(Mismatch());
        _rig.Ask(530, $"0000 ffff {expected}").Is(0, $"0003 0000 {expected}");
        _rig.Ask(530, $"0000 ffff {expected}").Is(9);
        _rig.Ask(530, $"0000 ffff 60ff 0000 000000 {Hex.Tag("")} 00").Is(10);
        _rig.Ask(528).Is(0, "0004 0401 02");
        Assert.IsTrue(Mismatch());
        _rig.Ask(530, $"0000 ffff {expected.Replace("60ff", "ffff")}");
        _rig.Ask(530, $"0001 0000 60ff e0ff 000001 {Hex.Tag("")} 02");
        _rig.Ask(528).Is(0, "0003 0401 04");
    }
}
