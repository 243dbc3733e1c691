namespace WirelessHart.RecordedRun;

/// <summary>What the network is doing. The phases follow each other in this order.</summary>
public enum Phase
{
    /// <summary>The mote boots and joins, and a second mote joins through it.</summary>
    Joining,

    /// <summary>Nothing is published.</summary>
    Idle,

    /// <summary>The mote publishes.</summary>
    Publishing,

    /// <summary>The second mote publishes, and the mote forwards its packets.</summary>
    Forwarding,
}
