namespace WirelessHart.Device;

/// <summary>The conditions that an application reports, numbered as in SPEC-151 Table 5.</summary>
public enum StatusBit
{
    /// <summary>The instrument cannot be trusted.</summary>
    Malfunction = 7,

    /// <summary>The first of 48 bits whose meaning is yours: add 0 to 47 to it.</summary>
    DeviceSpecific = 8,

    /// <summary>The instrument works, but needs attention.</summary>
    MaintenanceRequired = 56,

    /// <summary>Power is about to fail.</summary>
    CriticalPowerFailure = 58,

    /// <summary>RAM is faulty.</summary>
    VolatileMemoryDefect = 74,

    /// <summary>The watchdog caused the last reset.</summary>
    WatchdogReset = 75,

    /// <summary>The supply voltage is out of range.</summary>
    SupplyOutOfRange = 76,

    /// <summary>The surroundings are beyond what the instrument is made for.</summary>
    EnvironmentOutOfRange = 77,

    /// <summary>The electronics are faulty.</summary>
    ElectronicDefect = 78,

    /// <summary>The battery or supply needs attention.</summary>
    BatteryNeedsMaintenance = 83,
}
