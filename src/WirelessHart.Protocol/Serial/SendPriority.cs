namespace WirelessHart.Protocol.Serial;

/// <summary>The place of a packet in the mote's queue (Serial API Guide 7.17).</summary>
public enum SendPriority
{
    /// <summary>After the others.</summary>
    Low = 0,

    /// <summary>The usual place.</summary>
    Medium = 1,

    /// <summary>Before the others.</summary>
    High = 2,
}
