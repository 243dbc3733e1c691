namespace WirelessHart.Protocol.Serial;

/// <summary>Where a mote stands with the network (Serial API Guide 7.10).</summary>
public enum MoteState
{
    /// <summary>Booting.</summary>
    Init = 0,

    /// <summary>Waiting for settings and for the order to join.</summary>
    Idle = 1,

    /// <summary>Listening for advertisements.</summary>
    Searching = 2,

    /// <summary>Its join request is sent.</summary>
    Negotiating = 3,

    /// <summary>A member of the network that can reach the manager, but not yet the gateway.</summary>
    Connected = 4,

    /// <summary>Able to send data to the gateway.</summary>
    Operational = 5,

    /// <summary>Out of the network, and about to reset.</summary>
    Disconnected = 6,

    /// <summary>Testing its radio.</summary>
    RadioTest = 7,

    /// <summary>Reporting the advertisements of every network.</summary>
    PromiscuousListen = 8,

    /// <summary>Silenced for a while by the manager.</summary>
    Suspended = 9,
}
