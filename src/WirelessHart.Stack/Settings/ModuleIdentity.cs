using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;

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

    private const int Expansion = 254;
    private const int RadioFlag = 0x08;

    /// <summary>The data of command 0: the application's if it gave any, else made from the long address.</summary>
    public static void WriteIdentity(NodeSettings settings, ByteWriter output)
    {
        if (settings.IsWritten(Setting.DeviceInfo))
        {
            output.Copy(settings.Values, NodeSettings.OffsetOf(Setting.DeviceInfo), ApiLimits.IdentityLength);
            return;
        }

        long address = settings.LongAddress;
        output.Byte(Expansion).Integer(address >> 24, 2).Byte(CommonTable.Preambles).Byte(CommonTable.HartRevision)
            .Byte(DeviceRevision)
            .Byte(SoftwareRevision).Byte((HardwareRevision << 3) | CommonTable.WirelessSignalling).Byte(RadioFlag)
            .Integer(address, 3).Byte(CommonTable.Preambles).Byte(0).UInt16(0).Byte(0)
            .UInt16(Manufacturer).UInt16(Manufacturer).Byte(CommonTable.WirelessProcessDevice);
    }

    public static void WriteLongTag(NodeSettings settings, ByteWriter output) =>
        output.Copy(settings.Values, NodeSettings.OffsetOf(Setting.DeviceInfo) + ApiLimits.IdentityLength,
            ApiLimits.LongTagLength);
}
