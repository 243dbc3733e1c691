using System.Text;
using System.Text.Json;
using MQTTnet;
using MQTTnet.Formatter;
using WirelessHart.Cli.Mqtt;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Tests.Support;
using static WirelessHart.Tests.Hosts.GatewayRig;

namespace WirelessHart.Tests.Hosts;

[TestClass]
public sealed class MqttTests
{
    private static readonly Topics Whart = new("whart");

    [TestMethod]
    public async Task ServePublishesOverTlsWithALogin()
    {
        using var broker = new Mosquitto();
        using Tool subscriber = broker.Subscribe("site/north/+/reading", "-C", "1");
        await WhartServer.VisitAsync(
            Serve(broker, $"127.0.0.1:{broker.TlsPort}/site/north", "broker.pem", "login"),
            _ => Task.Run(() => Assert.MatchesRegex(
                """^site/north/mote-1/reading \{"time":"20.*Z","tag":"mote-1","id":"e0ff000001","command":9,.*"°C",""",
                subscriber.ReadLine())));

        using Tool latecomer = broker.Subscribe("site/#", "-C", "2");
        string[] retained = [.. new[] { latecomer.ReadLine()!, latecomer.ReadLine()! }.Order()];
        Assert.MatchesRegex("""^site/north/mote-1/state .*"state":"operational"}$""", retained[0]);
        Assert.AreEqual("site/north/status offline", retained[1]);

        // The next run has no such mote, and must not leave it standing as operational.
        using Tool watcher = broker.Subscribe("site/north/mote-1/state", "-C", "2");
        Assert.AreEqual(retained[0], watcher.ReadLine());
        await WhartServer.VisitAsync(
            Serve(broker, $"127.0.0.1:{broker.TlsPort}/site/north", "broker.pem", "login", motes: 0),
            _ => Task.Run(() => Assert.EndsWith("\"state\":\"lost\"}", watcher.ReadLine())));
        Assert.IsNull(MqttFeed.Outdate(Encoding.UTF8.GetBytes(retained[0].Split(' ', 2)[1]), gatewayId: 1));
    }

    [TestMethod]
    public async Task AWrongCertificateNameOrPasswordIsToldAndStopsNothing()
    {
        using var broker = new Mosquitto();
        File.WriteAllText(broker.PathOf("wrong"), $"{Mosquitto.User}\nguesswork\n");
        foreach ((string host, string authority, string login, string cause) in new[]
        {
            ("127.0.0.1", "other.pem", "login", "certificate"), ("localhost", "broker.pem", "login", "certificate"),
            ("127.0.0.1", "broker.pem", "wrong", "Check --mqtt-login"),
        })
        {
            using var stop = new CancellationTokenSource();
            using StringWriter text = new();
            TextWriter log = TextWriter.Synchronized(text);
            string Log()
            {
                lock (log)
                {
                    return $"{text}";
                }
            }

            Task<int> run = Cli.Whart.RunAsync(
                Serve(broker, $"{host}:{broker.TlsPort}", authority, login), TextWriter.Null, log, stop.Token);
            SocketClient.Until(() => Log().Contains("MQTT broker") || run.IsCompleted);
            await stop.CancelAsync();
            Assert.AreEqual(0, await run, Log());
            Assert.Contains(cause, Log());
            Assert.DoesNotContain("guesswork", Log());
        }
    }

    [TestMethod]
    public void ABrokerThatIsAwayForTenMinutesCostsNoReading()
    {
        using var broker = new Mosquitto();
        string[] session = ["-c", "-i", "historian"];
        using (Tool first = broker.Subscribe("whart/+/reading", [.. session, "-E"]))
        {
            first.Process.WaitForExit();
        }

        GatewayRig rig = Formed(2);
        int published = 0;
        rig.Host.Devices.Published += (_, _, _) => published++;
        using (var sender = new MqttSender(
            new MqttClientOptionsBuilder().WithProtocolVersion(MqttProtocolVersion.V311)
                .WithTcpServer("127.0.0.1", broker.Port).WithCredentials(Mosquitto.User, Mosquitto.Password),
            Whart, _ => null, TextWriter.Null))
        {
            _ = new MqttFeed(rig.Host, rig.Network.Gateway.Events, Whart, sender.Send);
            rig.Run(30);
            SocketClient.Until(() => sender.Waiting == 0);
            broker.Stop();
            rig.Run(600);
            Assert.IsGreaterThanOrEqualTo(148, sender.Waiting);
            broker.Start();
            SocketClient.Until(() => sender.Waiting == 0);
        }

        // Variable 3 numbers a mote's readings.
        using Tool historian = broker.Subscribe("whart/+/reading", session);
        JsonElement[] readings =
            [.. Enumerable.Range(0, published).Select(_ => JsonElement.Parse(historian.ReadLine()!.Split(' ', 2)[1]))];
        foreach (IGrouping<string, JsonElement> mote in readings.GroupBy(reading => $"{reading.GetProperty("tag")}"))
        {
            int[] numbers =
                [.. mote.Select(reading => reading.GetProperty("values")[1].GetProperty("value").GetInt32())];
            CollectionAssert.AreEquivalent(Enumerable.Range(numbers.Min(), numbers.Length).ToArray(), numbers);
        }
    }

    [TestMethod]
    public void ATagStaysOneLevelOfItsTopicAndItsStateFollowsIt()
    {
        GatewayRig rig = Formed(2);
        List<Letter> letters = [];
        _ = new MqttFeed(rig.Host, rig.Network.Gateway.Events, Whart, letters.Add);
        string Retained() => string.Join(' ', letters.Where(letter => letter.IsRetained).GroupBy(letter => letter.Topic)
            .Select(topic => topic.Last()).Where(letter => letter.Content.Length > 0)
            .Select(letter => $"{letter.Topic}={JsonElement.Parse(letter.Content).GetProperty("state")}")
            .Order(StringComparer.Ordinal));

        rig.Client.Ask(First, 22, Hex.Tag("$a/+/#%\n\u0085ü"));
        Assert.AreEqual(
            "whart/%24a%2F%2B%2F%23%25%0A%C2%85ü/state=operational whart/mote-2/state=operational", Retained());
        rig.Client.Ask(First, 22, Hex.Tag("mote-2"));
        Assert.AreEqual("whart/e0ff000001/state=operational whart/e0ff000002/state=operational", Retained());
        rig.Client.Ask(First, 22, Hex.Tag(""));
        rig.Network.Nodes[1].PowerOff();
        rig.RunUntil(() => rig.Record(Second).State == DeviceState.Lost);
        Assert.AreEqual("whart/e0ff000001/state=operational whart/mote-2/state=lost", Retained());

        string Last(string kind) =>
            Encoding.UTF8.GetString(letters.Last(letter => letter.Topic == $"whart/e0ff000001/{kind}").Content);
        rig.Network.Gateway.Events.OnPublishedRaw(rig.Record(First), new RawPayload("hi"u8.ToArray(), 0));
        Assert.EndsWith("\"data\":\"6869\",\"text\":\"hi\"}", Last("raw"));
        rig.Client.Ask(First, 118, "00 02");
        rig.Client.Ask(First, 19, "000001");
        rig.Run(60);
        Assert.Contains("\"command\":119", Last("event"));
        rig.Network.Gateway.Events.OnAlarm(rig.Record(First), 788, 3);
        Assert.EndsWith("\"command\":788,\"name\":\"Alarm: Path Failed\",\"subject\":\"0003\"}", Last("event"));
    }

    [TestMethod]
    public void AFullOutboxLosesItsOldest()
    {
        Letter[] letters = [.. Enumerable.Range(0, 5).Select(index => new Letter($"{index}", new byte[100]))];
        var outbox = new Outbox(3 * letters[0].Size);
        Array.ForEach(letters, outbox.Add);
        outbox.Remove(letters[0]);
        Assert.AreEqual((2, "234"), (outbox.Lost, string.Concat(outbox.Peek(9).Select(letter => letter.Topic))));
        outbox.Remove(letters[2]);
        outbox.Add(letters[0]);
        Assert.AreEqual((2, 3), (outbox.Lost, outbox.Count));
    }

    [TestMethod]
    [DataRow("--mqtt mqtt://user:secret@127.0.0.1", "--mqtt-login")]
    [DataRow("--mqtt http://127.0.0.1", "needs a broker")]
    [DataRow("--mqtt 1883", "needs a broker")]
    [DataRow("--mqtt mqtt://127.0.0.1/a/+", "without +")]
    [DataRow("--mqtt mqtt://127.0.0.1/a/#", "without +")]
    [DataRow("--mqtt mqtt://127.0.0.1 --mqtt-ca x", "mqtts://")]
    [DataRow("--mqtt mqtt://127.0.0.1 --mqtt-login user:secret", "name of a file")]
    [DataRow("--mqtt-login x", "needs --mqtt")]
    public void BadOptionsAreRefusedWithoutShowingAPassword(string words, string cause)
    {
        WhartRun run = WhartRun.Of(["serve", "--motes", "0", .. words.Split(' ')]);
        run.AssertBadInput(cause);
        Assert.DoesNotContain("secret", run.Error);
    }

    private static string[] Serve(Mosquitto broker, string address, string authority, string login, int motes = 1) =>
    [
        "serve", "--motes", $"{motes}", "--speed", "100", "--mqtt", $"mqtts://{address}", "--mqtt-ca",
        broker.PathOf(authority), "--mqtt-login", broker.PathOf(login),
    ];
}
