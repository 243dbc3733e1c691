using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Host;

/// <summary>What a device answers: a response code, its device status, and data.</summary>
internal sealed record Reply(int Code, int Status, byte[] Data)
{
    public bool Succeeded => HartCode.IsSuccessOrWarning(Code);
}

/// <summary>
/// A token-passing frame without its preamble (SPEC-085 Figure 41). The address ends in any expansion.
/// </summary>
internal sealed record HartFrame(int Delimiter, byte[] Address, int Command, byte[] Data)
{
    /// <summary>The command that announces a 16-bit number.</summary>
    public const int Extended = 31;

    /// <summary>What a long address holds of a unique id.</summary>
    public const long AddressMask = 0x3F_FFFF_FFFF;

    private const int ExpansionMask = 0x60;

    public bool IsDamaged { get; private init; }

    public bool IsLong => (Delimiter & WiredFrameReader.LongAddress) != 0;

    public bool IsPlainRequest => (Delimiter & (ExpansionMask | WiredFrameReader.TypeMask)) == WiredFrameReader.Request;

    /// <summary>The long or the polling address, without the master and burst bits.</summary>
    public long Target => IsLong ? Bytes.Read(Address, 0, 5) & AddressMask : Address[0] & 0x3F;

    /// <summary>The number of the command that a request asks for.</summary>
    public int Number => IsExtended ? Bytes.ReadUInt16(Data, 0) : Command;

    public byte[] Arguments => IsExtended ? Data[2..] : Data;

    /// <summary>The room for the data of its response.</summary>
    public int Room => byte.MaxValue - 2 - (IsExtended ? 2 : 0);

    private bool IsExtended => Command == Extended && Data.Length >= 2;

    /// <summary>
    /// Returns null if the bytes end too soon. Preambles before the frame and bytes after it are ignored.
    /// </summary>
    public static HartFrame? Parse(ReadOnlySpan<byte> bytes, bool checkByte)
    {
        bytes = bytes.TrimStart((byte)WiredFrameReader.Preamble);
        int dataAt = bytes.IsEmpty ? 1
            : ((bytes[0] & WiredFrameReader.LongAddress) != 0 ? 8 : 4) + ((bytes[0] & ExpansionMask) >> 5);
        int end = dataAt + (dataAt <= bytes.Length ? bytes[dataAt - 1] : 0);
        return end + (checkByte ? 1 : 0) > bytes.Length ? null
            : new(bytes[0], bytes[1..(dataAt - 2)].ToArray(), bytes[dataAt - 2], bytes[dataAt..end].ToArray())
            {
                IsDamaged = checkByte && Parity(bytes[..end]) != bytes[end],
            };
    }

    /// <summary>A primary master's request to a long address.</summary>
    public static HartFrame Request(long uniqueId, int number, params byte[] arguments) => new(
        WiredFrameReader.LongAddress | WiredFrameReader.Request,
        new ByteWriter(5).Integer((uniqueId & AddressMask) | ((long)WiredFrameReader.PrimaryMaster << 32), 5).Buffer,
        number > byte.MaxValue ? Extended : number,
        number > byte.MaxValue ? [(byte)(number >> 8), (byte)number, .. arguments] : arguments);

    /// <summary>A response that nobody asked for.</summary>
    public static HartFrame Burst(long uniqueId, int number, Reply reply)
    {
        HartFrame frame = Request(uniqueId, number).Answer(reply);
        frame.Address[0] |= WiredFrameReader.BurstMode;
        return frame with { Delimiter = WiredFrameReader.LongAddress | WiredFrameReader.Burst };
    }

    /// <summary>The response to this request, in its format (SPEC-085 8.1).</summary>
    public HartFrame Answer(Reply reply) => new(
        (Delimiter & ~WiredFrameReader.TypeMask) | WiredFrameReader.Response, Address, Command,
        [(byte)reply.Code, (byte)reply.Status, .. IsExtended && !IsDamaged ? Data[..2] : [], .. reply.Data]);

    public byte[] Emit(bool checkByte)
    {
        byte[] frame = [(byte)Delimiter, .. Address, (byte)Command, (byte)Data.Length, .. Data];
        return checkByte ? [.. frame, Parity(frame)] : frame;
    }

    private static byte Parity(ReadOnlySpan<byte> bytes)
    {
        byte parity = 0;
        foreach (byte value in bytes)
        {
            parity ^= value;
        }

        return parity;
    }
}
