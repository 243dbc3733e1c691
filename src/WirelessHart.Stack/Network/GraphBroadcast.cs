using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Radio;
using WirelessHart.Stack.DataLink;

namespace WirelessHart.Stack.Network;

/// <summary>
/// Sends a copy of a broadcast to every neighbour on its graph. The module takes a few peers at a time, so they are
/// listed in ascending order of nickname, and the packet's destination holds the last one listed.
/// </summary>
internal sealed class GraphBroadcast(NeighborTable neighbors, GraphPeers graphPeers)
{
    /// <summary>Lists the first peers. Returns false if the graph has none.</summary>
    public bool Start(Packet packet, int graph)
    {
        packet.Flags |= PacketFlags.ToEveryPeer;
        packet.Destination = Nickname.None;
        return ListMore(packet, graph);
    }

    /// <summary>Strikes off a peer, and lists the next. Returns false if none is left.</summary>
    public bool StrikeOff(Packet packet, int graph, int done)
    {
        int count = packet.PeerCount;
        packet.Failures = 0;
        packet.ClearPeers();
        for (int index = 0; index < count; index++)
        {
            if (packet.Peer(index) != done)
            {
                packet.AddPeer(packet.Peer(index));
            }
        }

        return ListMore(packet, graph);
    }

    private bool ListMore(Packet packet, int graph)
    {
        while (packet.PeerCount < RadioLink.MaxPeers)
        {
            int last = (int)packet.Destination, next = Nickname.Broadcast;
            for (int index = 0; index < neighbors.LinkedCount; index++)
            {
                Neighbor each = neighbors.Entries[index];
                if (each.Nickname > last && each.Nickname < next && graphPeers.IsOn(graph, each))
                {
                    next = each.Nickname;
                }
            }

            if (next == Nickname.Broadcast)
            {
                break;
            }

            packet.AddPeer(next);
            packet.Destination = next;
        }

        return packet.PeerCount > 0;
    }
}
