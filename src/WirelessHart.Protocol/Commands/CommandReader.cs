namespace WirelessHart.Protocol.Commands;

/// <summary>Walks aggregated commands: number, byte count, data (SPEC-085 9.2.1.3).</summary>
internal sealed class CommandReader
{
    public const int HeaderLength = 3;

    /// <summary>The length of a response that has only its code.</summary>
    public const int ErrorLength = HeaderLength + 1;

    private int _next;
    private int _end;

    public byte[] Buffer = [];
    public int Number;

    /// <summary>Where the data start. In a response their first byte is the response code.</summary>
    public int Offset;

    public int Length;

    /// <summary>
    /// Whether the last command's byte count reached past the end, so that some of its data are missing.
    /// </summary>
    public bool Truncated;

    public CommandReader Start(byte[] buffer, int offset, int count)
    {
        Buffer = buffer;
        _next = offset;
        _end = offset + count;
        return this;
    }

    /// <summary>A reader that goes on from the same place by itself.</summary>
    public CommandReader Copy() => (CommandReader)MemberwiseClone();

    public bool MoveNext()
    {
        if (_next + HeaderLength > _end)
        {
            return false;
        }

        Number = Bytes.ReadUInt16(Buffer, _next);
        Offset = _next + HeaderLength;
        Truncated = Offset + Buffer[_next + 2] > _end;
        Length = Truncated ? _end - Offset : Buffer[_next + 2];
        _next = Offset + Length;
        return true;
    }

    public int Byte(int at) => Buffer[Offset + at];

    public int UInt16(int at) => Bytes.ReadUInt16(Buffer, Offset + at);

    public long Integer(int at, int size) => Bytes.Read(Buffer, Offset + at, size);

    /// <summary>Answers with the start of the request's data, and returns success.</summary>
    public int Echo(ByteWriter response, int count)
    {
        response.Copy(Buffer, Offset, count);
        return HartCode.Success;
    }
}
