using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Radio;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Network;

/// <summary>
/// The way out for a relay whose parents have all fallen silent: back to its children, which have other parents. Its
/// alarms and answers then reach the manager, which could otherwise neither find the damage nor confirm a repair.
/// SPEC-085 Table 20 knows no such hop, so hartCompliantMode does without.
/// </summary>
internal sealed class Detour(WirelessNode node)
{
    /// <summary>After this many tries a packet is offered to other children.</summary>
    public const int Attempts = 8;

    // Ends the circling of a packet among relays that are all cut off.
    private const int MostHopsLeft = 16;

    private int _turn;

    /// <summary>
    /// Offers a packet to a few children in turn, and to one parent in case that comes back. Returns false, changing
    /// nothing, if there is no child to take it.
    /// </summary>
    public bool Choose(Packet packet, Npdu header, Packet parents)
    {
        if (header.LongDestination || header.Destination is not (Nickname.Manager or Nickname.Gateway)
            || parents.PeerCount == 0 || node.Settings.Byte(Setting.HartCompliantMode) != 0)
        {
            return false;
        }

        int linked = node.Neighbors.LinkedCount;
        _turn = (_turn + 1) & 0xFFFF;
        for (int step = 0; step < linked && packet.PeerCount < RadioLink.MaxPeers - 1; step++)
        {
            Neighbor each = node.Neighbors.Entries[((_turn * (RadioLink.MaxPeers - 1)) + step) % linked];
            if (each is { HasSentData: true, IsTimeSource: false, TransmitLinks: > 0, Misses: < Blockages.SilentAfter }
                && each.Nickname != packet.From && each.Nickname != node.Schedule.Handheld)
            {
                packet.AddPeer(each.Nickname);
            }
        }

        if (packet.PeerCount == 0)
        {
            return false;
        }

        packet.AddPeer(parents.Peers[_turn % parents.PeerCount]);
        packet.Flags |= PacketFlags.Detoured;
        if (packet.Buffer[Npdu.TtlOffset] > MostHopsLeft)
        {
            packet.Buffer[Npdu.TtlOffset] = MostHopsLeft;
        }

        return true;
    }
}
