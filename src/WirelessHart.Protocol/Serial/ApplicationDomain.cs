namespace WirelessHart.Protocol.Serial;

/// <summary>What a service carries (Serial API Guide 7.6; Common Table 40).</summary>
public enum ApplicationDomain
{
    /// <summary>Periodic process data.</summary>
    Publish = 0,

    /// <summary>Alarms and events.</summary>
    Event = 1,

    /// <summary>Requests and their responses.</summary>
    Maintenance = 2,

    /// <summary>Bulk data.</summary>
    BlockTransfer = 3,
}
