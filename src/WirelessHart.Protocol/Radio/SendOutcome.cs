namespace WirelessHart.Protocol.Radio;

/// <summary>How one attempt to send an armed frame ended. The first three disarm it.</summary>
internal enum SendOutcome
{
    Acknowledged = 0,
    Broadcast = 1,

    /// <summary>The frame does not fit in 127 bytes with the addresses that it needs.</summary>
    TooLong = 2,

    /// <summary>An ACK came with a code other than success.</summary>
    Refused = 3,
    NoAck = 4,
    ChannelBusy = 5,
}
