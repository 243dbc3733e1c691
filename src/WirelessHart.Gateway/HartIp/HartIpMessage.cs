using WirelessHart.Protocol;

namespace WirelessHart.Gateway.HartIp;

/// <summary>SPEC-085 Table 21.</summary>
internal enum MessageType
{
    Request = 0,
    Response = 1,
    Publish = 2,
    Nak = 15,
}

/// <summary>SPEC-085 Table 21.</summary>
internal enum MessageId
{
    SessionInitiate = 0,
    SessionClose = 1,
    KeepAlive = 2,
    PassThrough = 3,

    // Version 2 added these two.
    Direct = 4,
    ReadAuditLog = 5,

    Discovery = 128,
}

/// <summary>One HART-IP message (SPEC-085 10.3).</summary>
internal sealed record HartIpMessage(MessageType Type, MessageId Id, int Status, int Sequence, byte[] Body)
{
    public const int HeaderLength = 8;

    /// <summary>The version that runs inside TLS or DTLS.</summary>
    public const int SecureVersion = 2;

    /// <summary>The longest that version 1 defines is 275 bytes. Direct commands may fill the rest.</summary>
    public const int MaxLength = 1024;

    public int Version { get; init; } = 1;

    /// <summary>The length that a header claims for its message.</summary>
    public static int LengthOf(ReadOnlySpan<byte> header) => (header[6] << 8) | header[7];

    public static bool IsLength(int length) => length is >= HeaderLength and <= MaxLength;

    /// <summary>Reads the message at the start of some bytes. Null if it is cut off, or has no version.</summary>
    public static HartIpMessage? Parse(ReadOnlySpan<byte> bytes)
    {
        int length = bytes.Length < HeaderLength ? 0 : LengthOf(bytes);
        return !IsLength(length) || length > bytes.Length || bytes[0] == 0 ? null : new(
            (MessageType)(bytes[1] & 0x0F), (MessageId)bytes[2], bytes[3], (bytes[4] << 8) | bytes[5],
            bytes[HeaderLength..length].ToArray())
        { Version = bytes[0] };
    }

    public HartIpMessage Answer(int status, params byte[] body) =>
        new(MessageType.Response, Id, status, Sequence, body);

    public byte[] Emit() => new ByteWriter(HeaderLength + Body.Length).Byte(Version).Byte((int)Type).Byte((int)Id)
        .Byte(Status).UInt16(Sequence).UInt16(HeaderLength + Body.Length).Copy(Body).Buffer;
}
