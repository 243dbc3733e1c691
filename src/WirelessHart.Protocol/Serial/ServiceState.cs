namespace WirelessHart.Protocol.Serial;

/// <summary>Whether a service has bandwidth (Serial API Guide 7.13).</summary>
public enum ServiceState
{
    /// <summary>It has none.</summary>
    Inactive = 0,

    /// <summary>The manager granted it.</summary>
    Active = 1,

    /// <summary>It has none yet, and the manager is being asked.</summary>
    Requested = 2,
}
