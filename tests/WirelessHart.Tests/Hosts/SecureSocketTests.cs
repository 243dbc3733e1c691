using System.Text;
using Org.BouncyCastle.Tls;
using WirelessHart.Gateway.HartIp;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Hosts;

/// <summary>HART-IP version 2 on loopback sockets, and the files that hold its keys.</summary>
[TestClass]
public sealed class SecureSocketTests : IDisposable
{
    private const string Key = "000102030405060708090a0b0c0d0e0f";
    private const string WrongKey = "ff0102030405060708090a0b0c0d0e0f";
    private const string Initiate = "020000000001000d01000927c0";
    private const string KeepAlive = "0200020000020008";

    private static readonly HostKey Engineer = new("engineer", Hex.Bytes(Key));

    private readonly string _file = Path.GetTempFileName();

    public SecureSocketTests() => File.WriteAllText(_file, $"engineer:{Key}\n");

    public void Dispose() => File.Delete(_file);

    [TestMethod]
    public Task OpenSslGetsASessionOnlyWithTheKey() => Serve(port =>
    {
        string Talk(string protocol, string key, string suite)
        {
            using var openSsl = new Tool(
                "openssl", "s_client", protocol, "-quiet", "-connect", $"127.0.0.1:{port}", "-cipher", suite,
                "-psk_identity", "engineer", "-psk", key);
            openSsl.Process.StandardInput.BaseStream.Write(Hex.Bytes(Initiate));
            openSsl.Process.StandardInput.BaseStream.Flush();
            var reply = new byte[13];
            return Hex.Of(reply.AsSpan(0, openSsl.Process.StandardOutput.BaseStream.ReadAtLeast(reply, 13, false)));
        }

        foreach (string suite in (string[])["PSK-AES128-GCM-SHA256", "PSK-AES128-CCM", "PSK-AES128-CBC-SHA256"])
        {
            Talk("-tls1_2", Key, suite).AssertIs("0201" + Initiate[4..]);
            Talk("-dtls1_2", Key, suite).AssertIs("0201" + Initiate[4..]);
        }

        Talk("-no_ssl3", Key, "DEFAULT").AssertIs("0201" + Initiate[4..]);
        Talk("-tls1_2", WrongKey, "PSK").AssertIs("");
    });

    [TestMethod]
    public Task TheHostCommandSpeaksVersion2OnTcpAndUdp() => Serve(port =>
    {
        WhartRun List(params string[] options) => WhartRun.Of(["host", $"127.0.0.1:{port}", "list", .. options]);

        Assert.Contains("whart-gateway", List("--keys", _file).Output);
        Assert.Contains("whart-gateway", List("--keys", _file, "--udp").Output);
        Assert.Contains("Give --keys", List().Error);
        Assert.Contains("Give --keys", List("--udp").Error);
        File.WriteAllText(_file, $"engineer:{WrongKey}\nother:{Key}");
        List("--keys", _file).AssertBadInput("--identity: engineer, other");
        Assert.Contains("handshake failed", List("--keys", _file, "--identity", "other").Error);
        Assert.Contains(
            "handshake failed", List("--keys", _file, "--identity", "engineer", "--udp", "--timeout", "0.5").Error);
    });

    [TestMethod]
    public Task ADtlsSessionOutlastsHalfOpenHandshakesAndForgedDatagrams() => Serve(port =>
    {
        using SocketClient member = new(port, stream: false, initiate: false);
        member.Exchange(Initiate);
        DtlsTransport dtls = Handshake(member, flights: int.MaxValue)!;
        string Ask(string message)
        {
            var reply = new byte[1500];
            dtls.Send(Hex.Bytes(message));
            return Hex.Of(reply.AsSpan(0, Math.Max(0, dtls.Receive(reply, 30_000))));
        }

        // Each returns its cookie and then falls silent. Those that must make way are recorded as refused.
        List<SocketClient> silent = [.. Enumerable.Range(0, 20).Select(_ => new SocketClient(port, false, false))];
        silent.ForEach(client => Handshake(client, flights: 2));
        SocketClient.Until(() => Ask("02000500 0002 000a 0104")[6..8] == "00", seconds: 8);

        member.Send("02000100 0003 0008");
        member.Send("15fefd 0000 000000000009 0002 0228");
        member.Send("16fefe 0000 000000000009 0020" + new string('5', 64));
        member.Send("17fefe 0001 000000000400 0020" + new string('5', 64));
        var random = new Random(1);
        for (int length = 0; length < 100; length++)
        {
            string junk = Hex.Of(random.GetItems<byte>([0, 1, 2, 20, 255], length));
            foreach (int epoch in (int[])[0, 1, 2])
            {
                member.Send($"{20 + (length % 4):x2}fefd {epoch:x4} {1000 + length:x12} {length:x4} {junk}");
            }

            Ask(KeepAlive).AssertIs("02010200 0002 0008");
        }

        silent.ForEach(client => client.Dispose());
    });

    [TestMethod]
    [DataRow("engineer " + Key, "line 1: a line needs a name")]
    [DataRow("# none\n\n", "holds no key")]
    [DataRow("a:" + Key + "\nb:0001020304", "line 2: a key needs 32 to 128 hex digits")]
    [DataRow("a:" + Key + " readonly", "only 'read-only' may follow")]
    [DataRow("a:" + Key + "\na:" + WrongKey, "has a key already")]
    public void AKeyFileWithAMistakeIsRefusedWithoutShowingAKey(string content, string complaint)
    {
        File.WriteAllText(_file, content);
        WhartRun run = WhartRun.Of("host", "127.0.0.1:1", "--keys", _file, "list");
        run.AssertBadInput(complaint);
        Assert.DoesNotContain("0102", run.Error.Replace(_file, ""));
    }

    [TestMethod]
    public void AKeyFileIsReadAsPeopleSaveItAndAKeyIsNotAFile()
    {
        string content = $"# Keys\r\n Leitwarte Süd : 0x{Key.ToUpperInvariant()}\tRead-Only # the historian\r\n";
        File.WriteAllText(_file, content, Encoding.Unicode);
        HostKey key = Cli.Host.KeyFile.Read(new System.CommandLine.Option<string>("--keys"), _file, TextWriter.Null)[0];
        Assert.AreEqual(("Leitwarte Süd", Key, true), (key.Identity, Hex.Of(key.Secret), key.IsReadOnly));
        WhartRun run = WhartRun.Of("serve", "--motes", "0", "--hart-ip", "0", "--hart-ip-keys", $"engineer:{Key}");
        run.AssertBadInput("needs the name of a file");
        Assert.DoesNotContain(Key, run.Error);
        WhartRun.Of("serve", "--hart-ip-keys", _file).AssertBadInput("needs --hart-ip");
    }

    // Returns null once so many flights have been sent and answered.
    private static DtlsTransport? Handshake(SocketClient client, int flights)
    {
        byte[] Receive(int _) => Hex.Bytes(client.Receive()) is var datagram && flights > 0
            ? datagram
            : throw new IOException("The client falls silent.");

        try
        {
            return new DtlsClientProtocol().Connect(
                new PskTls.Client(Engineer, datagrams: true, patienceMilliseconds: 60_000),
                new Datagrams(datagram => _ = flights-- > 0 ? client.Socket.Send(datagram) : 0, Receive));
        }
        catch (IOException)
        {
            return null;
        }
    }

    private Task Serve(Action<int> visit) =>
        SocketClient.Visit(["serve", "--motes", "0", "--hart-ip", "0", "--hart-ip-keys", _file], visit);
}
