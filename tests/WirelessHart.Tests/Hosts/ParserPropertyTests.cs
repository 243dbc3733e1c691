using CsCheck;
using WirelessHart.Gateway.HartIp;
using WirelessHart.Gateway.Host;
using WirelessHart.Protocol.Commands;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Hosts;

[TestClass]
public sealed class ParserPropertyTests
{
    private static readonly Gen<string> Messages = Gen.Select(Gen.Byte, Gen.Byte.Array[0, 300], Gen.UShort)
        .Select((id, body, sequence) => Hex.Message(id, Hex.Of(body), sequence));

    // Small numbers and real ids get further into a handler than noise does.
    private static readonly Gen<string> Arguments = Gen.OneOf(
        Gen.Byte.Select(value => $"{value:x2}"), Gen.Int[0, 5].Select(value => $"{value:x2}"), Gen.Const("00"),
        OneOf("e0ff000001", "e0ff000002", "f981000101", "0000000000", "ffffffff", "0001"))
        .Array[0, 45].Select(parts => string.Concat(parts));

    [TestMethod]
    public void HoweverAStreamIsCutTheSameMessagesComeOut() =>
        Gen.Select(Messages.Array[1, 8], Gen.Int[1, 400]).Holds(sample =>
        {
            var splitter = new MessageSplitter();
            string[] found =
            [
                .. Hex.Bytes(string.Concat(sample.Item1)).Chunk(sample.Item2)
                    .SelectMany(piece => splitter.Feed(piece)).Select(message => Hex.Of(message.Emit())),
            ];
            CollectionAssert.AreEqual(sample.Item1, found);
        });

    [TestMethod]
    public void ACutOffMessageIsNeverTaken() => Gen.Select(Messages, Gen.Int[1, 8]).Holds(sample =>
    {
        byte[] cut = Hex.Bytes(sample.Item1)[..^sample.Item2];
        Assert.IsNull(HartIpMessage.Parse(cut));
        Assert.IsEmpty(new MessageSplitter().Feed(cut));
    });

    [TestMethod]
    public void OnlyAnImpossibleLengthBreaksAStream() => Gen.OneOf(Gen.Int[0, 1100], Gen.Int[0, 65535]).Holds(length =>
    {
        var splitter = new MessageSplitter();
        splitter.Feed(Hex.Bytes($"010002000001{length:x4}"));
        Assert.AreEqual(length is < 8 or > 1024, splitter.IsBroken);
    });

    [TestMethod]
    public void AFrameReadsBackAndAChangedBitShows() => Gen.Select(
        Gen.Long[0, 0x3F_FFFF_FFFF], Gen.Int[32, 65535], Gen.Byte.Array[1, 250], Gen.Int[0, 7]).Holds(sample =>
        {
            (long id, int number, byte[] data, int bit) = sample;
            byte[] bytes = Hex.Bytes(Hex.Checked(Hex.Frame(id, number, Hex.Of(data))));
            HartFrame frame = HartFrame.Parse(bytes, checkByte: true)!;
            Assert.AreEqual((id, number, Hex.Of(data), false),
                (frame.Target, frame.Number, Hex.Of(frame.Arguments), frame.IsDamaged));
            Assert.IsNull(HartFrame.Parse(bytes.AsSpan(..^1), checkByte: true));
            bytes[^2] ^= (byte)(1 << bit);
            Assert.IsTrue(HartFrame.Parse(bytes, checkByte: true)!.IsDamaged);
        });

    [TestMethod]
    public void NoiseGetsAWellFormedAnswerOrNone()
    {
        var rig = new GatewayRig();
        Gen.Select(OneOf("", "02", "0280", "82", "02804d", "02804d0c000005"), Arguments).Holds(sample =>
        {
            string? reply = rig.Client.Exchange(Hex.Message(3, sample.Item1 + sample.Item2));
            Assert.IsTrue(reply == null || reply.StartsWith("010103", StringComparison.Ordinal), reply);
        }, 3000);
        Assert.AreEqual(0, rig.Ask(0).Code);
    }

    [TestMethod]
    public void EveryCommandAnswersAnyDataAndLeavesASoundState()
    {
        var rig = GatewayRig.Formed(allowKeys: true);
        CommandTable table = rig.Host.Commands.Table;
        int[] numbers = [.. Enumerable.Range(0, table.Count).Select(table.Number).Except([11, 21, 71])];
        Gen.Select(OneOf(numbers), Arguments).Holds(sample =>
        {
            int counter = rig.Host.State.ChangeCounter;
            Answer answer = rig.Ask(sample.Item1, sample.Item2);
            bool carriedOut = HartCode.IsSuccessOrWarning(answer.Code);
            Assert.IsTrue(carriedOut || answer.Data == "", $"{sample}");
            Assert.IsTrue(carriedOut || sample.Item1 == 78 || counter == rig.Host.State.ChangeCounter, $"{sample}");
            Assert.IsTrue(rig.Host.State.IsSound(), $"{sample}");
            rig.Run(0.05);
        }, 8000);
    }

    private static Gen<T> OneOf<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(index => values[index]);
}
