using System.Text;
using System.Text.Json.Nodes;
using WirelessHart.Captures.Files;
using WirelessHart.Protocol.Air;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Simulation;

[TestClass]
public sealed class SimCommandTests : IDisposable
{
    private const string Key = "00112233445566778899AABBCCDDEEFF";

    private readonly string _pcap = Path.GetTempFileName();

    public void Dispose() => File.Delete(_pcap);

    [TestMethod]
    public void TenMotesFormANetworkAndLoseNothing()
    {
        JsonObject report = Sim("--motes 10 --seconds 1200");
        Assert.AreEqual(
            "motes operational formationSeconds maxHops linkSuccess published delivered lost inFlight "
            + "latencyP95Seconds medianRadioDutyCycle simulatedSeconds expected verdict devices findings runs",
            string.Join(' ', report.Select(field => field.Key)));
        Assert.AreEqual(
            (10, 0, 1200), ((int)report["operational"]!, (int)report["lost"]!, (int)report["simulatedSeconds"]!));
        Assert.AreEqual((int)report["published"]!, (int)report["delivered"]! + (int)report["inFlight"]!);
        Assert.IsInRange(
            10 * (1140 - (double)report["formationSeconds"]!) / 8, 10 * 1200 / 8, (double)report["published"]!);
        Assert.IsInRange(0.6, 0.86, (double)report["linkSuccess"]!);
    }

    [TestMethod]
    public void ASeedAlwaysGivesTheSameRun()
    {
        (string Report, string Air) Run(int seed) =>
            ($"{Sim($"--seconds 200 --seed {seed}", "--pcap", _pcap)}", Convert.ToHexString(File.ReadAllBytes(_pcap)));

        (string Report, string Air) first = Run(7);
        Assert.IsTrue(first == Run(7));
        Assert.IsFalse(first.Air == Run(8).Air);
        Assert.AreEqual(first.Report, $"{Sim("--seconds 200 --seed 7")}", "Recording must not change the run.");
    }

    [TestMethod]
    public void TheCaptureHasEachFramesChannelSlotAndStart()
    {
        Sim("--motes 3 --seconds 120 --network-id 77", "--pcap", _pcap);
        List<CapturedFrame> frames = [.. CaptureReader.Read(_pcap)];
        Assert.HasCount(15, frames.DistinctBy(frame => frame.Channel));
        var header = new Dlpdu();
        foreach ((CapturedFrame before, CapturedFrame frame) in frames.Zip(frames.Skip(1)))
        {
            Assert.IsTrue(frame.CrcOk && frame.Rss < 0 && header.Parse(frame.Bytes, frame.Bytes.Length));
            Assert.AreEqual((77, frame.Asn & 0xFF), (header.NetworkId, header.Sequence));
            Assert.AreEqual(frame.Time - before.Time, (frame.Asn - before.Asn)!.Value * 10_000, 6000);
        }

        // An ACK starts 1 ms after the end of a frame, which shows that the stamps are those of the starts.
        int ack = frames.FindIndex(
            frame => header.Parse(frame.Bytes, frame.Bytes.Length) && header.Type == FrameType.Ack);
        Assert.IsTrue(frames[..ack].Exists(frame =>
            Math.Abs(frames[ack].Time - frame.Time - (32 * (6 + frame.Bytes.Length + 2)) - 1000) <= 2));
    }

    [TestMethod]
    public void KillSwitchesOffTheRelayAndItsChildGoesOnCounting()
    {
        byte[] chain = Encoding.UTF8.GetBytes("""
            access-point = [{ name = "ap" }]
            mote = [{ name = "leaf" }, { name = "relay" }, { name = "other" }]
            link = [{ between = ["ap", "relay"] }, { between = ["relay", "leaf"] }, { between = ["ap", "other"] }]
            """);
        WhartRun run = WhartRun.OnFile(
            "sim", chain, "--seconds", "1000", "--period", "10", "--kill", "1@400", "--json", "--trace");
        JsonNode report = JsonNode.Parse(run.Output)!;
        Assert.Contains("MoteOff begins relay", run.Error);
        Assert.AreEqual(1, (int)report["operational"]!);
        Assert.AreEqual(60, (int)report["lost"]! + (int)report["inFlight"]!, 2);
    }

    [TestMethod]
    [DataRow("tank-farm.toml", 8)]
    [DataRow("pipeline.toml", 5)]
    [DataRow("bad-day.toml", 38)]
    public void TheExamplesOutliveTheirFaults(string name, int operational) =>
        Assert.AreEqual(operational, (int)Sim("", ScenarioFileTests.Example(name))["operational"]!);

    [TestMethod]
    [DataRow("0x00112233445566778899aabbccddeeff")]
    [DataRow("00:11:22:33:44:55:66:77:88:99:AA:BB:CC:DD:EE:FF")]
    [DataRow("00 11 22 33 44 55 66 77 88 99 aa bb cc dd ee ff")]
    [DataRow("0x00,0x11,0x22,0x33, 0x44,0x55,0x66,0x77, 0x88,0x99,0xAA,0xBB, 0xCC,0xDD,0xEE,0xFF")]
    public void AKeyMayBeWrittenInAnyUsualWayWithOrWithoutQuotes(string key)
    {
        byte[] Air(params string[] words)
        {
            Assert.AreEqual(
                1, (int)Sim("--motes 1 --seconds 120", ["--join-key", .. words, "--pcap", _pcap])["operational"]!);
            return File.ReadAllBytes(_pcap);
        }

        CollectionAssert.AreEqual(Air(Key), Air(key));
        CollectionAssert.AreEqual(Air(Key), Air(key.Split(' ')));
        CollectionAssert.AreNotEqual(Air(Key), Air(new string('0', 32)));
    }

    [TestMethod]
    [DataRow("simulate", "no command 'simulate'. Choose from demo, sim, serve")]
    [DataRow("sim --mote 3", "no option '--mote'")]
    [DataRow("sim --motes", "--motes")]
    [DataRow("sim --motes many", "--motes needs a whole number from 0 to 2000, not 'many'")]
    [DataRow("sim --motes 2001", "from 0 to 2000")]
    [DataRow("sim --access-points 0", "--access-points needs a whole number from 1 to 32")]
    [DataRow("sim --period 1,5", "--period needs a number from 0.25 to 3600")]
    [DataRow("sim --seconds -1", "--seconds needs a number")]
    [DataRow("sim --seconds NaN", "--seconds needs a number")]
    [DataRow("sim --network-id 65535", "from 0 to 65534")]
    [DataRow("sim --kill 5", "such as 5@1800")]
    [DataRow("sim --kill 11@5", "only 10")]
    [DataRow("sim --kill 1@5000", "Raise --seconds")]
    [DataRow("sim --join-key " + Key + "0", "32 hex digits, but has 33")]
    [DataRow("sim --join-key " + Key + "Z", "only 0-9 and A-F")]
    [DataRow("sim --joinkey=" + Key, "no option '--joinkey'")]
    [DataRow("sim --joinkey " + Key, "no option '--joinkey'")]
    [DataRow("sim absent.toml", "There is no file absent.toml")]
    [DataRow("sim line\nbreak.toml", "line\\u000Abreak.toml")]
    [DataRow("sim .", "is a folder")]
    [DataRow("sim --pcap absent/air.pcap", "--pcap needs a file that can be written")]
    [DataRow("sim --csv absent/table.csv", "--csv")]
    [DataRow("sim --csv same.out --html same.out", "--html would overwrite same.out")]
    [DataRow("sim --obstruction dense", "--obstruction is one of heavy, medium, clear")]
    [DataRow("sim --seeds 2 --trace", "follow one run")]
    [DataRow("sim --seeds 2 --seed 2147483647", "would pass the last seed")]
    [DataRow("sim --propose-repeaters", "needs a listed position for every device")]
    [DataRow("serve --speed 0", "--speed needs a number")]
    [DataRow("serve --serial absent/mote", "--serial")]
    [DataRow("demo now", "Did not expect 'now'")]
    public void BadInputGetsOneLineAndStatus2(string commandLine, string expected)
    {
        WhartRun run = WhartRun.Of(commandLine.Split(' '));
        run.AssertBadInput(expected);
        Assert.AreEqual("", run.Output);
        Assert.DoesNotContain(Key[..8], run.Error);
    }

    [TestMethod]
    public void TheDemoTakesAReadingFromTheSerialPortToTheGateway()
    {
        WhartRun run = WhartRun.Of("demo");
        Assert.AreEqual((0, ""), (run.Code, run.Error));
        Assert.MatchesRegex(
            "(?s)flare is operational, 3 hops.*Negotiating.*Operational.*reading 3: 21.75.* 0 lost", run.Output);
    }

    private static JsonObject Sim(string options, params string[] more)
    {
        WhartRun run = WhartRun.Of(
            ["sim", "--json", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. more]);
        Assert.AreEqual((0, ""), (run.Code, run.Error));
        JsonObject report = JsonNode.Parse(run.Output)!.AsObject();
        Assert.IsTrue(report.Remove("wallSeconds"));
        return report;
    }
}
