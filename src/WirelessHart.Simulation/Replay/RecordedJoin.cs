using WirelessHart.Captures.Decoding;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Simulation.Replay;

/// <summary>One mote's life in a capture, from a join until the capture ends or it joins again.</summary>
internal sealed class RecordedJoin
{
    public required int NetworkId { get; init; }

    public required Address Mote { get; init; }

    public required Address Nickname { get; set; }

    /// <summary>The nonce counter of the join request, which the response repeats.</summary>
    public required long Counter { get; init; }

    /// <summary>When the mote asked to join.</summary>
    public required long Asn { get; init; }

    /// <summary>The neighbor through which it joined.</summary>
    public required int Proxy { get; init; }

    /// <summary>What that neighbor advertised.</summary>
    public required Advertisement? Advertisement { get; set; }

    /// <summary>The join request, unless the sniffer missed it.</summary>
    public required Packet? Request { get; init; }

    /// <summary>What was sent to the mote or to everyone, each packet once, from the join response on.</summary>
    public List<RecordedPacket> Downstream { get; } = [];

    /// <summary>The mote's own requests that want an answer.</summary>
    public List<RecordedPacket> Upstream { get; } = [];
}

/// <summary>A deciphered packet, and when and how it was on the air.</summary>
internal sealed class RecordedPacket(Packet packet, long asn, Priority priority)
{
    public Packet Packet => packet;

    public long Asn => asn;

    public Priority Priority => priority;

    /// <summary>The neighbor that handed it to the mote, unless the sniffer missed that hop.</summary>
    public int? LastHop { get; set; }

    /// <summary>The recorded response, if this is a request.</summary>
    public Packet? Answer { get; set; }
}
