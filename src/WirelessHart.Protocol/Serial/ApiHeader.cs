namespace WirelessHart.Protocol.Serial;

/// <summary>The header of a serial API packet: command, length, flags (Serial API Guide 4.2.3).</summary>
internal static class ApiHeader
{
    public const int Length = 3;
    public const int LengthAt = 1;
    public const int FlagsAt = 2;

    /// <summary>The header and the response code.</summary>
    public const int ResponseLength = Length + 1;

    /// <summary>The longest frame to send: the vendor's C library cannot take more.</summary>
    public const int MaxSentFrame = 125;

    public const int Response = 0x01;
    public const int PacketId = 0x02;
    public const int IgnorePacketId = 0x04;
    public const int Sync = 0x08;
    public const int CommandFlags = 0xF0;

    /// <summary>In setNVParameter: change the running value too.</summary>
    public const int WriteRam = 0x80;

    // In send and dataReceived.
    public const int TransportBroadcast = 0x20;
    public const int TransportAcknowledged = 0x40;
    public const int TransportResponse = 0x80;
}
