using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.PortableTests.Serial;

/// <summary>Puts HDLC framing on and takes it off, so that tests can show frames as the guide does.</summary>
internal static class Wire
{
    public static byte[] Frame(string content)
    {
        var uart = new RecordingUart();
        byte[] bytes = Hex.Parse(content);
        new HdlcEncoder(uart).Send(bytes, bytes.Length);
        return uart.Take();
    }

    /// <summary>The content of each frame in hexadecimal, with a bar between frames.</summary>
    public static string Unframe(byte[] wire)
    {
        var decoder = new HdlcDecoder();
        string text = string.Empty;
        for (int at = 0; at < wire.Length;)
        {
            at = decoder.Read(wire, at, wire.Length);
            text += (text.Length > 0 ? "|" : string.Empty) + Hex.Format(decoder.Frame, 0, decoder.FrameLength);
        }

        return text;
    }

    /// <summary>Compares with frames written with spaces for the reader.</summary>
    public static void AssertEqual(string expected, string actual) => Assert.AreEqual(Compact(expected), actual);

    public static string Compact(string spaced)
    {
        string compact = string.Empty;
        foreach (string part in spaced.Split(' '))
        {
            compact += part;
        }

        return compact;
    }
}
