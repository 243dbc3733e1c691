namespace WirelessHart.Gateway.Mesh;

/// <summary>What the header of an authentic packet tells of its journey.</summary>
/// <param name="Peer">The nickname of the session's wired end: the manager or the gateway.</param>
/// <param name="Latency">Microseconds since the slot in which the device made it, from its ASN snippet.</param>
/// <param name="Skipped">
/// How many of the session's counters it passed over, or -1 if it is one of those and came late. The sum over a
/// session is the number of packets missing.
/// </param>
internal readonly record struct Arrival(int Peer, long Latency, int Skipped);
