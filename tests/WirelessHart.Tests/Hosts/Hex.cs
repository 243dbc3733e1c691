using System.Text;

namespace WirelessHart.Tests.Hosts;

/// <summary>Messages as hex text, put together without the gateway's own encoders.</summary>
internal static class Hex
{
    public const string Initiate = "01000927c0";

    public static byte[] Bytes(string text) => Convert.FromHexString(text.Replace(" ", ""));

    public static string Of(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(bytes);

    public static string Tag(string text) => Of(Encoding.Latin1.GetBytes(text.PadRight(32, '\0')));

    public static string Float(float value) => $"{BitConverter.SingleToInt32Bits(value):x8}";

    public static string Message(int id, string body, int sequence = 1) =>
        $"0100{id:x2}00{sequence:x4}{8 + Bytes(body).Length:x4}{Of(Bytes(body))}";

    public static string Checked(string frame) =>
        $"{Of(Bytes(frame))}{Bytes(frame).Aggregate(0, (check, value) => check ^ value):x2}";

    /// <summary>A primary master's long frame, without its check byte.</summary>
    public static string Frame(long uniqueId, int command, string data = "")
    {
        string field = (command > 255 ? $"{command:x4}" : "") + Of(Bytes(data));
        return $"82{(uniqueId & 0x3F_FFFF_FFFF) | 0x80_0000_0000:x10}{(command > 255 ? 31 : command):x2}"
            + $"{field.Length / 2:x2}{field}";
    }

    public static void AssertIs(this string actual, string expected) =>
        Assert.AreEqual(expected.Replace(" ", ""), actual);
}

/// <summary>A long response frame, taken apart.</summary>
internal sealed record Answer(int Code, int Status, string Data)
{
    public static Answer From(string message)
    {
        Assert.AreEqual(message[16..], Hex.Checked(message[16..^2]));
        return FromFrame(message[16..^2]);
    }

    public static Answer FromFrame(string text)
    {
        byte[] frame = Hex.Bytes(text);
        Assert.AreEqual(frame.Length - 8, frame[7]);
        return new(frame[8], frame[9], Hex.Of(frame.AsSpan(frame[6] == 31 ? 12 : 10)));
    }

    public string Text(int at, int size) => Data.Substring(2 * at, 2 * size);

    public long Integer(int at, int size) => Convert.ToInt64(Text(at, size), 16);

    public float Float(int at) => BitConverter.Int32BitsToSingle((int)Integer(at, 4));

    public void Is(int code, string data = "") => Assert.AreEqual((code, data.Replace(" ", "")), (Code, Data));
}
