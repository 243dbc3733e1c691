using WirelessHart.Protocol;
using WirelessHart.Protocol.Radio;

namespace WirelessHart.PortableTests.Protocol;

[TestClass]
public class RadioLinkDecoderTests
{
    private static readonly ManagedCrc32 Crc = new();

    [TestMethod]
    public void TakesEveryAcknowledgementWholeOrByteByByte()
    {
        var decoder = new RadioLinkDecoder(Crc);
        for (int control = 0; control < RadioLinkEncoder.Acknowledgements; control++)
        {
            byte[] message = Message(control, 0);
            Assert.IsTrue(decoder.TakeWhole(message, 0, message.Length));

            // The buffer still holds the whole message, which must not complete the pieces early.
            for (int at = 0; at < message.Length; at++)
            {
                decoder.Feed(message, at, 1, 0);
                Assert.AreEqual(at == message.Length - 1, decoder.Next());
            }

            Assert.AreEqual((int)MessageKind.Records, (int)decoder.Kind);
            Assert.AreEqual(0, decoder.PayloadLength);
            Assert.IsFalse(decoder.Next());
        }
    }

    [TestMethod]
    [DataRow(0)]
    [DataRow(3)]
    public void RefusesAMessageWithAnyBitWrong(int payloadLength)
    {
        byte[] message = Message(1, payloadLength);
        for (int bit = 0; bit < 8 * message.Length; bit++)
        {
            byte[] damaged = Bytes.Slice(message, 0, message.Length);
            damaged[bit >> 3] = (byte)(damaged[bit >> 3] ^ (1 << (bit & 7)));
            var decoder = new RadioLinkDecoder(Crc);
            Assert.IsFalse(decoder.TakeWhole(damaged, 0, damaged.Length));
            decoder.Feed(damaged, 0, damaged.Length, 0);
            Assert.IsFalse(decoder.Next());
            Assert.IsTrue(decoder.Errors > 0);
        }
    }

    [TestMethod]
    [DataRow(1)]
    [DataRow(RadioLink.MaxPayload)]
    public void TakesWholeOnlyOneMessageWithNothingBeforeOrAfterIt(int payloadLength)
    {
        byte[] message = Message((int)MessageKind.Opened << 4, payloadLength);
        byte[] padded = new ByteWriter(message.Length + 2).Byte(0).Copy(message).Buffer;
        var decoder = new RadioLinkDecoder(Crc);
        Assert.IsFalse(decoder.TakeWhole(padded, 1, message.Length + 1));
        Assert.IsFalse(decoder.TakeWhole(padded, 1, message.Length - 1));
        Assert.IsTrue(decoder.TakeWhole(padded, 1, message.Length));
        Assert.AreEqual((int)MessageKind.Opened, (int)decoder.Kind);
        Assert.AreEqual(payloadLength, decoder.PayloadLength);

        decoder.Feed(message, 0, 1, 0);
        Assert.IsFalse(decoder.Next());
        Assert.IsFalse(decoder.TakeWhole(message, 0, message.Length));
    }

    private static byte[] Message(int control, int payloadLength)
    {
        var message = new byte[RadioLinkEncoder.BareLength + payloadLength];
        RadioLinkEncoder.Seal(message, RadioLink.HeaderLength + payloadLength, control, Crc);
        return message;
    }
}
