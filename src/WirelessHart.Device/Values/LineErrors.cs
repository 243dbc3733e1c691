using System;

namespace WirelessHart.Device;

/// <summary>What a UART can find wrong with a character. The values are those of HART's communication status.</summary>
[Flags]
public enum LineErrors
{
    /// <summary>Nothing.</summary>
    None = 0,

    /// <summary>The stop bit was missing.</summary>
    Framing = 0x10,

    /// <summary>A character was lost.</summary>
    Overrun = 0x20,

    /// <summary>The parity was not odd.</summary>
    Parity = 0x40,
}
