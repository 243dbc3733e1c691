namespace WirelessHart.Gateway.Mesh;

/// <summary>Where a device stands, as far as the manager knows.</summary>
internal enum DeviceState
{
    /// <summary>Out of the network: it left, fell silent or did not finish joining.</summary>
    Lost,

    /// <summary>Its join request was accepted, and it is reached through a proxy.</summary>
    Joining,

    /// <summary>It has links of its own, but no session with the gateway.</summary>
    Quarantined,

    Operational,
}
