using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using System.Text.RegularExpressions;
using WirelessHart.Cli.Devices;
using WirelessHart.Gateway.Host;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Hosts;

[TestClass]
public sealed class HostCommandTests
{
    [TestMethod]
    public Task ADeviceIsReadWrittenAndWatchedByItsTag() => WhartServer.VisitAsync(
        ["serve", "--motes", "1", "--speed", "100", "--hart-ip", "0", "--serial-tcp", "0"],
        log => Task.Factory.StartNew(() => Visit(log), TaskCreationOptions.LongRunning));

    // Commands 0, 1 and 20 are answered as the commercial gateway in the shared capture does, which changes its port.
    [TestMethod]
    public void AGatewayThatAnswersFromAnotherPortAndDelaysIsRead()
    {
        var anyPort = new IPEndPoint(IPAddress.Loopback, 0);
        using UdpClient known = new(anyPort), own = new(anyPort);
        known.Client.ReceiveTimeout = own.Client.ReceiveTimeout = 60_000;
        Task<WhartRun> run = Task.Factory.StartNew(
            () => WhartRun.Of("host", $"{known.Client.LocalEndPoint}", "--udp", "send", "wihartgw", "1"),
            TaskCreationOptions.LongRunning);
        void Answer(UdpClient asked, string request, string response, string type = "01")
        {
            IPEndPoint? client = null;
            string message = Hex.Of(asked.Receive(ref client));
            message[16..].AssertIs(request);
            own.Send(Hex.Bytes($"01{type}{message[4..12]}{8 + Hex.Bytes(response).Length:x4}{response}"), client);
        }

        Answer(known, "010000ea60", "010000ea60");
        Answer(own, "0280000082", "", type: "0f");
        Answer(own, "0280000082", "06000018 00d0 fe264e050704010e0c0000d205020002d00026002684 de");
        Answer(own, Hex.Checked("82a64e0000d2 1400"), Hex.Checked($"86264e0000d2 1422 00d0 {Hex.Tag("wihartgw")}"));
        Answer(own, Hex.Checked("82a64e0000d2 4a00"), Hex.Checked("86264e0000d2 4a02 40d0"));
        Answer(own, Hex.Checked("82a64e0000d2 0100"), Hex.Checked("86264e0000d2 0102 21d0"));
        Answer(own, Hex.Checked("82a64e0000d2 0100"), "86264e0000d2 0107 00d0 fb00000000 11");
        Assert.AreEqual(
            "command  1 Read Primary Variable\ncode     0 success\n"
            + "status   malfunction, configuration changed, more status available\ndata     fb00000000\nPV       0\n",
            run.Result.Output, run.Result.Error);
    }

    [TestMethod]
    [DataRow("127.0.0.1:1 write a tag", "as FIELD=VALUE")]
    [DataRow("127.0.0.1:1 write a colour=red", "Choose from tag, short-tag")]
    [DataRow("127.0.0.1:1 write a tag=123456789012345678901234567890123", "up to 32")]
    [DataRow("127.0.0.1:1 write a tag=タンク", "Latin-1")]
    [DataRow("127.0.0.1:1 write a short-tag=ü", "ASCII")]
    [DataRow("127.0.0.1:1 write a date=2026-02-30", "a date")]
    [DataRow("127.0.0.1:1 write a damping=NaN", "a number")]
    [DataRow("127.0.0.1:1 write a damping=1,5", "a number")]
    [DataRow("127.0.0.1:1 write a units=furlong", "such as kPa")]
    [DataRow("127.0.0.1:1 write a tag=b LongTag=c", "twice")]
    [DataRow("127.0.0.1:1 read a colour", "Choose from values")]
    [DataRow("127.0.0.1:1 send a 70000", "up to 65535")]
    [DataRow("127.0.0.1:1 watch --csv --json", "not both")]
    [DataRow("127.0.0.1:99999 list", "not an address")]
    [DataRow("5094 list", "not an address")]
    public void BadInputIsExplainedBeforeAnythingIsSent(string words, string cause) =>
        WhartRun.Of(["host", .. words.Split(' ')]).AssertBadInput(cause);

    [TestMethod]
    [DataRow("short-tag", "hart", "201494820820", "HART")]
    [DataRow("date", "2026-3-31", "1f037e", "2026-03-31")]
    [DataRow("units", "kPa", "0c", "kPa (12)")]
    [DataRow("units", "celsius", "20", "°C (32)")]
    [DataRow("damping", "2.5", "40200000", "2.5")]
    [DataRow("update-rate", "8", "0003e800", "8")]
    public void AFieldHasTheStandardsBytes(string name, string typed, string bytes, string shown)
    {
        Format format = Setting.Named(name).Format;
        Assert.AreEqual((bytes, shown), (Hex.Of(format.Parse(typed)), $"{format.Read(Hex.Bytes(bytes))}"));
    }

    [TestMethod]
    public void ATagStaysTextInEveryOutput()
    {
        var publication = new Publication(
            DateTime.UnixEpoch, new DeviceEntry("=A1,\"x\"\n\u001b", 0xE0FF000001),
            new Explanation(1, new Reply(0, 0, Hex.Bytes("20 41ac0000"))));
        Assert.AreEqual(
            "1970-01-01T00:00:00.000Z,\"'=A1,\"\"x\"\"\\u000A\\u001B\",e0ff000001,1,0,PV,21.5,°C,",
            publication.CsvRows().Single());
        Assert.AreEqual("1970-01-01T00:00:00.000Z  =A1,\"x\"\\u000A\\u001B  PV: 21.5 °C", publication.Line());
        Assert.IsFalse(Printer.Text(publication.Json()).Any(char.IsControl));
    }

    private static void Visit(string log)
    {
        WhartRun Host(params string[] words) =>
            WhartRun.Of(["host", $"127.0.0.1:{SocketClient.PortIn(log)}", .. words]);
        JsonElement Json(params string[] words) =>
            Host([.. words, "--json"]) is var run && run.Code == 0 ? JsonElement.Parse(run.Output)
                : throw new AssertFailedException(run.Error);

        SocketClient.Until(() => Host("list").Lines is [_, _, "mote-1         e0ff000001  device"]);
        Json("write", "mote-1", "tag=Kessel Süd", "descriptor=boiler", "upper-range=200", "units=°F", "update-rate=4");
        string[] fields = ["short-tag", "descriptor", "units", "upper-range", "lower-range", "update-rate"];
        Assert.AreEqual(
            """{"tag":"Kessel Süd","id":"e0ff000001","shortTag":"TT-1","descriptor":"BOILER","units":"°F (33)","""
                + "\"upperRange\":200,\"lowerRange\":-58,\"updateRate\":4}",
            $"{Json(["read", "kessel süd", .. fields])}");
        Assert.AreEqual("°F", $"{Json("read", "e0ff000001", "--udp").GetProperty("values")[0].GetProperty("units")}");
        Assert.Contains("descriptor  'BOILER'", Host("send", "Kessel Süd", "13").Lines);
        Assert.Contains("code 11: upper range value too high", Host("write", "Kessel Süd", "upper-range=1e6").Error);
        Assert.Contains("There are whart-gateway, Kessel Süd", Host("read", "mote-1").Error);
        Assert.AreEqual(1, Host("send", "gateway", "200").Code);
        Assert.MatchesRegex(@"Z,Kessel Süd,e0ff000001,9,0,Variable 0,[\d.]+,°F,good$",
            Host("watch", "--csv", "--count", "1").Lines[1]);

        string mote = Regex.Match(log, @"tcp://\S+").Value;
        Assert.AreEqual(0, WhartRun.Of("mote", mote, "join").Code);
        Assert.Contains("TTL      249", WhartRun.Of("mote", mote, "hart", "808").Lines);
        SocketClient.Until(() => Host("list").Lines.Length == 4);
        Task<JsonElement> watch = Task.Factory.StartNew(
            () => Json("watch", "e0ff100001", "--count", "1", "--seconds", "60"), TaskCreationOptions.LongRunning);
        SocketClient.Until(() => WhartRun.Of("mote", mote, "send", "--text", "grüß").Code == 0 && watch.Wait(200));
        Assert.AreEqual("grüß", $"{watch.Result.GetProperty("text")}");
        Assert.AreEqual("6772c3bcc39f", $"{Json("read", "e0ff100001", "raw").GetProperty("raw")}");
    }
}
