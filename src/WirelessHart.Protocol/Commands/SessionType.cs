namespace WirelessHart.Protocol.Commands;

/// <summary>Common Table 48.</summary>
internal enum SessionType
{
    Unicast = 0,
    Broadcast = 1,
    Join = 2,
}
