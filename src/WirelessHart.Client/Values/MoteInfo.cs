using System;
using WirelessHart.Protocol;

namespace WirelessHart.Client;

/// <summary>A mote's hardware and software.</summary>
public sealed class MoteInfo
{
    internal const int Length = 16;

    internal MoteInfo(byte[] data, int at)
    {
        ApiVersion = data[at];
        SerialNumber = Bytes.Read(data, at + 1, 8);
        HardwareModel = data[at + 9];
        HardwareRevision = data[at + 10];
        SoftwareVersion = new Version(data[at + 11], data[at + 12], data[at + 13], Bytes.ReadUInt16(data, at + 14));
    }

    /// <summary>The version of the serial protocol.</summary>
    public int ApiVersion { get; }

    /// <summary>The EUI-64 that the mote was made with.</summary>
    public long SerialNumber { get; }

    /// <summary>The maker's number for the hardware.</summary>
    public int HardwareModel { get; }

    /// <summary>The revision of the hardware.</summary>
    public int HardwareRevision { get; }

    /// <summary>Major, minor, patch and build number.</summary>
    public Version SoftwareVersion { get; }
}
