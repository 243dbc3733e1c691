using WirelessHart.Captures.Decoding;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Simulation.Replay;

/// <summary>One of the mote's links, seen from the mote.</summary>
internal sealed record MoteLink(int Superframe, int Slot, int Offset, int Neighbor, LinkOptions Options, LinkType Type)
{
    /// <summary>Whether it comes from the advertisement, not from the manager.</summary>
    public bool Advertised { get; init; }
}

/// <summary>
/// The schedule that the captured network gave the mote. It follows the recorded commands and never the mote's own
/// tables, so a mote that misreads its schedule is not heard.
/// </summary>
internal sealed class MoteLinks
{
    private const int ActiveFlag = 0x01;

    private readonly Dictionary<int, int> _activeSizes = [];
    private readonly List<MoteLink> _links = [];
    private readonly List<(long Asn, HartCommand Command)> _postponed = [];

    public MoteLinks(Advertisement offer, int advertiser)
    {
        for (int link = 0; link < offer.LinkCount; link++)
        {
            LinkOptions options = offer.JoinerTransmits(link) ? LinkOptions.Transmit : LinkOptions.Receive;
            int superframe = offer.SuperframeId(link);
            _activeSizes[superframe] = offer.SuperframeSize(link);
            _links.Add(new(superframe, offer.Slot(link), offer.ChannelOffset(link), advertiser, options, LinkType.Join)
            {
                Advertised = true,
            });
        }
    }

    public IEnumerable<MoteLink> Active => _links.Where(link => _activeSizes.GetValueOrDefault(link.Superframe) > 0);

    /// <summary>The links of one slot. Slots must be asked for in order.</summary>
    public List<MoteLink> In(long asn)
    {
        while (_postponed.FindIndex(change => change.Asn <= asn) is >= 0 and int due)
        {
            WriteSuperframe(_postponed[due].Command);
            _postponed.RemoveAt(due);
        }

        return [.. Active.Where(link => asn % _activeSizes[link.Superframe] == link.Slot)];
    }

    public void Apply(HartCommand request)
    {
        byte[] data = request.Data;
        switch (request.Number, data.Length)
        {
            case (CommandNumber.WriteSuperframe, >= 4):
                _postponed.Add((request.ExecutionAsn(5), request));
                break;
            case (CommandNumber.DeleteSuperframe, >= 1):
                _links.RemoveAll(link => link.Superframe == data[0]);
                break;
            case (CommandNumber.AddLink, >= 8):
                (var options, var type) = ((LinkOptions)data[6], (LinkType)data[7]);
                _links.Add(new(data[0], request.UInt16(1), data[3], request.UInt16(4), options, type));
                break;
            case (CommandNumber.DeleteLink, >= 5):
                _links.RemoveAll(link =>
                    (link.Superframe, link.Slot, link.Neighbor) == (data[0], request.UInt16(1), request.UInt16(3)));
                break;
        }
    }

    private void WriteSuperframe(HartCommand request) =>
        _activeSizes[request.Data[0]] = (request.Data[3] & ActiveFlag) != 0 ? request.UInt16(1) : 0;
}
