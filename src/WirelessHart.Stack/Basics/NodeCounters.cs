namespace WirelessHart.Stack.Basics;

/// <summary>What a node has done and refused since it started.</summary>
internal sealed class NodeCounters
{
    public int Generated;
    public int Terminated;
    public int Forwarded;

    /// <summary>Packets given up for their age, their TTL or want of a route.</summary>
    public int Discarded;

    /// <summary>Frames, packets and radio-link records that could not be read.</summary>
    public int Malformed;

    /// <summary>Frames under the well-known key, and join-keyed packets, that are no part of a join.</summary>
    public int NotOfAJoin;

    public int CrcErrors;
    public int LinkMicFailures;
    public int SessionMicFailures;
    public int Replays;
    public int UnknownSessions;

    /// <summary>Unicast packets that never came, to judge by the gaps in their nonce counters.</summary>
    public int MissedPackets;

    /// <summary>Acknowledged requests and responses whose sequence number was not the one expected.</summary>
    public int OutOfSequence;

    public int RadioResets;
}
