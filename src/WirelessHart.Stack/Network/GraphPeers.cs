using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Radio;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.DataLink;

namespace WirelessHart.Stack.Network;

/// <summary>Finds the neighbours to which the node can send on a graph (SPEC-085 6.2.3.1).</summary>
internal sealed class GraphPeers(
    TableChanges tables, NeighborTable neighbors, Schedule schedule, GraphTable graphs, RouteTable routes)
{
    /// <summary>The neighbours that <see cref="Find"/> found last, as a packet lists them.</summary>
    public readonly byte[] Peers = new byte[Packet.PeerListLength];

    // They are kept until the tables change: nearly all packets take the same graph, and a search costs far more.
    private int _graph = -1;
    private int _version;

    /// <summary>Fills <see cref="Peers"/>, and returns how many there are.</summary>
    public int Find(int graph)
    {
        if (graph != _graph || _version != tables.Version)
        {
            _graph = graph;
            _version = tables.Version;
            Peers[0] = 0;

            // Silent neighbours come last: the module takes only a few, and dead parents must not keep out a new one.
            Add(silent: false);
            Add(silent: true);
        }

        return Peers[0];
    }

    /// <summary>How many neighbours take this node's packets for the manager.</summary>
    public int CountParents() => routes.To(Nickname.Manager) is { } route ? Find(route.GraphId) : 0;

    /// <summary>Brings <see cref="Neighbor.IsParent"/> up to date.</summary>
    public void MarkParents()
    {
        int graph = routes.GraphTo(Nickname.Manager);
        for (int index = 0; index < neighbors.Count; index++)
        {
            // A handheld that has left the network hangs on its device alone, and takes the time from it.
            Neighbor neighbor = neighbors.Entries[index];
            neighbor.IsParent =
                IsOn(graph, neighbor) || (neighbor.Nickname == schedule.Handheld && neighbor.IsTimeSource);
        }
    }

    /// <summary>Whether a graph leads on through one of the node's parents.</summary>
    public bool LeadsUpstream(int graph)
    {
        for (int index = Find(graph) - 1; index >= 0; index--)
        {
            if (neighbors.Find(Bytes.ReadUInt16(Peers, 1 + (2 * index))) is { IsParent: true })
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether the node can send to a neighbour on a graph, or on a superframe's normal links.</summary>
    public bool IsOn(int graph, Neighbor neighbor)
    {
        if (neighbor.TransmitLinks == 0 || graph >= Npdu.FirstTableGraph)
        {
            return neighbor.TransmitLinks > 0 && graphs.Find(graph, neighbor.Nickname) >= 0;
        }

        for (int link = 0; link < schedule.End; link++)
        {
            if (schedule.Peers[link] == neighbor.Nickname && schedule.SuperframeIds[link] == graph
                && schedule.Transmits(link) && schedule.Type(link) == LinkType.Normal)
            {
                return true;
            }
        }

        return false;
    }

    private void Add(bool silent)
    {
        for (int index = 0; index < neighbors.LinkedCount && Peers[0] < RadioLink.MaxPeers; index++)
        {
            Neighbor neighbor = neighbors.Entries[index];
            if (neighbor.Misses >= Neighbor.SilentAfter == silent && IsOn(_graph, neighbor))
            {
                Bytes.WriteUInt16(Peers, 1 + (2 * Peers[0]++), neighbor.Nickname);
            }
        }
    }
}
