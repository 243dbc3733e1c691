namespace WirelessHart.Client;

/// <summary>What feeds a device (Serial API Guide 7.15).</summary>
public enum PowerSource
{
    /// <summary>Plant power.</summary>
    Line = 0,

    /// <summary>A battery alone.</summary>
    Battery = 1,

    /// <summary>A store that is refilled, by a solar cell for example.</summary>
    Rechargeable = 2,
}
