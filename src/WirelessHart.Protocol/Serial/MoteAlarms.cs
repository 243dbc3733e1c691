using System;

namespace WirelessHart.Protocol.Serial;

/// <summary>Conditions that need attention (Serial API Guide 7.11).</summary>
[Flags]
public enum MoteAlarms
{
    /// <summary>No alarm.</summary>
    None = 0,

    /// <summary>Stored settings were damaged, or could not be written.</summary>
    StorageError = 0x01,

    /// <summary>The supply is below the operating minimum.</summary>
    LowVoltage = 0x02,

    /// <summary>The factory settings, such as the serial number, are not valid.</summary>
    FactorySettingsError = 0x04,

    /// <summary>The mote has no room for another packet.</summary>
    NotReadyToSend = 0x08,
}
