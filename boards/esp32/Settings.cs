namespace WirelessHart.Esp32;

/// <summary>What differs from one board to the next. Pins are GPIO numbers; docs/boards.md shows the wiring.</summary>
internal static class Settings
{
    /// <summary>In place of a pin that is not wired.</summary>
    public const int NoPin = -1;

    public const int RadioTxPin = 26;
    public const int RadioRxPin = 27;

    /// <summary>Must be the rate that the radio module was built with.</summary>
    public const int RadioBitsPerSecond = 460_800;

    /// <summary>To the sensor processor, or in standalone mode to the HART modem.</summary>
    public const int HostTxPin = 32;
    public const int HostRxPin = 33;

    /// <summary>The serial API's rate: sensor processors use 9,600 or 115,200.</summary>
    public const int HostBitsPerSecond = 115_200;

    /// <summary>Serial mode: the sensor processor pulls it low and releases it to be told the time.</summary>
    public const int TimePin = 25;

    /// <summary>Standalone mode: low while the HART modem is to send.</summary>
    public const int ModemRequestToSendPin = 25;

    /// <summary>
    /// The 16 bytes that serve as join key until another is stored. With none, the mote cannot join until it is given
    /// one. Anyone who can read the flash can read this key.
    /// </summary>
    public static byte[]? FactoryJoinKey => null;
}
