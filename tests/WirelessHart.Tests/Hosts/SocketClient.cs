using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Hosts;

/// <summary>A HART-IP client on a loopback socket.</summary>
internal sealed class SocketClient : IDisposable
{
    public SocketClient(int port, bool stream = true, bool initiate = true)
    {
        Socket = stream
            ? new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true }
            : new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
        Socket.ReceiveTimeout = 60_000;
        Socket.Connect(IPAddress.Loopback, port);
        if (initiate)
        {
            Exchange(Hex.Message(0, Hex.Initiate)).AssertIs("01010000 0001 000d" + Hex.Initiate);
        }
    }

    public Socket Socket { get; }

    /// <summary>Runs a command for the length of a visit to its HART-IP port.</summary>
    public static Task Visit(string[] command, Action<int> visit) => WhartServer.VisitAsync(
        command, log => Task.Factory.StartNew(() => visit(PortIn(log)), TaskCreationOptions.LongRunning));

    public static int PortIn(string log) =>
        int.Parse(Regex.Match(log, @"HART-IP is at 127\.0\.0\.1:(\d+)").Groups[1].Value, provider: null);

    public static void Until(Func<bool> condition, int seconds = 60)
    {
        for (long end = Environment.TickCount64 + (1000 * seconds); !condition(); Thread.Sleep(20))
        {
            Assert.IsLessThan(end, Environment.TickCount64, "It did not happen.");
        }
    }

    public void Send(string bytes) => Socket.Send(Hex.Bytes(bytes));

    public string Exchange(string message)
    {
        Send(message);
        return Receive();
    }

    /// <summary>Asks again for as long as the response is delayed.</summary>
    public Answer Ask(long device, int command, string data = "")
    {
        Answer answer = Answer.From(Exchange(Hex.Message(3, Hex.Checked(Hex.Frame(device, command, data)))));
        return answer.Code is 33 or 34 ? Ask(device, command, data) : answer;
    }

    /// <summary>The next message, or nothing if the server has closed the connection.</summary>
    public string Receive()
    {
        var buffer = new byte[1024];
        if (Socket.SocketType == SocketType.Dgram)
        {
            return Hex.Of(buffer.AsSpan(0, Socket.Receive(buffer)));
        }

        using var stream = new NetworkStream(Socket);
        int length = stream.ReadAtLeast(buffer.AsSpan(0, 8), 8, throwOnEndOfStream: false) < 8 ? 0
            : (buffer[6] << 8) | buffer[7];
        stream.ReadExactly(buffer.AsSpan(8, Math.Max(0, length - 8)));
        return Hex.Of(buffer.AsSpan(0, length));
    }

    public void Dispose() => Socket.Dispose();
}
