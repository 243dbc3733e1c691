using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Radio;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.DataLink;

namespace WirelessHart.Stack.Network;

/// <summary>Chooses a packet's next hop, by SPEC-085 Tables 19 and 20.</summary>
internal sealed class NextHop(
    NodeState state, LinkSettings linkSettings, NeighborTable neighbors, Schedule schedule, GraphPeers graphPeers,
    GraphBroadcast broadcasts)
{
    // A SmartMesh manager gives a relay a join link for its broadcasts and its downstream packets.
    private const int DownstreamCells = Packet.BroadcastCells | Packet.JoinCells;

    /// <summary>The neighbour that ends a packet's way: its proxy, or its destination.</summary>
    public static int LastHop(Npdu header) =>
        header.Proxy != Nickname.None ? header.Proxy : header.LongDestination ? Nickname.None : (int)header.Destination;

    /// <summary>Writes into a packet the cells in which it may go. Returns false if there are none.</summary>
    public bool Choose(Packet packet, Npdu header)
    {
        if (!state.IsJoined)
        {
            return ToAnyNeighbor(packet);
        }

        // Most packets are on their way up, and have only a graph.
        return header.Destination is Nickname.Manager or Nickname.Gateway && header.RouteLength == 0
            && header.Proxy == Nickname.None && (packet.Flags & PacketFlags.Flooded) == 0
            ? AlongGraph(packet, header.GraphId)
            : ChooseByTable(packet, header);
    }

    /// <summary>The hop after this node on a source route, or its first if the node is not listed.</summary>
    public int NextOnSourceRoute(Npdu header)
    {
        for (int hop = 0; hop < header.RouteLength; hop++)
        {
            if (header.Route[hop] == linkSettings.Nickname)
            {
                return hop + 1 < header.RouteLength ? header.Route[hop + 1] : Nickname.None;
            }
        }

        return header.Route[0];
    }

    private bool ChooseByTable(Packet packet, Npdu header)
    {
        packet.Flags |= header.Destination is Nickname.Manager or Nickname.Gateway ? 0 : PacketFlags.Downward;
        if (header.Proxy != Nickname.None && header.Proxy == linkSettings.Nickname)
        {
            packet.Flags |= PacketFlags.Direct;
            packet.Destination = header.Destination;
            packet.AllowOpenCells(Packet.JoinCells, header.LongDestination ? RadioLink.ArmLongDestination : 0);
            return schedule.HasOpenLink(Packet.JoinCells, -1);
        }

        bool mayGoDirect = (packet.Flags & PacketFlags.DirectFailed) == 0;
        if (mayGoDirect && header.RouteLength > 0 && ToNeighbor(packet, NextOnSourceRoute(header)))
        {
            return true;
        }

        // Table 20 has no row for a packet with no route at all, or for a broadcast frame outside a superframe.
        bool flooded = (packet.Flags & PacketFlags.Flooded) != 0, inSuperframe = header.GraphId < Npdu.FirstTableGraph;
        if (header.RouteLength == 0 && !state.IsAccessPoint
            && (flooded ? !inSuperframe : header.GraphId == Npdu.NoGraph))
        {
            return false;
        }

        int target = LastHop(header);
        if (mayGoDirect && target is not (Nickname.Manager or Nickname.Gateway)
            && (neighbors.CanSendTo(target) || flooded || graphPeers.Find(header.GraphId) == 0)
            && ToNeighbor(packet, target))
        {
            return true;
        }

        if (flooded)
        {
            packet.AllowOpenCells(DownstreamCells, RadioLink.ArmOneSuperframe, header.GraphId);
            return inSuperframe && schedule.HasOpenLink(DownstreamCells, header.GraphId);
        }

        return header.IsBroadcast ? broadcasts.Start(packet, header.GraphId) : AlongGraph(packet, header.GraphId);
    }

    private bool AlongGraph(Packet packet, int graph)
    {
        bool hasPeers = graphPeers.Find(graph) > 0;
        packet.SetPeers(graphPeers.Peers);
        return hasPeers;
    }

    // Until it has joined, a device sends to its advertiser and to whoever the manager has linked it with.
    private bool ToAnyNeighbor(Packet packet)
    {
        for (int index = 0; index < neighbors.LinkedCount; index++)
        {
            if (neighbors.Entries[index].TransmitLinks > 0)
            {
                packet.AddPeer(neighbors.Entries[index].Nickname);
            }
        }

        return packet.PeerCount > 0;
    }

    private bool ToNeighbor(Packet packet, int nickname)
    {
        Neighbor? neighbor = neighbors.Find(nickname);
        if (neighbor == null || neighbor.Links == 0
            || (neighbor.TransmitLinks == 0 && !schedule.HasOpenLink(DownstreamCells, -1)))
        {
            return false;
        }

        packet.Flags |= PacketFlags.Direct;
        packet.Destination = nickname;
        packet.AllowOpenCells(neighbor.TransmitLinks == 0 ? DownstreamCells : 0);
        packet.AddPeer(nickname);
        return true;
    }
}
