namespace WirelessHart.Device;

/// <summary>
/// What a variable measures: its classification (Common Table 21). Any other code may be cast to this type.
/// </summary>
public enum Quantity
{
    /// <summary>None of the others.</summary>
    Unclassified = 0,

    /// <summary>Temperature.</summary>
    Temperature = 64,

    /// <summary>Pressure.</summary>
    Pressure = 65,

    /// <summary>Volume per time.</summary>
    VolumeFlow = 66,

    /// <summary>Velocity.</summary>
    Velocity = 67,

    /// <summary>Volume.</summary>
    Volume = 68,

    /// <summary>Length, level or distance.</summary>
    Length = 69,

    /// <summary>Time.</summary>
    Time = 70,

    /// <summary>Mass.</summary>
    Mass = 71,

    /// <summary>Mass per time.</summary>
    MassFlow = 72,

    /// <summary>Mass per volume.</summary>
    Density = 73,

    /// <summary>Viscosity.</summary>
    Viscosity = 74,

    /// <summary>Angular velocity.</summary>
    AngularVelocity = 75,

    /// <summary>Energy or work.</summary>
    Energy = 77,

    /// <summary>Force.</summary>
    Force = 78,

    /// <summary>Power.</summary>
    Power = 79,

    /// <summary>Frequency.</summary>
    Frequency = 80,

    /// <summary>pH and the like.</summary>
    Analytical = 81,

    /// <summary>Voltage.</summary>
    Voltage = 83,

    /// <summary>Electric current.</summary>
    Current = 84,

    /// <summary>Electric resistance.</summary>
    Resistance = 85,

    /// <summary>Concentration.</summary>
    Concentration = 90,

    /// <summary>A difference of temperatures, which converts without an offset.</summary>
    TemperatureDifference = 98,
}
