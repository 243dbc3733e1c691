using WirelessHart.Protocol.Air;

namespace WirelessHart.Stack.Network;

/// <summary>The edges of command 969: for each graph, the neighbours that may take its packets.</summary>
internal sealed class GraphTable(int capacity)
{
    public const int MoteCapacity = 128;

    // An access point is on the graph of every mote behind it.
    public const int AccessPointCapacity = 2048;

    public readonly ushort[] GraphIds = new ushort[capacity];
    public readonly ushort[] Neighbors = new ushort[capacity];

    public int Count;

    public bool Contains(int graph) => Find(graph, -1) >= 0;

    /// <summary>Returns an edge's place, or −1. A neighbour of −1 is any.</summary>
    public int Find(int graph, int neighbor)
    {
        int edge = Count - 1;
        while (edge >= 0 && (GraphIds[edge] != graph || (neighbor >= 0 && Neighbors[edge] != neighbor)))
        {
            edge--;
        }

        return edge;
    }

    /// <summary>The lowest graph id above this one, or <see cref="Npdu.NoGraph"/>.</summary>
    public int After(int graph)
    {
        int next = Npdu.NoGraph;
        for (int edge = 0; edge < Count; edge++)
        {
            next = GraphIds[edge] > graph && GraphIds[edge] < next ? GraphIds[edge] : next;
        }

        return next;
    }

    /// <summary>Returns false if the edge is new and there is no room.</summary>
    public bool Add(int graph, int neighbor)
    {
        if (Find(graph, neighbor) >= 0)
        {
            return true;
        }

        if (Count == GraphIds.Length)
        {
            return false;
        }

        GraphIds[Count] = (ushort)graph;
        Neighbors[Count++] = (ushort)neighbor;
        return true;
    }

    public void RemoveAt(int edge)
    {
        Count--;
        GraphIds[edge] = GraphIds[Count];
        Neighbors[edge] = Neighbors[Count];
    }

    public void RemoveEdgesTo(int neighbor)
    {
        for (int edge = Count - 1; edge >= 0; edge--)
        {
            if (Neighbors[edge] == neighbor)
            {
                RemoveAt(edge);
            }
        }
    }

    public void Clear() => Count = 0;
}
