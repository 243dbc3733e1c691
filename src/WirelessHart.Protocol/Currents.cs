namespace WirelessHart.Protocol;

/// <summary>
/// What the two chips draw, in microamperes at 3 V and 25 °C. The bench and <c>getParameter&lt;charge&gt;</c> both
/// count with this table. It holds the data sheets' typical figures, and leaves out a board's regulator and lamps.
/// </summary>
internal static class Currents
{
    /// <summary>The ESP32 at 160 MHz with Wi-Fi off. The data sheet gives 27 to 44 mA; a user measured this.</summary>
    public const int ProcessorRunning = 38_000;

    /// <summary>The ESP32 awake, with nothing to run.</summary>
    public const int ProcessorWaiting = 20_000;

    public const int ProcessorLightSleep = 800;
    public const int ProcessorDeepSleep = 10;

    /// <summary>The nRF52840 with its RAM kept and the 32 kHz clock counting.</summary>
    public const int ModuleAsleep = 3;

    /// <summary>Its fast crystal and a timer. The currents below come on top of the two above.</summary>
    public const int ModuleFastClock = 650;

    /// <summary>Its UART, while that sends or is ready to receive.</summary>
    public const int ModuleUart = 600;

    /// <summary>Its processor. This and the radio's currents are those with the DC/DC converter on.</summary>
    public const int ModuleRunning = 3_300;

    public const int Receiving = 6_500;

    private const int SendingAt0Dbm = 6_400;
    private const int SendingAt8Dbm = 16_400;

    /// <summary>The radio while it sends at a power in dBm, between the data sheet's two figures.</summary>
    public static int Sending(int power) =>
        SendingAt0Dbm + (power > 0 ? power * ((SendingAt8Dbm - SendingAt0Dbm) / 8) : 0);
}
