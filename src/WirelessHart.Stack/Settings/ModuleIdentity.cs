using WirelessHart.Protocol;

namespace WirelessHart.Stack.Settings;

/// <summary>How the firmware names itself, having no registered device type or manufacturer code.</summary>
internal static class ModuleIdentity
{
    /// <summary>Common Table 1: a generic wireless device.</summary>
    public const int DeviceType = 0xF982;

    /// <summary>Common Table 8: not used.</summary>
    public const int Manufacturer = 250;

    public const int DeviceRevision = 1;
    public const int SoftwareRevision = 1;
    public const int HardwareRevision = 1;

    public const int IdentityLength = 22;
    public const int LongTagLength = 32;

    private const int Expansion = 254;
    private const int Preambles = 5;
    private const int HartRevision = 7;
    private const int WirelessSignalling = 4;
    private const int RadioFlag = 0x08;
    private const int WirelessProcessDevice = 129;

    /// <summary>The data of command 0: the application's if it gave any, else made from the long address.</summary>
    public static void WriteIdentity(NodeSettings settings, ByteWriter output)
    {
        if (settings.IsWritten(Setting.DeviceInfo))
        {
            output.Copy(settings.Values, NodeSettings.OffsetOf(Setting.DeviceInfo), IdentityLength);
            return;
        }

        long address = settings.LongAddress;
        output.Byte(Expansion).Integer(address >> 24, 2).Byte(Preambles).Byte(HartRevision).Byte(DeviceRevision)
            .Byte(SoftwareRevision).Byte((HardwareRevision << 3) | WirelessSignalling).Byte(RadioFlag)
            .Integer(address, 3).Byte(Preambles).Byte(0).UInt16(0).Byte(0)
            .UInt16(Manufacturer).UInt16(Manufacturer).Byte(WirelessProcessDevice);
    }

    public static void WriteLongTag(NodeSettings settings, ByteWriter output) =>
        output.Copy(settings.Values, NodeSettings.OffsetOf(Setting.DeviceInfo) + IdentityLength, LongTagLength);
}
