using WirelessHart.Gateway.HartIp;
using static WirelessHart.Tests.Hosts.GatewayRig;

namespace WirelessHart.Tests.Hosts;

/// <summary>Messages 4 and 5, with the layouts of hipserver and of CISA's parser.</summary>
[TestClass]
public sealed class DirectAndAuditTests
{
    [TestMethod]
    [DataRow("0000 000700 00c800 033600", "00 0001 0019 2000 0007 03 000000 00c8 01 40 0336 02 0000")]
    [DataRow("0000", "05 0001 0008")]
    [DataRow("00", "05 0001 0008")]
    [DataRow("0000 000700 00", "05 0001 0008")]
    [DataRow("0000 001303 0000", "05 0001 0008")]
    public void DirectCommandsAreAnsweredInOrderOrNotAtAll(string request, string response) =>
        new GatewayRig().Client.Exchange(Hex.Message(4, request))!.AssertIs("010104" + response);

    [TestMethod]
    public void ADirectResponseNeverOutgrowsAMessage()
    {
        Peer client = new GatewayRig().Client;
        string Tags(int count) =>
            client.Exchange(Hex.Message(4, "0000" + string.Concat(Enumerable.Repeat("001400", count))))!;

        byte[] response = Hex.Bytes(Tags(64));
        int[] codes = [.. DirectCommands.Split(response[8..])!.Select(command => (int)command.Data[0])];
        Assert.IsLessThanOrEqualTo(1024, response.Length);
        Assert.AreEqual((23, 41), (codes.Count(code => code == 0), codes.Count(code => code == 60)));
        Tags(65).AssertIs("01010406 0001 0008");
    }

    [TestMethod]
    public void Command77AmongDirectCommandsReachesAMote()
    {
        Peer client = Formed(1).Client;
        Assert.IsNull(client.Exchange(Hex.Message(4, $"0000 004d0b 000005 {Hex.Frame(First, 16)} 000700")));
        client.Await()[20..].AssertIs("004d 10 00 0000 86a0ff000001 10 05 0000 000000 0007 03 000000");
    }

    [TestMethod]
    public void TheAuditLogTellsWhatBecameOfEachSession()
    {
        var rig = new GatewayRig();
        Peer writer = rig.Connect(), quiet = rig.Connect(initiate: "01000003e8"), lost = rig.Connect();
        writer.Ask(19, "000001");
        writer.Exchange(Hex.Message(1, ""));
        rig.Server.Disconnect(lost);
        rig.LetClientsWait(2);
        Assert.IsTrue(quiet.IsClosed);

        string log = rig.Client.Exchange(Hex.Message(5, "00 04"))!;
        string[] records = [.. log[60..].Chunk(2 * 58).Select(record => new string(record))];
        (log[..20] + log[52..60]).AssertIs("01010500 0001 0106 00 04 0000 003a");
        Assert.AreEqual(DateTimeOffset.UtcNow.ToUnixTimeSeconds(), Convert.ToInt64(log[20..36], 16), 600.0);
        records[0][..48].AssertIs($"7f000001 {new string('0', 32)} 9c40 13e6");
        records[0][64..].AssertIs("ffffffffffffffff 0010 0000 0001 00000000 00000002 00000001");
        records[1][80..].AssertIs("0011 0000 0001 00000000 00000003 00000003");
        Assert.AreEqual(("0018", "0014"), (records[2][80..84], records[3][80..84]));
        Assert.StartsWith("01010508000100580301", rig.Client.Exchange(Hex.Message(5, "09 05")));
        rig.Client.Exchange(Hex.Message(5, "00"))!.AssertIs("01010505 0001 0008");
    }

    [TestMethod]
    public void RefusalsDoNotPushSessionsOutOfTheAuditLog()
    {
        var rig = new GatewayRig();
        rig.Connect().Exchange(Hex.Message(1, ""));
        Enumerable.Range(0, 300).ToList().ForEach(_ => rig.Server.Refuse(rig.Connect(initiate: null)));
        Assert.AreEqual("0010", rig.Client.Exchange(Hex.Message(5, "01 01"))![140..144]);
        Assert.AreEqual("2101", rig.Client.Exchange(Hex.Message(5, "ff ff"))![16..20]);
        Enumerable.Range(0, 300).ToList().ForEach(_ => rig.Server.Disconnect(rig.Connect()));
        Assert.AreEqual("7f01", rig.Client.Exchange(Hex.Message(5, "ff ff"))![16..20]);
        Assert.AreEqual("ffffffffffffffff", rig.Client.Exchange(Hex.Message(5, "00 01"))![124..140]);
    }
}
