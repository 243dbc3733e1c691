using System;

namespace WirelessHart.Protocol.Serial;

/// <summary>What an events notification reports (Serial API Guide 7.8).</summary>
[Flags]
public enum MoteEvents
{
    /// <summary>No event.</summary>
    None = 0,

    /// <summary>The mote started, and has forgotten its volatile settings.</summary>
    Boot = 0x01,

    /// <summary>An alarm was raised or cleared.</summary>
    AlarmsChanged = 0x02,

    /// <summary>The manager set the time of day.</summary>
    TimeChanged = 0x04,

    /// <summary>No join request was answered.</summary>
    JoinFailed = 0x08,

    /// <summary>The mote left or lost the network.</summary>
    Disconnected = 0x10,

    /// <summary>The mote can now send data to the gateway.</summary>
    Operational = 0x20,

    /// <summary>A HART command changed the mote's configuration.</summary>
    ConfigurationChanged = 0x40,

    /// <summary>The mote sent a join request.</summary>
    JoinStarted = 0x100,
}
