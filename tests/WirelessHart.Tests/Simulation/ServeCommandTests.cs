using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;
using WirelessHart.Cli;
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

    private async Task ServeAsync(Action<int> visit)
    {
        using var stop = new CancellationTokenSource();
        using ReadyWriter output = new(), error = new();
        Task<int> run = Whart.RunAsync(
            ["serve", "--motes", "1", "--speed", "20", "--serial-tcp", "0", "--state", _state.FullName], output, error,
            stop.Token);
        try
        {
            Assert.AreEqual(output.Ready.Task, await Task.WhenAny(output.Ready.Task, run), $"{error}");
            visit(int.Parse(Regex.Match($"{error}", @"127\.0\.0\.1:(\d+)").Groups[1].Value, provider: null));
        }
        finally
        {
            await stop.CancelAsync();
        }

        Assert.AreEqual(0, await run);
    }

    private sealed class SocketUart(Socket socket) : IUart
    {
        public void Write(byte[] buffer, int offset, int count) => socket.Send(buffer.AsSpan(offset, count));
    }

    private sealed class ReadyWriter() : StringWriter(new StringBuilder(), null)
    {
        public TaskCompletionSource Ready { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public override void WriteLine(string? value)
        {
            base.WriteLine(value);
            if (value == "ready")
            {
                Ready.SetResult();
            }
        }
    }
}
