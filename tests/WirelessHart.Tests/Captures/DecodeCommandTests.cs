using System.Text.Json.Nodes;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Captures;

[TestClass]
public class DecodeCommandTests
{
    private static readonly string[] Keys =
    [
        "c1f7515ea26b1b46300eb41f80a65355", "98bcf797c5753332ef33fc56aa101697", "ede901806921a547f4477ef5824c5379",
        "9e0f8b34c71190aec16fa6a6f7cabe8d", "74206cbc3e322bcedd2f950f45c794ec", "ad008339b7bd8660869df8ac46daedc1",
    ];

    [TestMethod]
    public void JsonHasOneLineForEachFrame()
    {
        WhartRun run = Decode("--json");
        JsonNode frame = JsonNode.Parse(run.Lines[587])!;
        string[] fields = ["frame", "asn", "type", "source", "destination", "authentic"];

        Assert.AreEqual((0, 2774), (run.Code, run.Lines.Length));
        Assert.AreEqual("588 18093 data 0001 0002 true", string.Join(' ', fields.Select(field => frame[field])));
        Assert.AreEqual((799, 33), ((int)frame["commands"]![0]!["number"]!, (int)frame["commands"]![0]!["code"]!));
    }

    [TestMethod]
    public void TextNamesCommandsFieldsAndCodesAndSumsUpTheJoins()
    {
        WhartRun run = Decode();

        Assert.Contains("967 Add Link: superframe 1, slot 145, offset 1, neighbor 0001, options Receive", run.Output);
        Assert.Contains("799 Request Timetable [33 delayed response initiated]", run.Output);
        Assert.Contains("2774 frames: 2774 authentic, 0 failed", run.Error);
        Assert.Contains("00170d0000322577 joined as 0005, and has a session with the gateway", run.Error);
    }

    [TestMethod]
    public void KeysArePrintedOnlyOnRequest()
    {
        string plain = $"{Decode()}{Decode("--json")}", asked = Decode("--show-keys").Output;

        Assert.IsFalse(Keys.Append(CaptureFile.JoinKeyHex).Any(key => plain.Contains(key[..8])));
        Assert.IsTrue(Keys.All(asked.Contains));
    }

    [TestMethod]
    public void FiltersKeepOneDevicesPacketsUnderBothItsAddresses()
    {
        List<JsonNode> packets =
        [
            .. Decode("--json", "--brief", "--device", "00-17-0D-00-00-32-25-77").Lines
                .Select(line => JsonNode.Parse(line)!["packet"]!),
        ];

        CollectionAssert.AreEquivalent(
            new[] { "00170d0000322577", "0005", "f980" },
            packets.Select(packet => $"{packet["source"]}").Distinct().ToList());
    }

    [TestMethod]
    public void TheSummaryKeepsToTheChosenDevice()
    {
        WhartRun run = Decode("--json", "--device", "0002");

        Assert.StartsWith($"{run.Lines.Length} frames", run.Error);
        Assert.Contains("00170d000032d368 joined as 0002", run.Error);
        Assert.DoesNotContain("00170d0000322577", run.Error);
    }

    [TestMethod]
    public void HelpIsAlsoACommand()
    {
        Assert.AreEqual(WhartRun.Of("--help"), WhartRun.Of("help"));
        Assert.Contains("--session-key", WhartRun.Of("help", "decode").Output);
    }

    [TestMethod]
    public void AWrongKeyIsNamedAsTheCause()
    {
        WhartRun run = WhartRun.Of("decode", CaptureFile.RealPath, "--join-key", new string('0', 32));

        Assert.Contains("FAILED: wrong join key", run.Output);
        Assert.Contains("00170d000032d368 asked to join with another join key", run.Error);
    }

    [TestMethod]
    public void ACutOffFileIsDecodedAsFarAsItGoes()
    {
        WhartRun run = WhartRun.OnFile("decode", new CaptureFile().Write(new Conversation().Frames)[..^1], "--json");

        Assert.HasCount(1, run.Lines);
        run.AssertBadInput("cut off after frame 1");
    }

    [TestMethod]
    public void AMissingOrForeignFileGetsOneLine()
    {
        WhartRun.Of("decode", Path.Combine(Repository.Root, "none.pcap")).AssertBadInput("does not exist");
        WhartRun.Of("decode", Repository.Root).AssertBadInput("is a folder");
        WhartRun.Of("decode", Path.Combine(Repository.Root, "LICENSE")).AssertBadInput("not a capture");
    }

    private static WhartRun Decode(params string[] options) =>
        WhartRun.Of(["decode", CaptureFile.RealPath, "--join-key", CaptureFile.JoinKeyHex, .. options]);
}
