using System;

namespace WirelessHart.Protocol.Commands;

/// <summary>What the dispatcher must know about a command besides its sender and length.</summary>
[Flags]
internal enum CommandEffects
{
    None = 0,

    /// <summary>Refused while the device is write-protected.</summary>
    WriteProtected = 0x01,

    /// <summary>Sets the configuration-changed flag when it succeeds.</summary>
    ChangesConfiguration = 0x02,

    /// <summary>An access point does not implement it.</summary>
    MoteOnly = 0x04,

    /// <summary>A mote does not implement it.</summary>
    AccessPointOnly = 0x08,

    /// <summary>A device-specific command that a burst message may carry.</summary>
    Publishable = 0x10,
}
