using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Simulation.Engine;

/// <summary>The body of a Configure record.</summary>
internal sealed record EngineSettings(
    int NetworkId, int Nickname, long LongAddress, int ChannelMap, int Power, int CcaMode, int RestSlots,
    int HeardInterval)
{
    public const int Length = 19;

    public static readonly EngineSettings Initial = new(0, 0, 0, Hopping.AllChannels, 0, 0, 0, 0);

    /// <summary>Returns null if the channel map is empty or the CCA mode unknown.</summary>
    public static EngineSettings? Parse(byte[] body, int offset)
    {
        var settings = new EngineSettings(
            Bytes.ReadUInt16(body, offset),
            Bytes.ReadUInt16(body, offset + 2),
            Bytes.Read(body, offset + 4, 8),
            Bytes.ReadUInt16(body, offset + 12) & Hopping.AllChannels,
            (sbyte)body[offset + 14],
            body[offset + 15],
            body[offset + 16],
            Bytes.ReadUInt16(body, offset + 17));
        return settings is { ChannelMap: not 0, CcaMode: <= 3 } ? settings : null;
    }
}
