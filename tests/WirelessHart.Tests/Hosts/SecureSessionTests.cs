using WirelessHart.Gateway.HartIp;
using static WirelessHart.Tests.Hosts.GatewayRig;

namespace WirelessHart.Tests.Hosts;

/// <summary>HART-IP version 2 over TLS, without sockets.</summary>
[TestClass]
public sealed class SecureSessionTests
{
    private const string Initiate = "02000000 0001 000d 01000927c0";
    private const string Welcome = "02010000 0001 000d 01000927c0";
    private const string KeepAlive = "02000200 0002 0008";

    private static readonly HostKey Engineer = new("engineer", Hex.Bytes("000102030405060708090a0b0c0d0e0f"));
    private static readonly HostKey Historian = new("historian", new byte[32], IsReadOnly: true);

    private GatewayRig _rig = new(keys: [Engineer, Historian]);

    [TestMethod]
    public void TlsMayBeginAfterSessionInitiateOrBeforeIt()
    {
        Client standard = new(_rig), eager = new(_rig);
        standard.Exchange(Initiate).AssertIs(Welcome);
        Assert.AreEqual(0, _rig.Server.Sessions);
        Assert.IsTrue(standard.Secure(Engineer) && eager.Secure(Engineer));
        eager.Exchange(KeepAlive).AssertIs("");
        eager.Exchange(Initiate).AssertIs(Welcome);
        standard.Exchange(KeepAlive).AssertIs("02010200 0002 0008");
        eager.Exchange(KeepAlive).AssertIs("02010200 0002 0008");
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void NothingIsServedInTheClear(bool stream)
    {
        Peer peer = _rig.Connect(stream, null);
        peer.Exchange(Hex.Message(0, Hex.Initiate))!.AssertIs("0201000e 0001 0008");
        peer.Exchange("03" + Initiate[2..])!.AssertIs("0201000e 0001 000d 01000927c0");
        peer.Exchange(Initiate)!.AssertIs(Welcome);
        foreach (string message in (string[])
        [
            Hex.Message(2, ""), Hex.Message(3, "0280000082"), Hex.Message(4, "0000 000000"), Hex.Message(5, "0001"),
            Hex.Message(128, "4c0f38ac48ae4935b6898f21f85fc030"),
        ])
        {
            Assert.IsNull(peer.Exchange(message) ?? peer.Exchange("02" + message[2..]));
        }

        Assert.AreEqual(0, _rig.Server.Sessions);
    }

    [TestMethod]
    [DataRow("engineer", "ff0102030405060708090a0b0c0d0e0f")]
    [DataRow("historian", "000102030405060708090a0b0c0d0e0f")]
    [DataRow("stranger", "000102030405060708090a0b0c0d0e0f")]
    public void AWrongKeyOrNameIsRefusedAndRecorded(string name, string key)
    {
        Client stranger = new(_rig);
        stranger.Exchange(Initiate);
        Assert.IsFalse(stranger.Secure(new HostKey(name, Hex.Bytes(key))));
        Assert.AreEqual((true, 0), (stranger.Wire.IsClosed, _rig.Server.Sessions));

        // The rig's own client, which speaks version 1, was refused first.
        string log = Open(Engineer).Exchange("02000500 0002 000a 0102");
        Assert.AreEqual(("0012", "0000"), (log[140..144], log[256..260]));
    }

    [TestMethod]
    public void HalfOpenHandshakesAreLimitedAndTimeOut()
    {
        Client member = Open(Engineer);
        List<Client> slow = [.. Enumerable.Range(0, HartIpServer.MostWaiting + 1).Select(_ => new Client(_rig))];
        slow.ForEach(client => client.Exchange(Initiate + "16030300"));
        Assert.AreEqual((true, false), (slow[0].Wire.IsClosed, slow[1].Wire.IsClosed));

        // Forged datagrams push out no connection, and initiating again wins no time.
        Enumerable.Range(0, 200).ToList().ForEach(_ => _rig.Connect(stream: false, null).Exchange(Initiate));
        Assert.IsFalse(slow[1].Wire.IsClosed);
        Client stubborn = new(_rig);
        _rig.LetClientsWait(29);
        stubborn.Exchange(Initiate).AssertIs(Welcome);
        _rig.LetClientsWait(1);
        Assert.IsTrue(slow.Append(stubborn).All(client => client.Wire.IsClosed));
        member.Exchange(KeepAlive).AssertIs("02010200 0002 0008");
    }

    [TestMethod]
    public void AReadOnlyKeyChangesNothingByAnyRoute()
    {
        _rig = new GatewayRig(1, allowKeys: true, keys: [Engineer, Historian]).Form();
        Client reader = Open(Historian);
        long gateway = _rig.Host.UniqueId;
        reader.Ask(gateway, 20).Is(0, Hex.Tag("whart-gateway"));
        reader.Ask(gateway, 533, "0000000000 0000").Is(0, "0000000000 0000");
        reader.Ask(First, 20).Is(0, Hex.Tag("mote-1"));
        foreach ((long device, int command, string data) in new[]
        {
            (gateway, 22, Hex.Tag("x")), (gateway, 42, ""), (gateway, 71, "01"), (gateway, 514, "00"),
            (gateway, 849, $"{First:x10}00"), (gateway, 836, $"{First:x10}"), (First, 19, "000001"), (First, 42, ""),
            (First, 78, "02 001400 002a00"), (First, 130, ""), (First, 768, new string('0', 32)),
        })
        {
            reader.Ask(device, command, data).Is(16);
        }

        reader.Ask(gateway, 78, "01 002a00").Is(0, "00 01 002a0110");
        Answer.FromFrame(reader.Ask(gateway, 77, "000005" + Hex.Frame(First, 42)).Data[4..]).Is(16);
        Assert.EndsWith("002a0110", reader.Exchange("02000400 0002 000d 0000 002a00"));
        Assert.AreEqual((0, 0), (_rig.Host.State.ChangeCounter, _rig.Host.Devices.Live[0].Writes));
        Open(Engineer).Ask(First, 19, "000001").Is(0, "000001");
    }

    private Client Open(HostKey key)
    {
        var client = new Client(_rig);
        client.Exchange(Initiate).AssertIs(Welcome);
        Assert.IsTrue(client.Secure(key));
        return client;
    }

    private sealed class Client
    {
        private readonly GatewayRig _rig;
        private readonly Connection _connection;
        private readonly Queue<byte[]> _up = [];
        private TlsRecords? _tls;

        public Client(GatewayRig rig)
        {
            (_rig, Wire) = (rig, new Peer(rig, stream: true));
            rig.Server.Connect(_connection = new Connection(Wire, rig.Server), rig.ClientTime);
        }

        public Peer Wire { get; }

        public bool Secure(HostKey key)
        {
            _tls = new TlsRecords(new PskTls.Client(key, datagrams: false), _up.Enqueue);
            Carry();
            return _tls.IsOpen;
        }

        public string Exchange(string message)
        {
            Action<byte[]> send = _tls == null ? _up.Enqueue : _tls.Send;
            send(Hex.Bytes(message));
            return Carry();
        }

        public Answer Ask(long device, int command, string data = "")
        {
            string reply = Exchange("02" + Hex.Message(3, Hex.Checked(Hex.Frame(device, command, data)))[2..]);
            _rig.RunUntil(() => (reply += Carry()) != "");
            return Answer.From(reply);
        }

        // The pieces are small, as TCP may cut a stream anywhere.
        private string Carry()
        {
            string received = "";
            _rig.Network.Gateway.Now = _rig.Network.GatewayProcessor.Now;
            while (_up.Count + Wire.Replies.Count > 0)
            {
                if (_up.TryDequeue(out byte[]? bytes))
                {
                    bytes.Chunk(7).ToList().ForEach(piece => _connection.Feed(piece, _rig.ClientTime));
                }
                else
                {
                    byte[] down = Hex.Bytes(Wire.Replies.Dequeue());
                    received += Hex.Of(_tls?.Open(down) ?? down);
                }
            }

            _rig.Network.GatewayProcessor.Wake();
            return received;
        }
    }
}
