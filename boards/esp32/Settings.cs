namespace WirelessHart.Esp32;

/// <summary>What differs from one board to the next. Pins are GPIO numbers; docs/boards.md shows the wiring.</summary>
internal static class Settings
{
    /// <summary>In place of a pin that is not wired.</summary>
    public const int NoPin = -1;

    public const int RadioTxPin = 26;
    public const int RadioRxPin = 27;

    /// <summary>An output that tells the radio module when the ESP32 is awake. It need not be wired.</summary>
    public const int AwakePin = 21;

    /// <summary>The RTC pin, with pulls, on which the radio module wakes the ESP32. It need not be wired.</summary>
    public const int RadioWakePin = 4;

    /// <summary>Must be the rate that the radio module was built with.</summary>
    public const int RadioBitsPerSecond = 460_800;

    /// <summary>To the sensor processor, or in standalone mode to the HART modem.</summary>
    public const int HostTxPin = 32;
    public const int HostRxPin = 33;

    /// <summary>The serial API's rate: sensor processors use 9,600 or 115,200.</summary>
    public const int HostBitsPerSecond = 115_200;

    /// <summary>
    /// The serial API's handshake: 0 for none, or the guide's mode 2 or 4. Only in mode 2 can the ESP32 sleep.
    /// </summary>
    public static int SerialMode => 0;

    /// <summary>Modes 2 and 4: UART_TX_RTSn, an output, and UART_TX_CTSn, an input.</summary>
    public const int HostTxRtsPin = 23;
    public const int HostTxCtsPin = 18;

    /// <summary>Mode 2: UART_RX_RTSn, an input, and UART_RX_CTSn, an output.</summary>
    public const int HostRxRtsPin = 19;
    public const int HostRxCtsPin = 22;

    /// <summary>An RTC pin that keeps the ESP32 out of light sleep while it is low.</summary>
    public const int HostWakePin = 13;

    /// <summary>Serial mode: the sensor processor pulls it low and releases it to be told the time.</summary>
    public const int TimePin = 25;

    /// <summary>Standalone mode: low while the HART modem is to send.</summary>
    public const int ModemRequestToSendPin = 25;

    /// <summary>Standalone mode and adapter: an RTC pin that is high while the HART modem hears a carrier.</summary>
    public const int ModemCarrierPin = 14;

    /// <summary>Adapter: the lamp that command 72 (squawk) lights.</summary>
    public const int LampPin = 2;

    /// <summary>Standalone mode: whether to rest in light sleep. The wired port then needs carrier detect.</summary>
    public static bool StandaloneSleeps => false;

    /// <summary>
    /// The ADC channel that has the battery on it through a divider: 7 for GPIO 35. An open input would read as a flat
    /// battery, and a mote then refuses to write its flash, so set this only once the divider is fitted.
    /// </summary>
    public const int SupplyChannel = NoPin;

    /// <summary>The battery's voltage over the pin's. The converter is linear up to about 2.4 V.</summary>
    public const int SupplyDivider = 2;

    /// <summary>Below this the mote raises its low-voltage alarm. An ESP32 module's flash needs 3.0 V.</summary>
    public const int LowSupplyMillivolts = 3000;

    /// <summary>
    /// The expanded device type that FieldComm Group gave the product. With one, the mote's address is the HART prefix,
    /// this type and the chip's device ID. With 0, it is the chip's own EUI-64.
    /// </summary>
    public const int ExpandedDeviceType = 0;

    /// <summary>
    /// The 16 bytes that serve as join key until another is stored. With none, the mote cannot join until it is given
    /// one. Anyone who can read the flash can read this key.
    /// </summary>
    public static byte[]? FactoryJoinKey => null;
}
