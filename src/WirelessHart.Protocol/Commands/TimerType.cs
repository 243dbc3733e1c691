namespace WirelessHart.Protocol.Commands;

/// <summary>Common Table 43.</summary>
internal enum TimerType
{
    Discovery = 0,
    Advertise = 1,
    KeepAlive = 2,
    PathFailure = 3,
    HealthReport = 4,
    BroadcastReply = 5,
    MaxPacketAge = 6,
    MaxReply = 7,
}
