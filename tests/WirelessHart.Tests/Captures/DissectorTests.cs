using System.Text;
using System.Text.Json.Nodes;
using CsCheck;
using WirelessHart.Captures.Decoding;
using WirelessHart.Captures.Files;
using WirelessHart.Captures.Printing;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Tests.Support;
using static WirelessHart.Tests.Captures.Conversation;

namespace WirelessHart.Tests.Captures;

[TestClass]
public class DissectorTests
{
    private static readonly byte[] ReadIdentity = [0x81, 0, 0, .. Command(0, [])];

    [TestMethod]
    public void TheRealCaptureGivesWhatAnotherDecoderFound()
    {
        List<Dissection> frames = Dissect(CaptureFile.Real());
        JsonNode[] vectors =
        [
            .. JsonNode.Parse(File.ReadAllText(Repository.Vector("air-frames.json")))!["frames"]!.AsArray()
                .OfType<JsonNode>().Where(vector => (string?)vector["capture"] == "two-motes"),
        ];

        Assert.IsTrue(frames.All(frame => frame is { Authentic: true, Packet: null or { Authentic: true } }));
        Assert.IsGreaterThan(150, vectors.Length);
        foreach (JsonNode vector in vectors)
        {
            Dissection frame = frames[(int)vector["frame"]! - 1];
            Assert.AreEqual((long)vector["asn"]!, frame.Asn);
            Assert.AreEqual((string?)vector["type"], FrameText.Name(frame.Header!.Type));
            Assert.AreEqual((string?)vector["npdu"]?["plaintext"], Hex(frame.Packet?.Transport));
            if (vector["transport"]?["commands"] is JsonArray commands)
            {
                CollectionAssert.AreEqual(
                    commands.Select(one => ((int)one!["number"]!, (int?)one["responseCode"], (string?)one["data"]))
                        .ToList(),
                    frame.Packet!.Commands.ConvertAll(one => (one.Number, one.Code, Hex(one.Data))));
            }
        }
    }

    [TestMethod]
    public void AsnsAreFoundWhateverTheStampsAreWorth()
    {
        List<CapturedFrame> real = CaptureFile.Real();
        List<long?> asns = Dissect(real).ConvertAll(frame => frame.Asn);
        Func<long, long>[] clocks =
            [time => time - 1_730_000_000_000_000, time => time / Time.Second * Time.Second, _ => 0];

        foreach (Func<long, long> clock in clocks)
        {
            List<Dissection> frames = Dissect(real.Select(frame => frame with { Time = clock(frame.Time) }));
            CollectionAssert.AreEqual(asns, frames.ConvertAll(frame => frame.Asn));
        }
    }

    [TestMethod]
    public void FramesBeforeTheFirstAdvertisementGetTheirAsnFromIt()
    {
        Dissection joinRequest = Dissect(CaptureFile.Real().Skip(254))[0];

        Assert.AreEqual((13878, true), (joinRequest.Asn, joinRequest.Packet!.Authentic));
    }

    [TestMethod]
    public void WithoutTheKeyFramesAreUncheckedAndNotFailed()
    {
        List<Dissection> frames = [.. new Dissector(null).Dissect(CaptureFile.Real())];

        Assert.IsTrue(frames.All(frame => frame.Authentic == (frame.Header!.UsesNetworkKey ? null : true)));
        Assert.IsTrue(
            frames.All(frame => frame is { Failed: false, Asn: not null, Packet: null or { Transport: null } }));
    }

    [TestMethod]
    public void ChangesOfKeysAndNicknameAreFollowed()
    {
        var talk = new Conversation();
        byte[] changes = [0x81, 0, 0, .. Command(961, Key(3)), .. WriteSession(Key(4)), .. Command(962, [0, 9])];
        talk.Packet(Address.Manager, Joined, 1, changes, Key(2));
        talk.Packet(Joined, Address.Manager, 0, ReadIdentity, Key(2));
        talk.NetworkKey = Key(3);
        talk.Packet(Address.Manager, new Address(9), 2, [0x82, 0, 0, .. Command(768, Key(5))], Key(4));
        talk.Packet(Address.Manager, new Address(LongAddress, IsLong: true), 6, ReadIdentity, Key(5));

        Assert.IsTrue(talk.Dissect().Skip(1).All(frame => frame is { Authentic: true, Packet.Authentic: true }));
    }

    [TestMethod]
    public void ACounterIsFoundAfterMissedPacketsAndAfterARejoin()
    {
        var talk = new Conversation();
        long[] counters = [0, 255, 256, 3000, 2990, 6000, 11_000, 400_000, 400_001, 1];
        Array.ForEach(counters, counter => talk.Packet(Joined, Address.Manager, counter, ReadIdentity, Key(2)));

        CollectionAssert.AreEqual(
            counters, talk.Dissect().Skip(2).Select(frame => frame.Packet!.Header.Counter).ToList());
    }

    [TestMethod]
    public void EachFailureIsToldFromTheOthers()
    {
        var talk = new Conversation();
        List<CapturedFrame> frames = talk.Frames;
        List<string> expected = [];

        talk.Packet(Joined, Address.Manager, 0, ReadIdentity, Key(9));
        talk.Packet(Joined, Address.Gateway, 0, ReadIdentity, Key(9));
        talk.Packet(Address.Manager, new Address(LongAddress, IsLong: true), 6, ReadIdentity, Key(9));
        expected.AddRange("wrong network MIC", "no session key", "wrong join key");
        talk.Packet(Joined, Address.Manager, 0, [0x40, 0, 0, 0, 1, 9, 0], Key(2));
        talk.Packet(Joined, Address.Manager, 1, [0x40], Key(2));
        talk.Frame(FrameType.Data, [0, 1, 2]);
        talk.Frame(FrameType.Ack, [0]);
        expected.AddRange("byte count reaches past", "transport header", "network header", "ACK is too short");
        talk.NetworkKey = Key(9);
        talk.Frame(FrameType.KeepAlive, []);
        frames.Add(frames[^1] with { CrcOk = false });
        frames.Add(frames[^2] with { Asn = 5 });
        frames.Add(frames[^1] with { Bytes = [0x02, 0x00, 0x11] });
        expected.AddRange("wrong link MIC", "bad CRC", "wrong sequence number", "not a WirelessHART frame");

        Assert.HasCount(2 + expected.Count, frames);
        foreach ((string reason, Dissection frame) in expected.Zip(talk.Dissect().Skip(2)))
        {
            Assert.Contains(reason, frame.Problem ?? "");
        }
    }

    [TestMethod]
    public void AFrameWhoseCrcTheSnifferReplacedStillPassesByItsMic()
    {
        List<Dissection> frames = Dissect(new Conversation().Frames.Select(frame => frame with { CrcOk = false }));

        Assert.IsTrue(frames.All(frame => frame is { Authentic: true, Problem: null }));
    }

    [TestMethod]
    public void KeysAreHiddenWhereverTheyStand()
    {
        byte[] secret = Key(12);
        byte[][] commands =
        [
            Command(768, secret), Command(961, secret[..12]), WriteSession(secret), Command(848, [0, .. secret]),
            .. new[] { 823, 849, 850 }.Select(number => Command(number, [.. new byte[6], .. secret])),
            Command(77, [0, 0, 5, 0x82, 1, 2, 3, 4, 5, 31, 18, 0x03, 0x00, .. secret]), Command(64600, [9, .. Key(1)]),
            Command(961, secret)[..^1], [0xFC, 0x12, .. Key(1)],
        ];
        foreach (byte[] command in commands)
        {
            // Nothing is learnt from a mote's request, so the key is found by its place alone.
            var talk = new Conversation();
            talk.Packet(Joined, Address.Manager, 0, [0x81, 0, 0, .. command], Key(2));
            string shown = Show(talk);

            Assert.Contains("(hidden)", shown);
            Assert.DoesNotContain(Hex(secret[..4])!, shown);
            Assert.DoesNotContain(Hex(Key(1)[..4])!, shown);
        }
    }

    [TestMethod]
    public void APayloadThatIsNoListOfCommandsIsShownAsBytes()
    {
        foreach (string payload in new[] { "00000167672a", "fc1201ff", "000000672a09ff" })
        {
            var talk = new Conversation();
            talk.Packet(Joined, Address.Manager, 0, [0x40, 0, 0, .. Convert.FromHexString(payload)], Key(2));
            string shown = Show(talk);

            Assert.Contains($"  {payload}\n", shown);
            Assert.Contains($"\"payload\":\"{payload}\"", shown);
            Assert.Contains("\"commands\":[]", shown);
        }
    }

    [TestMethod]
    public void ATagCannotSteerTheTerminal()
    {
        var talk = new Conversation();
        byte[] tag = Encoding.Latin1.GetBytes("\e[2J\nTT-1".PadRight(32, '\0'));
        talk.Packet(Joined, Address.Manager, 0, [0x40, 0, 0, .. Command(20, [0, .. tag])], Key(2));

        Assert.Contains(@"tag '\u001B[2J\u000ATT-1'", Show(talk));
    }

    [TestMethod]
    public void AnyDataOfAnyCommandCanBeShown()
    {
        Gen<int> numbers = Gen.OneOf(Gen.Int[0, 31], Gen.Int[768, 813], Gen.Int[960, 979]);
        Gen.Select(numbers, Gen.Byte, Gen.Byte.Array[0, 80]).Holds(
            input =>
            {
                var talk = new Conversation();
                byte[] tpdu = [input.Item2, 0, 0, .. Command(input.Item1, input.Item3)];
                talk.Packet(Address.Manager, Joined, 1, tpdu, Key(2));
                Assert.Contains($"{input.Item1} {CommandNames.Of(input.Item1)}", Show(talk));
            },
            cases: 2000);
    }

    private static List<Dissection> Dissect(IEnumerable<CapturedFrame> frames) =>
        [.. new Dissector(CaptureFile.JoinKey).Dissect(frames)];

    private static string? Hex(byte[]? bytes) => bytes == null ? null : Convert.ToHexStringLower(bytes);

    // The last frame, as text and as JSON.
    private static string Show(Conversation talk)
    {
        var dissector = new Dissector(CaptureFile.JoinKey);
        Dissection last = dissector.Dissect(talk.Frames).Last();
        return string.Join('\n', [.. new FrameText(Secrets).Lines(last), new FrameJson(Secrets).Line(last)]);

        bool[] Secrets(Dissection frame, HartCommand command) => KeyFields.Find(command, dissector.KeysOf(0));
    }
}
