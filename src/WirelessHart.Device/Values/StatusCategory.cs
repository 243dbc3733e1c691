namespace WirelessHart.Device;

/// <summary>The NAMUR NE107 category of a status bit (Common Table 70).</summary>
public enum StatusCategory
{
    /// <summary>The bit does not count.</summary>
    NoEffect = 0,

    /// <summary>M: the readings are good, but maintenance is due.</summary>
    MaintenanceRequired = 1,

    /// <summary>F: the readings are invalid.</summary>
    Failure = 3,

    /// <summary>S: the readings may be inaccurate.</summary>
    OutOfSpecification = 4,

    /// <summary>C: someone is working on the instrument.</summary>
    FunctionCheck = 5,
}
