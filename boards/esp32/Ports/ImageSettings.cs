using WirelessHart.Protocol.Ports;

namespace WirelessHart.Esp32.Ports;

/// <summary>
/// The network settings that the nanoFramework image keeps as files on the internal drive (nanoHAL_Network.h). Reading
/// them directly spares the System.Net package, whose native half changes from one image to the next.
/// </summary>
internal static class ImageSettings
{
    // The "1" in each name is the version of the file's layout.
    private const string InterfaceFile = "con_CN1_0.sys";
    private const int MacOffset = 4;
    private const int MacLength = 6;

    private const string StationFile = "con_WN1_0.sys";
    private const int OptionsOffset = 107;
    private const byte Disable = 1;

    private const long HartPrefix = 0x001B1E;

    /// <summary>
    /// The mote's EUI-64, which ends in the last 24 bits of the chip's Wi-Fi address. It begins with the HART prefix
    /// and the device type or, if that is 0, with the rest of the Wi-Fi address and FF FE. If that cannot be read,
    /// the result is 0, for which a mote raises an alarm.
    /// </summary>
    public static long ReadAddress(IStorage drive, int expandedDeviceType)
    {
        byte[]? settings = drive.Read(InterfaceFile);
        if (settings == null || settings.Length < MacOffset + MacLength)
        {
            return 0;
        }

        long prefix = expandedDeviceType == 0
            ? (ReadHalf(settings, MacOffset) << 16) | 0xFFFE
            : (HartPrefix << 16) | (ushort)expandedDeviceType;
        return (prefix << 24) | ReadHalf(settings, MacOffset + 3);
    }

    public static bool IsWifiOff(IStorage drive) =>
        drive.Read(StationFile) is { Length: > OptionsOffset } settings && settings[OptionsOffset] == Disable;

    /// <summary>Keeps the image from starting Wi-Fi. Returns true only if that has just been stored.</summary>
    public static bool TurnWifiOff(IStorage drive)
    {
        if (drive.Read(StationFile) is not { Length: > OptionsOffset } settings || settings[OptionsOffset] == Disable)
        {
            return false;
        }

        settings[OptionsOffset] = Disable;
        return drive.Write(StationFile, settings);
    }

    private static long ReadHalf(byte[] mac, int at) => (mac[at] << 16) | (mac[at + 1] << 8) | mac[at + 2];
}
