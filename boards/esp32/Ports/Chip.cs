using System;
using System.Net.NetworkInformation;

namespace WirelessHart.Esp32.Ports;

/// <summary>What sets this ESP32 apart from all others.</summary>
internal static class Chip
{
    /// <summary>The factory's Wi-Fi address, widened to an EUI-64 by FF FE in the middle. Wi-Fi stays off.</summary>
    public static long ReadSerialNumber()
    {
        NetworkInterface[] interfaces = NetworkInterface.GetAllNetworkInterfaces();
        if (interfaces.Length == 0)
        {
            throw new NotSupportedException("This image has no network interface to take an address from.");
        }

        byte[] mac = interfaces[0].PhysicalAddress;
        byte[] littleEndian = [mac[5], mac[4], mac[3], 0xFE, 0xFF, mac[2], mac[1], mac[0]];
        return BitConverter.ToInt64(littleEndian, 0);
    }

    /// <summary>The 24 bits that the maker's prefix leaves, as a HART device ID.</summary>
    public static int ReadDeviceId() => (int)(ReadSerialNumber() & 0xFFFFFF);
}
