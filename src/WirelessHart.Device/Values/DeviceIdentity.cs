using System;

namespace WirelessHart.Device;

/// <summary>What an instrument says it is, in command 0 and when it joins.</summary>
public sealed class DeviceIdentity
{
    /// <summary>Names an instrument. FieldComm Group assigns the first two numbers.</summary>
    /// <param name="manufacturer">The 16-bit manufacturer code.</param>
    /// <param name="deviceType">The 16-bit expanded device type.</param>
    /// <param name="deviceId">A 24-bit number that no other instrument of this type has.</param>
    public DeviceIdentity(int manufacturer, int deviceType, int deviceId)
    {
        if (((manufacturer | deviceType) & ~0xFFFF) != 0 || (deviceId & ~0xFFFFFF) != 0)
        {
            throw new ArgumentException("The manufacturer and device type have 16 bits, and the device ID has 24.");
        }

        Manufacturer = manufacturer;
        DeviceType = deviceType;
        DeviceId = deviceId;
    }

    /// <summary>The manufacturer code, which is also given as the distributor's.</summary>
    public int Manufacturer { get; }

    /// <summary>The expanded device type.</summary>
    public int DeviceType { get; }

    /// <summary>The serial number within the device type.</summary>
    public int DeviceId { get; }

    /// <summary>The revision of the instrument's commands and variables; 1 unless set.</summary>
    public byte DeviceRevision { get; init; } = 1;

    /// <summary>The revision of its firmware; 1 unless set.</summary>
    public byte SoftwareRevision { get; init; } = 1;

    /// <summary>The revision of its electronics, from 0 to 31; 1 unless set.</summary>
    public byte HardwareRevision { get; init; } = 1;

    /// <summary>
    /// The tag it leaves the factory with: up to 8 characters from space to underscore, so no lower case.
    /// </summary>
    public string Tag { get; init; } = "";

    /// <summary>The long tag it leaves the factory with: up to 32 Latin-1 characters.</summary>
    public string LongTag { get; init; } = "";
}
