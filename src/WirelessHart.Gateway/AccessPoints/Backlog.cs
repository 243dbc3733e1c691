using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Stack;
using WirelessHart.Stack.DataLink;

namespace WirelessHart.Gateway.AccessPoints;

/// <summary>
/// The packets that wait for an access point. It is given only a few for each neighbour, so a slow one cannot hold up
/// the rest, and short routes go first, since a mesh is repaired from the inside out.
/// </summary>
internal sealed class Backlog(WirelessNode node)
{
    private const int Capacity = 1024;
    private const int PerNeighbor = 2;
    private const long DelayPerHop = 15 * Time.Second;
    private const long LongestWait = 90 * Time.Second;

    private readonly List<(byte[] Packet, Priority Priority, SourceRoute Route, long Turn)> _waiting = [];

    /// <summary>A packet that finds no room, or waits too long, is left to its sender's retry.</summary>
    public void Add(byte[] packet, Priority priority, SourceRoute route, long now)
    {
        long turn = now + (route.Edges.Count * DelayPerHop);
        route.LeftAt = _waiting.Count < Capacity ? Time.Never : now;
        if (_waiting.Count < Capacity)
        {
            _waiting.Insert(_waiting.FindLastIndex(entry => entry.Turn <= turn) + 1, (packet, priority, route, turn));
        }
    }

    public void Clear(long now)
    {
        _waiting.ForEach(entry => entry.Route.LeftAt = now);
        _waiting.Clear();
    }

    public void Drain(long now)
    {
        for (int index = 0; index < _waiting.Count; index++)
        {
            (byte[] packet, Priority priority, SourceRoute route, long turn) = _waiting[index];
            if (now > turn + LongestWait
                || ((route.Edges.Count == 0 || Held(route.Hops[1].Nickname) < PerNeighbor)
                    && node.Network.SendFromBackbone(packet, packet.Length, priority)))
            {
                route.LeftAt = now;
                _waiting.RemoveAt(index--);
            }
        }
    }

    private int Held(int neighbor)
    {
        int held = 0;
        for (int place = 0; place < PacketQueue.ForwardingPlaces; place++)
        {
            held += node.Queue.Holds(place) && node.Queue.Packets[place].Destination == neighbor ? 1 : 0;
        }

        return held;
    }
}
