using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;
using WirelessHart.Client;
using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Simulation;

[TestClass]
public sealed class ServeCommandTests : IDisposable
{
    private readonly DirectoryInfo _state = Directory.CreateTempSubdirectory();

    public void Dispose() => _state.Delete(recursive: true);

    [TestMethod]
    public async Task AMoteServesOneClientAfterAnotherAndKeepsItsFlashAcrossRuns()
    {
        await ServeAsync(port =>
        {
            Converse(port, (client, done) => client.StoreNetworkId(77, done));
            Converse(port, (client, done) => client.GetStatus((code, _) => done(code)));
            Assert.Contains("no other run", WhartRun.Of("serve", "--state", _state.FullName).Error);
            Assert.Contains("Choose another port", WhartRun.Of("serve", "--serial-tcp", $"{port}").Error);
        });
        int stored = 0;
        await ServeAsync(port => Converse(port, (client, done) => client.GetStoredNetworkId((code, id) =>
        {
            stored = id;
            done(code);
        })));
        Assert.AreEqual(77, stored);
    }

    [TestMethod]
    [OSCondition(OperatingSystems.Linux, IgnoreMessage = "This needs the pseudo-terminals of Linux.")]
    public async Task ATechnicianReachesTheFirstMoteOnItsMaintenancePort()
    {
        string link = Path.Combine(_state.FullName, "hart");
        await ServedMote.VisitAsync(
            _ =>
            {
                using var line = new FileStream(link, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite, 0);
                void Ask(string request, string response)
                {
                    line.Write(WiredFrame.Build(request));
                    byte[] answer = WiredFrame.Build(response);
                    Assert.IsTrue(Task.Run(() => line.ReadExactly(answer)).Wait(30_000), request);
                    WiredFrame.AssertMatch(response, answer);
                }

                Ask("02 80 00 00", "06 80 00 18 00 ?? FE E0FF ??*6 000001 ??*10");
                Ask("82 A0FF000001 1F 04 0305 04CD", "86 A0FF000001 1F 08 00 ?? 0305 04CD 04CD");
            },
            "--maintenance", link);
        Assert.Contains("--motes 1", WhartRun.Of("serve", "--motes", "0", "--maintenance", link).Error);
    }

    [TestMethod]
    public async Task ThePinsAreWorkedWithLinesOfText()
    {
        string[] serve = ["serve", "--motes", "0", "--speed", "10", "--serial-tcp", "0", "--serial-mode", "2"];
        await WhartServer.VisitAsync([.. serve, "--pins", "0"], error => Task.Run(() =>
        {
            int port = int.Parse(Regex.Match(error, @"pins are at \S+:(\d+)").Groups[1].Value, provider: null);
            using var client = new TcpClient("127.0.0.1", port) { ReceiveTimeout = 30_000 };
            using var reader = new StreamReader(client.GetStream());
            void Expect(string typed, string report)
            {
                client.GetStream().Write(Encoding.ASCII.GetBytes(typed));
                for (string? line = ""; line != report; line = reader.ReadLine())
                {
                    Assert.IsNotNull(line, report);
                }
            }

            // The boot event waits for CTS, and comes again after a reset.
            Expect("?\n", "TX_RTS low");
            Expect("tx_cts  Low\r\n", "TX_RTS high");
            Expect("TX_CTS high\nRESET low\nRX_RTS low\nRESET high\n", "RX_CTS low");
            Expect("RX_CTS high\n", "error: write ? or one of RESET, TIME, RX_RTS, TX_CTS and low or high");
        }));
        Assert.Contains("needs --pins", WhartRun.Of(serve).Error);
        Assert.Contains("one idle mote", WhartRun.Of("serve", "--pins", "0").Error);
    }

    private static void Converse(int port, Action<MoteClient, Completed> request)
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Connect(IPAddress.Loopback, port);
        var client = new MoteClient(new SocketUart(socket)) { Timeout = 5 * Time.Second };
        ResponseCode? answer = null;
        request(client, code => answer = code);
        var buffer = new byte[256];
        while (answer == null)
        {
            long now = Environment.TickCount64 * Time.Millisecond;
            client.Poll(now);
            client.OnBytes(buffer, 0, socket.Poll(10_000, SelectMode.SelectRead) ? socket.Receive(buffer) : 0, now);
        }

        Assert.AreEqual(ResponseCode.Ok, answer);
    }

    private Task ServeAsync(Action<int> visit) =>
        ServedMote.VisitAsync(visit, "--speed", "20", "--state", _state.FullName);

    private sealed class SocketUart(Socket socket) : IUart
    {
        public void Write(byte[] buffer, int offset, int count) => socket.Send(buffer.AsSpan(offset, count));
    }
}
