namespace WirelessHart.Gateway.Mesh;

/// <summary>Why a join request was not answered.</summary>
internal enum JoinRefusal
{
    /// <summary>It did not open under the device's join key, so not even its address is proved.</summary>
    WrongKey,

    /// <summary>Its counter is below one already accepted from that address.</summary>
    OldCounter,

    /// <summary>The access mode or a device list keeps the device out.</summary>
    NotAllowed,

    /// <summary>It names no neighbour that is in the network.</summary>
    NoNeighbor,

    /// <summary>It claims the address of an access point.</summary>
    AddressInUse,

    /// <summary>No nickname is left.</summary>
    NetworkFull,

    /// <summary>None of the neighbours that it names can take a child.</summary>
    NoParent,
}
