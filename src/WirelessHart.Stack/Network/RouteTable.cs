using WirelessHart.Protocol.Air;

namespace WirelessHart.Stack.Network;

/// <summary>The routes of command 974, oldest first. Each can hold a source route.</summary>
internal sealed class RouteTable
{
    public const int Capacity = 8;

    public readonly Route[] Entries = new Route[Capacity];

    public int Count;

    /// <summary>The advertised graph, which leads to the manager until the manager has written a route.</summary>
    public int JoinGraph;

    public RouteTable()
    {
        for (int index = 0; index < Capacity; index++)
        {
            Entries[index] = new Route();
        }
    }

    /// <summary>How many more source routes the table could hold.</summary>
    public int SourceRoutesLeft
    {
        get
        {
            int left = Capacity;
            for (int index = 0; index < Count; index++)
            {
                left -= Entries[index].HopCount > 0 ? 1 : 0;
            }

            return left;
        }
    }

    public Route? Find(int id)
    {
        for (int index = 0; index < Count; index++)
        {
            if (Entries[index].Id == id)
            {
                return Entries[index];
            }
        }

        return null;
    }

    /// <summary>The first route to a destination, which is its default (SPEC-085 Table 18).</summary>
    public Route? To(int destination)
    {
        for (int index = 0; index < Count; index++)
        {
            if (Entries[index].Destination == destination)
            {
                return Entries[index];
            }
        }

        return null;
    }

    /// <summary>
    /// The route of a packet that names none. The gateway lies on the graph to the manager, so that route serves it
    /// until it has its own (SPEC-085 6.2.2.4).
    /// </summary>
    public Route? DefaultTo(int destination) =>
        To(destination) ?? (destination == Nickname.Gateway ? To(Nickname.Manager) : null);

    public int GraphTo(int destination) => To(destination) is { } route ? route.GraphId : Npdu.NoGraph;

    /// <summary>Adds or changes a route. Returns false if there is no room.</summary>
    public bool Write(int id, int destination, int graphId)
    {
        Route? route = Find(id);
        if (route == null)
        {
            if (Count == Capacity)
            {
                return false;
            }

            route = Entries[Count++];
            route.HopCount = 0;
        }

        route.HopCount = route.Destination == destination ? route.HopCount : 0;
        route.Id = id;
        route.Destination = destination;
        route.GraphId = graphId;
        return true;
    }

    public void Remove(Route route)
    {
        int index = 0;
        while (Entries[index] != route)
        {
            index++;
        }

        for (Count--; index < Count; index++)
        {
            Entries[index] = Entries[index + 1];
        }

        Entries[Count] = route;
    }

    public void Clear() => Count = 0;
}
