using WirelessHart.Gateway.HartIp;

namespace WirelessHart.Tests.Hosts;

[TestClass]
public sealed class SessionTests
{
    private const string KeepAlive = "01000200 0007 0008";

    private readonly GatewayRig _rig = new();

    [TestMethod]
    [DataRow(true, "01 000927c0", "00 0001 000d 01 000927c0")]
    [DataRow(true, "01 00007530 aabb", "00 0001 000d 01 00007530")]
    [DataRow(true, "01 00000000", "00 0001 000d 01 00000000")]
    [DataRow(false, "01 00000000", "08 0001 000d 01 0036ee80")]
    [DataRow(true, "01 ffffffff", "08 0001 000d 01 0036ee80")]
    [DataRow(true, "01 00000001", "08 0001 000d 01 000003e8")]
    [DataRow(true, "07 00007530", "02 0001 0008")]
    [DataRow(true, "01 000075", "05 0001 0008")]
    public void InitiateGrantsTheNearestTime(bool stream, string request, string response) =>
        _rig.Connect(stream, null).Exchange(Hex.Message(0, request))!.AssertIs("010100" + response);

    [TestMethod]
    [DataRow(true, "02")]
    [DataRow(false, "02")]
    [DataRow(true, "03")]
    public void ALaterVersionIsToldToFallBackAndCan(bool stream, string version)
    {
        GatewayRig.Peer peer = _rig.Connect(stream, null);
        peer.Exchange(version + "000000 0001 000d 01000927c0")!.AssertIs("01010009 0001 0008");
        Assert.IsNull(peer.Exchange(KeepAlive));
        Assert.StartsWith("01010000", peer.Exchange(Hex.Message(0, Hex.Initiate)));
        Assert.IsNull(peer.Exchange(version + KeepAlive[2..]));
    }

    [TestMethod]
    public void NothingIsAnsweredOutsideASession()
    {
        GatewayRig.Peer peer = _rig.Connect(stream: false, null);
        Assert.IsNull(peer.Exchange(KeepAlive));
        Assert.IsNotNull(peer.Exchange(Hex.Message(0, Hex.Initiate)));
        peer.Exchange("01000100 ffff 0008")!.AssertIs("01010100 ffff 0008");
        Assert.IsNull(peer.Pass("02800000"));
    }

    [TestMethod]
    [DataRow("01f00200 0007 0008", "01010200 0007 0008")]
    [DataRow("01010200 0007 0008", "")]
    [DataRow("01000900 0007 0008", "0101090f 0007 0008")]
    [DataRow("01000000 0007 000d 0100007530", "01010010 0007 0008")]
    [DataRow("01000300 0007 000b 028000", "01010305 0007 0008")]
    [DataRow("01000300 0007 000d 0680000086", "01010306 0007 0008")]
    [DataRow("01000300 0007 000d 0280000083", "01010300 0007 000f 0680000288000c")]
    [DataRow("01000300 0007 000d 0285000087", "")]
    [DataRow("01000300 0007 000d 02801f009d", "01010300 0007 000f 06801f020520be")]
    public void OddMessagesGetTheStandardsAnswer(string request, string response) =>
        (_rig.Client.Exchange(request) ?? "").AssertIs(response);

    [TestMethod]
    public void ARepeatedDatagramGetsItsWelcomeAgain()
    {
        GatewayRig.Peer peer = _rig.Connect(stream: false);
        Assert.StartsWith("01010000", peer.Exchange(Hex.Message(0, Hex.Initiate)));
        peer.Exchange(KeepAlive);
        Assert.StartsWith("01010010", peer.Exchange(Hex.Message(0, Hex.Initiate)));
    }

    [TestMethod]
    public void SilenceEndsASessionAndKeepAlivesDoNot()
    {
        GatewayRig.Peer quiet = _rig.Connect(initiate: "01000007d0"), lively = _rig.Connect(initiate: "01000007d0");
        GatewayRig.Peer endless = _rig.Connect(initiate: "0100000000"), mute = _rig.Connect(initiate: null);
        _rig.LetClientsWait(1.9);
        lively.Exchange(KeepAlive);
        Assert.IsFalse(quiet.IsClosed);
        _rig.LetClientsWait(0.2);
        Assert.AreEqual((true, false, false), (quiet.IsClosed, lively.IsClosed, mute.IsClosed));
        _rig.LetClientsWait(100_000);
        Assert.AreEqual((true, true, false), (lively.IsClosed, mute.IsClosed, endless.IsClosed));
    }

    [TestMethod]
    public void SessionsAreLimitedAndIdleConnectionsTakeNone()
    {
        List<GatewayRig.Peer> idle =
            [.. Enumerable.Range(0, HartIpServer.MostWaiting + 1).Select(_ => _rig.Connect(initiate: null))];
        Assert.AreEqual((true, false), (idle[0].IsClosed, idle[1].IsClosed));
        while (_rig.Server.Sessions < 64)
        {
            _rig.Connect(stream: false).Ask(7).Is(0, "0000");
        }

        idle[^1].Exchange(Hex.Message(0, Hex.Initiate))!.AssertIs("0101000f 0001 0008");
        _rig.Server.Disconnect(_rig.Client);
        Assert.StartsWith("01010000", idle[^1].Exchange(Hex.Message(0, Hex.Initiate)));
    }

    [TestMethod]
    public void DiscoveryNamesTheServer()
    {
        const string Guid = "4c0f38ac 48ae 4935 b6898f21f85fc030";
        GatewayRig.Peer peer = _rig.Connect(stream: false, null);
        Assert.IsNull(peer.Exchange(Hex.Message(128, Guid.Replace("4c", "4d"))));
        peer.Exchange(Hex.Message(128, Guid))!.AssertIs(
            $"01018000 0001 006e {Guid} 01 00 0066 7f000001 {new string('0', 24)} 13e6"
            + $"0000 18 0000 {_rig.Ask(0).Data} 0014 22 0000 {Hex.Tag("whart-gateway")}");
    }

    [TestMethod]
    public void EachClientHasItsOwnFlags()
    {
        GatewayRig.Peer first = _rig.Client, second = _rig.Connect();
        Assert.AreEqual((0x20, 0x00, 0x20), (first.Ask(0).Status, first.Ask(0).Status, second.Ask(0).Status));
        first.Ask(22, Hex.Tag("north")).Is(0, Hex.Tag("north"));
        first.Ask(38, "0002").Is(9);
        first.Ask(38, "0001").Is(0, "0001");
        Assert.AreEqual((0x00, 0x40), (first.Ask(0).Status, second.Ask(0).Status));

        first.Ask(71, "01");
        string status = first.Ask(48).Data;
        status.AssertIs("000000000000 00 00 80 00 00 00 00");
        Assert.AreEqual(14, first.Ask(48, new string('0', 26)).Code);
        first.Ask(48, status).Is(0, status);
        Assert.AreEqual((0x00, 0x50), (first.Ask(0).Status, second.Ask(0).Status));
    }

    [TestMethod]
    public void ALockKeepsOthersOutUntilItsSessionEnds()
    {
        GatewayRig.Peer holder = _rig.Connect();
        holder.Ask(71, "01").Is(0, "01");
        holder.Ask(821, "04").Is(0, "04");
        Assert.AreEqual((16, 16, 16), (_rig.Ask(821, "00").Code, _rig.Ask(71, "00").Code, _rig.Ask(42).Code));
        _rig.Ask(76).Is(0, "05");
        _rig.Server.Disconnect(holder);
        _rig.Ask(821, "00").Is(0, "00");

        _rig.Ask(71, "03").Is(0, "03");
        _rig.Ask(821, "04").Is(16);
        _rig.Connect().Ask(71, "00").Is(0, "00");
        _rig.Ask(76).Is(0, "00");
    }
}
