using System.Threading;
using nanoFramework.Runtime.Native;

namespace WirelessHart.Esp32.Ports;

/// <summary>What sets this ESP32 apart from all others, and its own radio.</summary>
internal static class Chip
{
    /// <inheritdoc cref="ImageSettings.ReadAddress"/>
    public static long ReadAddress(int expandedDeviceType) =>
        ImageSettings.ReadAddress(new FlashStorage(), expandedDeviceType);

    /// <summary>The 24 bits that the chip maker's prefix leaves, as a HART device ID.</summary>
    public static int ReadDeviceId() => (int)(ReadAddress(0) & 0xFFFFFF);

    /// <summary>The image reads its settings only as it starts, so the first call on a board restarts it.</summary>
    public static void TurnWifiOff()
    {
        if (ImageSettings.TurnWifiOff(new FlashStorage()))
        {
            Power.RebootDevice();
            Thread.Sleep(Timeout.Infinite);
        }
    }
}
