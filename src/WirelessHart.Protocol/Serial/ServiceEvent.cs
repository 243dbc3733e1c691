namespace WirelessHart.Protocol.Serial;

/// <summary>Why a service is reported (Serial API Guide 7.20).</summary>
public enum ServiceEvent
{
    /// <summary>It was created or changed.</summary>
    Updated = 0,

    /// <summary>It was deleted.</summary>
    Deleted = 1,

    /// <summary>The manager refused it.</summary>
    Rejected = 2,

    /// <summary>The manager needs time; the mote will ask again by itself.</summary>
    Delayed = 3,
}
