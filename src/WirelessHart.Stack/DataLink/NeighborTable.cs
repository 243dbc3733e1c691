using WirelessHart.Protocol.Air;
using WirelessHart.Stack.Basics;

namespace WirelessHart.Stack.DataLink;

/// <summary>
/// The neighbours, linked ones first (SPEC-155 7.13). When it is full the weakest unlinked one gives way.
/// </summary>
internal sealed class NeighborTable(Scheduler scheduler, NetworkClock clock, int capacity)
{
    public const int MoteCapacity = 32;
    public const int AccessPointCapacity = 255;

    public readonly Neighbor[] Entries = Allocate(capacity);

    public int Count;
    public int LinkedCount;

    public Neighbor? Find(int nickname)
    {
        Neighbor[] entries = Entries;
        for (int index = 0, count = Count; index < count; index++)
        {
            if (entries[index].Nickname == nickname)
            {
                return entries[index];
            }
        }

        return null;
    }

    public bool CanSendTo(int nickname) => Find(nickname) is { TransmitLinks: > 0 };

    /// <summary>
    /// Notes a frame. Returns null outside a network, or if the sender is new and weaker than all that fill the table.
    /// </summary>
    public Neighbor? Hear(int nickname, int rsl)
    {
        Neighbor? neighbor = Find(nickname)
            ?? (nickname is Nickname.None or Nickname.Broadcast || !clock.IsSet ? null : Add(nickname, rsl));
        neighbor?.Measure(rsl);
        return neighbor;
    }

    /// <summary>Counts a new link. Returns false if every entry is taken by a linked neighbour.</summary>
    public bool Link(int nickname)
    {
        Neighbor? neighbor = Find(nickname) ?? Add(nickname, int.MaxValue);
        if (neighbor == null)
        {
            return false;
        }

        if (neighbor.Links++ == 0)
        {
            MoveTo(neighbor, LinkedCount++);
        }

        return true;
    }

    /// <summary>
    /// Counts a link gone. With the last one the neighbour goes too (SPEC-155 7.95), unless it is kept.
    /// </summary>
    public void Unlink(int nickname, bool keep)
    {
        Neighbor? neighbor = Find(nickname);
        if (neighbor == null)
        {
            return;
        }

        if (--neighbor.Links == 0)
        {
            neighbor.IsTimeSource = false;
            MoveTo(neighbor, --LinkedCount);
            if (!keep)
            {
                MoveTo(neighbor, --Count);
            }
        }
    }

    /// <summary>Call once no link is left.</summary>
    public void Clear() => Count = LinkedCount = 0;

    private static Neighbor[] Allocate(int capacity)
    {
        var entries = new Neighbor[capacity];
        for (int index = 0; index < capacity; index++)
        {
            entries[index] = new Neighbor();
        }

        return entries;
    }

    private Neighbor? Add(int nickname, int rsl)
    {
        Neighbor? place = null;
        if (Count < Entries.Length)
        {
            // The first health report waits for a few neighbours.
            place = Entries[Count++];
            scheduler.WakeAll();
        }
        else
        {
            for (int index = LinkedCount; index < Count; index++)
            {
                if (Entries[index].Rsl < rsl)
                {
                    place = Entries[index];
                    rsl = place.Rsl;
                }
            }
        }

        place?.Reset(nickname);
        return place;
    }

    private void MoveTo(Neighbor neighbor, int position)
    {
        int index = 0;
        while (Entries[index] != neighbor)
        {
            index++;
        }

        Entries[index] = Entries[position];
        Entries[position] = neighbor;
    }
}
