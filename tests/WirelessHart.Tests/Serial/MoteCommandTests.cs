using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Serial;

[TestClass]
public class MoteCommandTests
{
    private static readonly string Absent = Path.Combine(Path.GetTempPath(), $"absent-{Guid.NewGuid()}");

    [TestMethod]
    public Task TakesAMoteFromTheBoxToPublishing() => ServedMote.VisitAsync(
        port =>
        {
            WhartRun Run(string words) => WhartRun.Of(["mote", $"tcp://127.0.0.1:{port}", .. words.Split(' ')]);
            string Field(string words, string name)
            {
                WhartRun run = Run($"{words} --json");
                Assert.AreEqual(0, run.Code, run.Error);
                return JsonSerializer.Deserialize<JsonElement>(run.Lines[0]).GetProperty(name).ToString();
            }

            Assert.Contains("join' first", Run("send --text early").Error);
            Assert.AreEqual("1", Field("radiotest tx --packets 1", "packets"));
            WhartRun provisioned = Run(
                "provision --join-key 0x57 48:41:52 5420 42454e4348 204B455921 --network-id 0xFFFF");
            Assert.AreEqual(0, provisioned.Code, provisioned.Error);
            Assert.DoesNotContain("5420", provisioned.Output + provisioned.Error);
            Assert.AreEqual("65535", Field("info", "storedNetworkId"));
            Assert.AreEqual("1229", Field("join", "networkId"));
            Assert.AreEqual("7", Field("send 0000FC12 01 02 03 --period 2", "bytes"));
            Assert.AreEqual("f9", Field("hart 808", "data"));
            Assert.AreEqual(1, Run("hart 962 0001").Code);
            Assert.Contains("It is Operational", Run("radiotest rx").Error);
            Assert.AreEqual("Idle", Field("disconnect", "state"));
            Assert.AreEqual(
                "True", Field("provision --autojoin on --power -4 --mac-address 0000000000000000", "needsReset"));
            Assert.AreNotEqual("Idle", Field("reset", "state"));
            Assert.AreEqual("-4", Field("info", "storedPowerDbm"));
        },
        "--speed",
        "200");

    [TestMethod]
    [DataRow("info", "no serial device")]
    [DataRow("provision", "nothing to store")]
    [DataRow("provision --join-key 0011", "32 hex digits, but has 4")]
    [DataRow("send 0000FC1", "in pairs")]
    [DataRow("send 00", "two status bytes")]
    [DataRow("hart 70000", "up to 65535")]
    [DataRow("radiotest rx --channel 5", "11 to 26")]
    public void ExplainsBadInputInOneLine(string words, string cause)
    {
        WhartRun run = WhartRun.Of(["mote", Absent, .. words.Split(' ')]);
        Assert.AreEqual((2, 1), (run.Code, run.Error.Count(letter => letter == '\n')));
        Assert.Contains(cause, run.Error);
    }

    [TestMethod]
    public void AsksForThePort() => Assert.Contains("Name the port", WhartRun.Of("mote", "info").Error);

    [TestMethod]
    public async Task SaysWhenTheOtherEndHangsUp()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        Task<WhartRun> run = Task.Run(() => WhartRun.Of("mote", $"tcp://{listener.LocalEndpoint}", "info"));
        (await listener.AcceptSocketAsync(CancellationToken.None)).Dispose();
        Assert.AreEqual(1, (await run).Code);
        Assert.Contains("closed at the other end", (await run).Error);
    }
}
