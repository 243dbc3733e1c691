namespace WirelessHart.Protocol.Air;

/// <summary>
/// The payload of an Advertise frame: the network's time and the links on which a new device may join.
/// </summary>
internal sealed class Advertisement
{
    public const int AsnLength = 5;
    public const int HeaderLength = 12;
    public const int SuperframeLength = 4;
    public const int LinkLength = 3;

    /// <summary>As many links as one frame holds.</summary>
    public const int MaxLinks = (Dlpdu.MaxPayload - HeaderLength - SuperframeLength) / LinkLength;

    /// <summary>Common Table 53: join keyed.</summary>
    public const int DefaultSecurityLevel = 1;

    private const int JoinerTransmitsBit = 0x40;
    private const int ChannelOffsetMask = 0x3F;

    private readonly byte[] _superframeIds = new byte[MaxLinks];
    private readonly ushort[] _superframeSizes = new ushort[MaxLinks];
    private readonly ushort[] _slots = new ushort[MaxLinks];
    private readonly byte[] _details = new byte[MaxLinks];
    private int _length = HeaderLength;

    public long Asn;
    public int SecurityLevel = DefaultSecurityLevel;
    public int JoinPriority;
    public int ChannelMapBits = Hopping.ChannelCount;
    public int ChannelMap;
    public int GraphId;

    public int LinkCount { get; private set; }

    public int SuperframeId(int link) => _superframeIds[link];

    public int SuperframeSize(int link) => _superframeSizes[link];

    public int Slot(int link) => _slots[link];

    public int ChannelOffset(int link) => _details[link] & ChannelOffsetMask;

    public bool JoinerTransmits(int link) => (_details[link] & JoinerTransmitsBit) != 0;

    public void ClearLinks()
    {
        LinkCount = 0;
        _length = HeaderLength;
    }

    /// <summary>Lists a link, unless the frame is full. Add the links of one superframe in a row.</summary>
    public bool AddLink(int superframeId, int superframeSize, int slot, int channelOffset, bool joinerTransmits)
    {
        bool sameSuperframe = LinkCount > 0 && _superframeIds[LinkCount - 1] == superframeId;
        int length = _length + LinkLength + (sameSuperframe ? 0 : SuperframeLength);
        if (length > Dlpdu.MaxPayload)
        {
            return false;
        }

        _length = length;
        _superframeIds[LinkCount] = (byte)superframeId;
        _superframeSizes[LinkCount] = (ushort)superframeSize;
        _slots[LinkCount] = (ushort)slot;
        _details[LinkCount++] =
            (byte)((channelOffset & ChannelOffsetMask) | (joinerTransmits ? JoinerTransmitsBit : 0));
        return true;
    }

    /// <summary>
    /// Returns false if the payload is cut short, names no channel, has a link outside its superframe, or gives a
    /// superframe two sizes.
    /// </summary>
    public bool Parse(byte[] buffer, int offset, int count)
    {
        if (count < HeaderLength)
        {
            return false;
        }

        Asn = Bytes.Read(buffer, offset, AsnLength);
        SecurityLevel = buffer[offset + 5] >> 4;
        JoinPriority = buffer[offset + 5] & 0x0F;

        // The map always takes two bytes, even where a SmartMesh mote announces a single bit.
        ChannelMapBits = buffer[offset + 6];
        ChannelMap = Bytes.ReadUInt16LittleEndian(buffer, offset + 7) & Hopping.AllChannels;
        GraphId = Bytes.ReadUInt16(buffer, offset + 9);
        ClearLinks();

        int at = offset + HeaderLength, end = offset + count;
        for (int superframes = buffer[offset + 11]; superframes > 0; superframes--)
        {
            if (at + SuperframeLength > end)
            {
                return false;
            }

            int id = buffer[at], size = Bytes.ReadUInt16(buffer, at + 1), links = buffer[at + 3];
            for (int link = 0; link < LinkCount; link++)
            {
                if (_superframeIds[link] == id && _superframeSizes[link] != size)
                {
                    return false;
                }
            }
            for (at += SuperframeLength; links > 0; links--, at += LinkLength)
            {
                if (at + LinkLength > end || Bytes.ReadUInt16(buffer, at) >= size
                    || !AddLink(id, size, Bytes.ReadUInt16(buffer, at), buffer[at + 2],
                    (buffer[at + 2] & JoinerTransmitsBit) != 0))
                {
                    return false;
                }
            }
        }

        return ChannelMap != 0;
    }

    public void Emit(ByteWriter output)
    {
        output.Integer(Asn, AsnLength).Byte((SecurityLevel << 4) | JoinPriority).Byte(ChannelMapBits)
            .Byte(ChannelMap).Byte(ChannelMap >> 8).UInt16(GraphId).Byte(0);
        int superframeCountAt = output.Length - 1, linkCountAt = 0;
        for (int link = 0; link < LinkCount; link++)
        {
            if (link == 0 || _superframeIds[link] != _superframeIds[link - 1])
            {
                output.Byte(_superframeIds[link]).UInt16(_superframeSizes[link]).Byte(0);
                output.Buffer[superframeCountAt]++;
                linkCountAt = output.Length - 1;
            }

            output.UInt16(_slots[link]).Byte(_details[link]);
            output.Buffer[linkCountAt]++;
        }
    }
}
