namespace WirelessHart.Client;

/// <summary>How a power supply is doing (Serial API Guide 7.7).</summary>
public enum PowerStatus
{
    /// <summary>As it should.</summary>
    Nominal = 0,

    /// <summary>Low.</summary>
    Low = 1,

    /// <summary>About to fail.</summary>
    CriticallyLow = 2,

    /// <summary>Low, and being refilled.</summary>
    RechargingLow = 3,

    /// <summary>Nearly full, and being refilled.</summary>
    RechargingHigh = 4,
}
