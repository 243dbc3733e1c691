using WirelessHart.Protocol.Air;

namespace WirelessHart.Simulation.Engine;

/// <summary>A slot that comes round again and again: what a link is to the engine.</summary>
internal struct Cell
{
    /// <summary>Zero in an unused entry.</summary>
    public int Period;
    public int Slot;
    public int ChannelOffset;
    public LinkOptions Options;
    public LinkType Type;
    public int Superframe;
    public int Peer;

    /// <summary>Chances to transmit that are still to be passed over, as back-off.</summary>
    public int Skips;

    public readonly bool Has(LinkOptions option) => (Options & option) != 0;

    /// <summary>Its first slot from <paramref name="asn"/> on.</summary>
    public readonly long FirstFrom(long asn) =>
        asn + (int.IsPow2(Period) ? (Slot - asn) & (Period - 1) : (Slot + Period - (asn % Period)) % Period);
}
