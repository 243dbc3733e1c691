using System;

namespace WirelessHart.Stack.DataLink;

/// <summary>What a queued packet has been through.</summary>
[Flags]
internal enum PacketFlags
{
    None = 0,
    Armed = 0x01,

    /// <summary>Armed again, so that a copy may stay in the module after the first is reported sent.</summary>
    Rearmed = 0x02,

    /// <summary>It came in a broadcast frame, and goes on in one (SPEC-085 Table 20).</summary>
    Flooded = 0x04,

    /// <summary>It is waiting for one neighbour, by its source route or destination.</summary>
    Direct = 0x08,

    /// <summary>That neighbour did not answer, so its graph is to carry it (SPEC-085 Table 19).</summary>
    DirectFailed = 0x10,

    /// <summary>Every one of its peers is to get a copy.</summary>
    ToEveryPeer = 0x20,

    JoinRequest = 0x40,

    /// <summary>It is not on its way to the manager or the gateway.</summary>
    Downward = 0x80,

    /// <summary>It was already waiting when the crowded queue was last looked over.</summary>
    Lingering = 0x100,
}
