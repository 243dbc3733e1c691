namespace WirelessHart.Protocol.Air;

/// <summary>Channel hopping. Channel index i is 802.15.4 channel 11 + i, and bit i of a channel map.</summary>
internal static class Hopping
{
    public const int FirstChannel = 11;
    public const int ChannelCount = 15;
    public const int AllChannels = 0x7FFF;

    /// <summary>The channel index of a link in one slot. The map must not be empty.</summary>
    public static int Channel(int channelMap, long asn, int channelOffset) => channelMap == AllChannels
        ? (int)((asn + channelOffset) % ChannelCount)
        : Nth(channelMap, (int)((asn + channelOffset) % Count(channelMap)));

    public static int Count(int channelMap)
    {
        int count = 0;
        for (; channelMap != 0; channelMap &= channelMap - 1)
        {
            count++;
        }

        return count;
    }

    /// <summary>The index of the map's set bit number <paramref name="position"/>, counted from zero.</summary>
    public static int Nth(int channelMap, int position)
    {
        int channel = 0;
        for (; channelMap != 0; channelMap >>= 1, channel++)
        {
            if ((channelMap & 1) != 0 && position-- == 0)
            {
                break;
            }
        }

        return channel;
    }
}
