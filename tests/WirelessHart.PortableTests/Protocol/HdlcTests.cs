using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.PortableTests.Protocol;

[TestClass]
public class HdlcTests
{
    // The two examples of Serial API Guide 4.2.2.
    private const string Request = "03 07 02 00 00 00 00 03 00 7D";
    private const string RequestOnTheWire = "7E 03 07 02 00 00 00 00 03 00 7D 5D 9A B2 7E";
    private const string Response = "04030100 03007E";
    private const string ResponseOnTheWire = "7E 04 03 01 00 03 00 7D 5E A2 91 7E";

    [TestMethod]
    public void EncodesTheGuidesExample()
    {
        var uart = new RecordingUart();
        new HdlcEncoder(uart).Send(Hex.Parse(Request), 10);
        Hex.AssertEqual(RequestOnTheWire, uart.Take());
    }

    [TestMethod]
    public void DecodesTheGuidesExampleByteByByte()
    {
        var decoder = new HdlcDecoder();
        byte[] wire = Hex.Parse(ResponseOnTheWire);
        for (int at = 0; at < wire.Length; at++)
        {
            decoder.Read(wire, at, at + 1);
        }

        Hex.AssertEqual(Response, decoder.Frame, 0, decoder.FrameLength);
    }

    [TestMethod]
    public void SeparatesFramesThatRunTogetherBetweenExtraFlags() =>
        AssertFrames("7E7E" + RequestOnTheWire + "7E" + ResponseOnTheWire, Request + Response, 0);

    [TestMethod]
    public void CountsADamagedFrameAndTakesTheNext() =>
        AssertFrames("7E 04 03 01 00 03 00 7D 5E A2 90 7E" + RequestOnTheWire, Request, 1);

    [TestMethod]
    public void CountsAnAbortedFrameAndTakesTheNext() =>
        AssertFrames("7E 04 03 01 00 03 00 7D 5E A2 91 7D" + RequestOnTheWire, Request, 1);

    [TestMethod]
    public void CountsAnOverlongFrameAndTakesTheNext() =>
        AssertFrames("7E" + new string('1', 600) + RequestOnTheWire, Request, 1);

    [TestMethod]
    public void ChecksumsGiveTheirCatalogueValues()
    {
        byte[] digits = Hex.Parse("313233343536373839");
        Assert.AreEqual(0x2189, Crc16.Air(digits, 0, 9));
        Assert.AreEqual(0x906E, Crc16.Hdlc(digits, 0, 9));
        Assert.AreEqual(unchecked((int)0xCBF43926), new ManagedCrc32().Compute(digits, 0, 9));
    }

    [TestMethod]
    public void TheChecksumAgreesWithABitwiseOneForEveryStartAndLength()
    {
        byte[] bytes = Hex.Parse("FF80017E C3A55A00 FEDCBA98 76543210 F0E1D2C3");
        for (int offset = 0; offset < bytes.Length; offset++)
        {
            int expected = 0xFFFF;
            Assert.AreEqual(0, Crc16.Hdlc(bytes, offset, 0));
            for (int end = offset; end < bytes.Length; end++)
            {
                expected ^= bytes[end];
                for (int bit = 0; bit < 8; bit++)
                {
                    expected = (expected >> 1) ^ ((expected & 1) * 0x8408);
                }

                Assert.AreEqual(expected ^ 0xFFFF, Crc16.Hdlc(bytes, offset, end - offset + 1));
            }
        }
    }

    private static void AssertFrames(string onTheWire, string expected, int dropped)
    {
        var decoder = new HdlcDecoder();
        var frames = new ByteWriter(64);
        byte[] wire = Hex.Parse(onTheWire);
        for (int at = 0; at < wire.Length;)
        {
            at = decoder.Read(wire, at, wire.Length);
            frames.Copy(decoder.Frame, 0, decoder.FrameLength);
        }

        Hex.AssertEqual(expected, frames.ToArray());
        Assert.AreEqual(dropped, decoder.Dropped);
    }
}
