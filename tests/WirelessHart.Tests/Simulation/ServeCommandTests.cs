using System.Net;
using System.Net.Sockets;
using WirelessHart.Client;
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
