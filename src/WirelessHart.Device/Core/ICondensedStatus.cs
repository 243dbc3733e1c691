namespace WirelessHart.Device.Core;

/// <summary>What the device status needs of the condensed status.</summary>
internal interface ICondensedStatus
{
    /// <summary>Whether masters are shown a simulated status.</summary>
    bool IsSimulating { get; }

    /// <summary>
    /// Replaces what masters see with the simulation, if there is one, and sets at most one category.
    /// </summary>
    void Condense(DeviceStatus status);
}
