using System.Net;
using System.Net.Sockets;
using WirelessHart.Cli.Commands;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Hosts;

[TestClass]
public sealed class SocketTests
{
    private const long Gateway = 0xF98104CD62;

    [TestMethod]
    public Task ManyClientsShareTheGatewayOverTcpAndUdp() => Serve(port =>
    {
        List<SocketClient> clients =
            [.. Enumerable.Range(0, 40).Select(index => new SocketClient(port, index % 2 == 0))];
        clients.ForEach(client => client.Ask(Gateway, 20).Is(0, Hex.Tag("whart-gateway")));
        SocketClient.Until(() => clients[0].Ask(Gateway, 74).Integer(3, 2) == 2);
        clients[0].Ask(GatewayRig.First, 22, Hex.Tag("boiler")).Is(0, Hex.Tag("boiler"));
        clients[1].Ask(GatewayRig.First, 20).Is(0, Hex.Tag("boiler"));
        clients[1].Ask(Gateway, 848, "00").Is(16);
        clients[0].Exchange(Hex.Message(1, "")).AssertIs("01010100 0001 0008");
        Assert.AreEqual("", clients[0].Receive());
        WhartRun.Of("serve", "--hart-ip", $"{port}").AssertBadInput("Choose another port");
        clients.ForEach(client => client.Dispose());
    });

    [TestMethod]
    public Task ClientsThatMisbehaveHarmNoOther() => Serve(port =>
    {
        using SocketClient good = new(port), cutOff = new(port), oversized = new(port), deaf = new(port);
        using SocketClient datagrams = new(port, stream: false);
        string keepAlive = Hex.Message(2, ""), alive = "0101020000010008";

        cutOff.Send("01000300 0002 0020 82");
        Assert.AreEqual("", oversized.Exchange("01000300 0002 ffff"));
        datagrams.Send("010003");
        datagrams.Send("01000300 0002 0020 82");
        datagrams.Send("01000300 0002 0fa8" + new string('0', 8000));
        Assert.AreEqual(alive, datagrams.Exchange(keepAlive));

        // Requests with long responses, until every buffer is full and the server takes no more.
        string request = Hex.Message(3, Hex.Checked("02804e13 06" + string.Concat(Enumerable.Repeat("001400", 6))));
        byte[] flood = Hex.Bytes(string.Concat(Enumerable.Repeat(request, 100)));
        deaf.Socket.SendBufferSize = 4 * flood.Length;
        for (int round = 0; deaf.Socket.Poll(TimeSpan.FromMilliseconds(500), SelectMode.SelectWrite); round++)
        {
            Assert.IsLessThan(5000, round, "The server takes requests without end from a client that reads nothing.");
            deaf.Socket.Send(flood);
            Assert.AreEqual(alive, good.Exchange(keepAlive));
        }

        good.Send(keepAlive[..6]);
        good.Send(keepAlive[6..] + keepAlive + keepAlive[..10]);
        Assert.AreEqual((alive, alive, alive), (good.Receive(), good.Receive(), good.Exchange(keepAlive[10..])));
    });

    [TestMethod]
    public Task AnIdleConnectionIsClosedAndDiscoveryIsAnswered() => Serve(port =>
    {
        using SocketClient idle = new(port, initiate: false), finder = new(port, stream: false, initiate: false);
        idle.Exchange(Hex.Message(0, "01000003e8"));
        string found = finder.Exchange(Hex.Message(128, "4c0f38ac48ae4935b6898f21f85fc030"));
        Assert.AreEqual(("7f000001", $"{port:x4}"), (found[56..64], found[88..92]));
        Assert.AreEqual("", idle.Receive());
    });

    // In a network namespace of its own, all addresses are loopback's and port 5094 is free.
    [TestMethod]
    public void OnAllAddressesEachReplyComesFromTheOneAskedAndPort5094AnswersToo()
    {
        const string Script = """
            ip link set lo up || exit
            dotnet "$0" serve --motes 0 --hart-ip 6000 --hart-ip-also-5094 --hart-ip-address 0.0.0.0 | {
                read -r ready
                for server in 127.0.0.2/6000 127.0.0.3/6000 127.0.0.2/6000 127.0.0.2/5094; do
                    # The socket is connected, so it takes a reply from that address and port alone.
                    exec 3<>/dev/udp/$server
                    printf '\1\0\0\0\0\1\0\15\1\0\11\47\300' >&3
                    echo $(timeout 10 od -An -tx1 -N4 <&3)
                done
            }
            """;
        using var shell = new Tool(
            "unshare", "--map-root-user", "--net", "bash", "-c", Script, typeof(HostOptions).Assembly.Location);
        for (int server = 0; server < 4; server++)
        {
            Assert.AreEqual("01 01 00 00", shell.ReadLine() ?? shell.Errors.Result);
        }
    }

    [TestMethod]
    public void ListeningBeyondLoopbackTakesAnOptionAndGetsAWarning()
    {
        Assert.Contains("no authentication", HostOptions.Warning(new IPEndPoint(IPAddress.Any, 5094), false)!);
        Assert.IsNull(HostOptions.Warning(new IPEndPoint(IPAddress.IPv6Loopback, 5094), true));
        WhartRun.Of("serve", "--hart-ip", "0", "--hart-ip-address", "0").AssertBadInput("needs an IP address");
        WhartRun.Of("serve", "--allow-key-commands").AssertBadInput("needs --hart-ip");
    }

    private static Task Serve(Action<int> visit) =>
        SocketClient.Visit(["serve", "--motes", "1", "--speed", "100", "--hart-ip", "0"], visit);
}
