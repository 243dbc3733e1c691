namespace WirelessHart.Protocol.Air;

/// <summary>Bits 2-0 of the DLPDU specifier.</summary>
internal enum FrameType
{
    Ack = 0,
    Advertise = 1,
    KeepAlive = 2,
    Disconnect = 3,
    Data = 7,
}
