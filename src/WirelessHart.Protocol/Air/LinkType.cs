namespace WirelessHart.Protocol.Air;

/// <summary>Common Table 45.</summary>
internal enum LinkType
{
    Normal = 0,
    Discovery = 1,
    Broadcast = 2,
    Join = 3,
}
