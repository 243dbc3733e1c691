using System.Net;
using WirelessHart.Gateway;
using WirelessHart.Gateway.HartIp;
using WirelessHart.Gateway.State;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Fuzz;

/// <summary>
/// The gateway's side of HART-IP version 2. The first byte chooses who sends the rest: a stranger on TCP or on UDP, or
/// a client that has proved a key.
/// </summary>
internal sealed class HostTarget : FuzzTarget
{
    private const string Initiate = "02000000 0001 000D 01 000927C0";
    private const string Requests = "02000400 0002 0021 0000 000000 001303 000001 004D0B 000005 82A0FF0000010300 "
        + "02000400 0003 0016 0000 004E09 02 001400 0076 02 0001 02000500 0004 000A 0010 "
        + "02000300 0005 000F 02801302 0000 93 02000100 0006 0008";

    // ClientHello, ClientKeyExchange with the name "a", ChangeCipherSpec, and a Finished that cannot be right.
    private const string Handshake = "16 0303 0034 01 000030 0303 "
        + "000102030405060708090A0B0C0D0E0F101112131415161718191A1B1C1D1E1F 00 0002 00A8 01 00 0005 FF01000100 "
        + "16 0303 0007 10 000003 0001 61 14 0303 0001 01 16 0303 0018 "
        + "000102030405060708090A0B0C0D0E0F1011121314151617";

    private const string DatagramHello = "16 FEFD 0000 000000000000 003D 01 000031 0000 000000 000031 FEFD "
        + "000102030405060708090A0B0C0D0E0F101112131415161718191A1B1C1D1E1F 00 00 0002 00A8 01 00 0005 FF01000100";

    private static readonly HostKey[] Keys = [new("a", new byte[16]), new("b", new byte[16], IsReadOnly: true)];

    private enum Sender
    {
        Stranger,
        Writer,
        Reader,
        StrangerOnUdp,
    }

    public override IEnumerable<byte[]> Seeds() =>
    [
        [(byte)Sender.Stranger, .. Hex(Initiate + Handshake)], [(byte)Sender.Stranger, .. Hex(Initiate + Requests)],
        [(byte)Sender.Writer, .. Hex(Requests)], [(byte)Sender.Reader, .. Hex(Requests)],
        [(byte)Sender.StrangerOnUdp, .. Hex(DatagramHello)],
    ];

    public override void Run(byte[] input)
    {
        if (input.Length == 0)
        {
            return;
        }

        var host = new HostInterface(new Network(new Scenario { Motes = 0 }).Gateway, new StateStore(), true);
        var server = new HartIpServer(host, Keys);
        var sender = (Sender)(input[0] % 4);
        var peer = new Peer(Keys.ElementAtOrDefault((int)sender - 1));
        if (sender == Sender.Stranger)
        {
            var connection = new Connection(peer, server);
            server.Connect(connection, 0);
            input[1..].Chunk(1 + (input.Length % 40)).ToList().ForEach(piece => connection.Feed(piece, 0));
            Require(server.Sessions == 0, "no session opens without a key");
        }
        else if (sender == Sender.StrangerOnUdp)
        {
            using var clients = new DtlsClients(server, _ => Task.CompletedTask);
            clients.Receive(peer, input[1..]);
            Require(peer.Sent.Sum(sent => sent.Length) < input.Length, "a forged sender gets less than was sent");
        }
        else
        {
            new MessageSplitter().Feed([.. Hex(Initiate), .. input[1..]])
                .ForEach(message => server.Receive(peer, message, 0));
            Require(
                peer.Sent.TrueForAll(sent => HartIpMessage.Parse(sent) is { Version: 2 } message
                    && message.Emit().Length == sent.Length
                    && (message is not { Id: MessageId.Direct, Status: 0 }
                        || DirectCommands.Split(message.Body) != null)),
                "every response is well formed");
        }

        Require(sender == Sender.Writer || host.State.ChangeCounter == 0, "only a key that may write changes anything");
    }

    private sealed class Peer(HostKey? key) : IHartIpPeer
    {
        public List<byte[]> Sent { get; } = [];

        public bool IsStream => true;

        public IPEndPoint Server => new(IPAddress.Loopback, HartIpListener.WellKnownPort);

        public IPEndPoint Client => new(IPAddress.IPv6Loopback, 1);

        public HostKey? Key => key;

        public void Send(byte[] message) => Sent.Add(message);

        public void Close()
        {
        }
    }
}
