using System;

namespace WirelessHart.Protocol.Serial;

/// <summary>How a service is used (Serial API Guide 7.5; Common Table 39).</summary>
[Flags]
public enum ServiceDirections
{
    /// <summary>No direction.</summary>
    None = 0,

    /// <summary>The mote sends.</summary>
    Source = 0x01,

    /// <summary>The mote receives.</summary>
    Sink = 0x02,

    /// <summary>Traffic comes now and then, and the service's time is a latency instead of a period.</summary>
    Intermittent = 0x04,
}
