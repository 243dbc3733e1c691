using System.Net;
using System.Net.Sockets;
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
    [OSCondition(OperatingSystems.Linux)]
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
