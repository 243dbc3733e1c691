using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Mote.Api;

/// <summary>The payload of the request being served, where it lies in the frame.</summary>
internal sealed class ApiRequest
{
    public byte[] Buffer = [];
    public int Offset;
    public int Length;

    public ApiCommand Command;
    public int Flags;

    /// <summary>Whether the header's length is that of the payload.</summary>
    public bool IsWhole;

    public void Load(byte[] frame, int payloadLength)
    {
        Buffer = frame;
        Offset = ApiHeader.Length;
        Length = payloadLength;
        Command = (ApiCommand)frame[0];
        Flags = frame[ApiHeader.FlagsAt];
        IsWhole = frame[ApiHeader.LengthAt] == payloadLength;
    }

    public int Byte(int at) => Buffer[Offset + at];

    public int SByte(int at) => Bytes.ReadSByte(Buffer, Offset + at);

    public int UInt16(int at) => Bytes.ReadUInt16(Buffer, Offset + at);

    public long Integer(int at, int size) => Bytes.Read(Buffer, Offset + at, size);

    public void Skip(int count)
    {
        Offset += count;
        Length -= count;
    }
}
