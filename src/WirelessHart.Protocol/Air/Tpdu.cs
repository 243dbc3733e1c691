namespace WirelessHart.Protocol.Air;

/// <summary>The transport header: transport byte, device status, extended device status (SPEC-085 9.2.1).</summary>
internal static class Tpdu
{
    public const int StatusLength = 2;
    public const int HeaderLength = 1 + StatusLength;

    /// <summary>The longest TPDU, which fits only behind the shortest network header.</summary>
    public const int MaxLength = Dlpdu.MaxPayload - Npdu.ShortestHeader;

    public const int Acknowledged = 0x80;
    public const int Response = 0x40;
    public const int Broadcast = 0x20;
    public const int SequenceMask = 0x1F;
}
