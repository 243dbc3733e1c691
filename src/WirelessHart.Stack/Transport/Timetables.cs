using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Network;

namespace WirelessHart.Stack.Transport;

/// <summary>The timetables, granted or asked for (SPEC-085 Table 16).</summary>
internal sealed class Timetables(RouteTable routes, PacketSender sender)
{
    public const int Capacity = 16;

    public readonly Timetable[] Entries = Allocate();

    public int Count;

    public Timetable? Find(int id)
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

    /// <summary>Returns null if the id is new and there is no room. A refused request makes way.</summary>
    public Timetable? FindOrAdd(int id)
    {
        Timetable? timetable = Find(id);
        for (int index = 0; timetable == null && Count == Capacity && index < Count; index++)
        {
            if (Entries[index].State == ServiceState.Inactive)
            {
                Remove(Entries[index]);
            }
        }

        if (timetable == null && Count < Capacity)
        {
            timetable = Entries[Count++];
            timetable.Reset(id);
        }

        return timetable;
    }

    /// <summary>
    /// The timetable that carries the responses to a peer (SPEC-085 Table 18), if the manager has written one.
    /// </summary>
    public Timetable? ForResponsesTo(int peer)
    {
        for (int index = 0; index < Count; index++)
        {
            if (Entries[index] is { Domain: ApplicationDomain.Maintenance, Period: > 0 } each && each.Peer == peer)
            {
                return each;
            }
        }

        return null;
    }

    /// <summary>The route of whatever has no timetable, or null for the default (SPEC-085 Table 18).</summary>
    public Route? MaintenanceRoute(int peer) =>
        ForResponsesTo(peer) is { } timetable ? routes.Find(timetable.RouteId) : null;

    /// <summary>The longest TPDU that fits on that route.</summary>
    public int Room(int peer) => sender.TpduRoom(peer, MaintenanceRoute(peer));

    public void Remove(Timetable timetable)
    {
        int index = 0;
        while (Entries[index] != timetable)
        {
            index++;
        }

        Entries[index] = Entries[--Count];
        Entries[Count] = timetable;
    }

    private static Timetable[] Allocate()
    {
        var entries = new Timetable[Capacity];
        for (int index = 0; index < Capacity; index++)
        {
            entries[index] = new Timetable();
        }

        return entries;
    }
}
