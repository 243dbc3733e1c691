namespace WirelessHart.Protocol.Air;

/// <summary>The short addresses with a fixed meaning.</summary>
public static class Nickname
{
    /// <summary>No nickname has been assigned.</summary>
    public const ushort None = 0x0000;

    /// <summary>The network manager.</summary>
    public const ushort Manager = 0xF980;

    /// <summary>The gateway.</summary>
    public const ushort Gateway = 0xF981;

    /// <summary>Every device.</summary>
    public const ushort Broadcast = 0xFFFF;

    internal const long ManagerUniqueId = 0xF980000001;
    internal const long GatewayUniqueId = 0xF981000002;

    /// <summary>The end of a long address, which is the unique id of a device that has the HART OUI.</summary>
    internal const long UniqueIdMask = 0xFF_FFFF_FFFF;
}
