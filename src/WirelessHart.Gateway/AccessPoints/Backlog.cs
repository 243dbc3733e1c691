using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Stack;
using WirelessHart.Stack.DataLink;

namespace WirelessHart.Gateway.AccessPoints;

/// <summary>
/// The packets that wait for an access point. They leave no faster than the narrowest edge on their way can take them,
/// so they never fill a relay's queue. Short ways go first, since a mesh is repaired from the inside out.
/// </summary>
internal sealed class Backlog(WirelessNode node)
{
    private const int Capacity = 1024;

    // The packets that may be ahead of a new one on an edge, and in the access point's own queue for one neighbour.
    private const int Ahead = 3;

    private const long LongestWait = 90 * Time.Second;
    private const long LongestHold = 15 * Time.Second;
    private const long Recheck = Time.Second / 4;

    private readonly List<Entry> _waiting = [];
    private readonly (int Tag, long Since)[] _held = new (int, long)[PacketQueue.ForwardingPlaces];
    private long _nextDrain;

    /// <summary>A packet that finds no room, or waits too long, is left to its sender's retry.</summary>
    public void Add(byte[] packet, Priority priority, WayDown way, long now)
    {
        way.LeftAt = _waiting.Count < Capacity ? Time.Never : now;
        if (_waiting.Count < Capacity)
        {
            int place = _waiting.FindLastIndex(entry => entry.Way.Rank <= way.Rank) + 1;
            _waiting.Insert(place, new Entry(packet, priority, way, now));
            _nextDrain = now;
        }
    }

    public void Clear(long now)
    {
        _waiting.ForEach(entry => entry.Way.LeftAt = now);
        _waiting.Clear();
    }

    /// <summary>Sends what may go, and returns when to call again.</summary>
    public long Drain(long now)
    {
        if (now >= _nextDrain)
        {
            DropStuck(now);
            _waiting.RemoveAll(entry => Leaves(entry, now));
            _nextDrain = _waiting.Count > 0 ? now + Recheck : Time.Never;
        }

        return _nextDrain;
    }

    private bool Leaves(Entry entry, long now)
    {
        WayDown way = entry.Way;
        if (now <= entry.Since + LongestWait && way.IsAlive)
        {
            if (!HasRoom(way, now) || !node.Network.SendFromBackbone(entry.Packet, entry.Packet.Length, entry.Priority))
            {
                return false;
            }

            way.Edges.ForEach(edge => edge.BusyUntil = Math.Max(now, edge.BusyUntil) + (edge.TimeDown ?? 0));
        }

        way.LeftAt = now;
        return true;
    }

    private bool HasRoom(WayDown way, long now) => way.Edges.Count == 0
        || (way.Edges.TrueForAll(edge => edge.BusyUntil <= now + (Ahead * (edge.TimeDown ?? 0)))
            && HeldFor(way.Edges[0].Child.Nickname).Count() < (way.Edges[0].Child.IsSuspect ? 1 : Ahead));

    private IEnumerable<int> HeldFor(int neighbor) => Enumerable.Range(0, PacketQueue.ForwardingPlaces)
        .Where(place => node.Queue.Holds(place) && node.Queue.Packets[place].Peer(0) == neighbor);

    // A packet for a dead neighbour would keep its place for minutes, and its sender repeats it anyway. A
    // broadcast stays, since it has many neighbours to reach.
    private void DropStuck(long now)
    {
        for (int place = 0; place < PacketQueue.ForwardingPlaces; place++)
        {
            int tag = node.Queue.Holds(place) ? node.Queue.Packets[place].Tag : -1;
            _held[place] = tag == _held[place].Tag ? _held[place] : (tag, now);
            if (now > _held[place].Since + LongestHold
                && (node.Queue.Packets[place].Flags & PacketFlags.ToEveryPeer) == 0)
            {
                node.Queue.Release(place);
            }
        }
    }

    private sealed record Entry(byte[] Packet, Priority Priority, WayDown Way, long Since);
}
