using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Network;

namespace WirelessHart.Stack.Commands;

/// <summary>
/// The commands that read one entry of a table. An index past the end reads the last one, with a warning.
/// </summary>
internal static class TableReaders
{
    private const int NotFound = 65;

    /// <summary>The join session comes first. No session shows its key.</summary>
    public static int ReadSession(WirelessNode node, CommandReader request, ByteWriter response)
    {
        int index = WriteIndex(request, 1, node.Sessions.Count + 1, response);
        if (index == 0)
        {
            response.Byte((int)SessionType.Join).UInt16(Nickname.Manager).Integer(Nickname.ManagerUniqueId, 5)
                .Int32(0).Integer(node.Store.JoinCounter.Value, 4);
        }
        else
        {
            Session session = node.Sessions.Entries[index - 1];
            response.Byte((int)session.Type).UInt16(session.Peer).Integer(session.PeerUniqueId, 5)
                .Integer(session.Window.Highest, 4).Integer(session.Counter, 4);
        }

        return Outcome(request, 1, index);
    }

    public static int ReadSuperframe(WirelessNode node, CommandReader request, ByteWriter response)
    {
        int index = WriteIndex(request, 1, node.Schedule.Superframes.Count, response);
        if (index >= 0)
        {
            node.Schedule.Superframes.Emit(index, response);
        }

        return Outcome(request, 1, index);
    }

    public static int ReadLink(WirelessNode node, CommandReader request, ByteWriter response)
    {
        Schedule schedule = node.Schedule;
        int index = WriteIndex(request, 2, schedule.Count, response);
        for (int link = 0, left = index; left >= 0; link++)
        {
            if (schedule.Peers[link] != Nickname.None && left-- == 0)
            {
                response.Byte(schedule.SuperframeIds[link]).UInt16(schedule.Slots[link])
                    .Byte(schedule.ChannelOffsets[link]).UInt16(schedule.Peers[link])
                    .Byte((int)schedule.Options(link)).Byte((int)schedule.Type(link));
            }
        }

        return Outcome(request, 2, index);
    }

    /// <summary>The graphs are listed in ascending order of id.</summary>
    public static int ReadGraph(WirelessNode node, CommandReader request, ByteWriter response)
    {
        GraphTable table = node.Graphs;
        int total = 0, graph = 0;
        for (int next = table.After(0); next != Npdu.NoGraph; next = table.After(next))
        {
            graph = total++ <= request.Byte(0) ? next : graph;
        }

        if (total == 0)
        {
            return HartCode.InvalidSelection;
        }

        int end = response.Length + node.Commands.ResponseRoom;
        response.Byte(request.Byte(0) < total ? request.Byte(0) : total - 1).Byte(total).UInt16(graph).Byte(0);
        for (int edge = 0, countAt = response.Length - 1; edge < table.Count; edge++)
        {
            if (table.GraphIds[edge] == graph)
            {
                if (response.Length + 2 > end)
                {
                    return HartCode.PayloadTooLong;
                }

                response.UInt16(table.Neighbors[edge]).Buffer[countAt]++;
            }
        }

        return request.Byte(0) < total ? HartCode.Success : HartCode.SetToNearestValue;
    }

    public static int ReadNeighborFlags(WirelessNode node, CommandReader request, ByteWriter response)
    {
        if (node.Neighbors.Find(request.UInt16(0)) is not { } neighbor)
        {
            return request.UInt16(0) is Nickname.None or Nickname.Broadcast ? HartCode.InvalidSelection : NotFound;
        }

        response.UInt16(neighbor.Nickname).Byte(NeighborReports.Flags(neighbor));
        return HartCode.Success;
    }

    /// <summary>A timetable that is only asked for is not listed.</summary>
    public static int ReadTimetable(WirelessNode node, CommandReader request, ByteWriter response)
    {
        int total = 0;
        Timetable? found = null;
        for (int place = 0; place < node.Timetables.Count; place++)
        {
            Timetable each = node.Timetables.Entries[place];
            found = each.Period > 0 && total++ <= request.Byte(0) ? each : found;
        }

        int index = WriteIndex(request, 1, total, response);
        found?.Emit(response, found.Period).Byte(found.RouteId);
        return Outcome(request, 1, index);
    }

    public static int ReadTimetableById(WirelessNode node, CommandReader request, ByteWriter response)
    {
        if (node.Timetables.Find(request.Byte(0)) is not { Period: > 0 } timetable)
        {
            return HartCode.InvalidSelection;
        }

        timetable.Emit(response, timetable.Period).Byte(timetable.RouteId);
        return HartCode.Success;
    }

    public static int ReadRoute(WirelessNode node, CommandReader request, ByteWriter response)
    {
        int index = WriteIndex(request, 1, node.Routes.Count, response);
        if (index >= 0)
        {
            Route route = node.Routes.Entries[index];
            response.Byte(RouteTable.Capacity - node.Routes.Count).Byte(route.Id).UInt16(route.Destination)
                .UInt16(route.GraphId).Byte(route.HopCount > 0 ? 1 : 0);
        }

        return Outcome(request, 1, index);
    }

    public static int ReadSourceRoute(WirelessNode node, CommandReader request, ByteWriter response)
    {
        Route? route = node.Routes.Find(request.Byte(0));
        if (route == null || route.HopCount == 0 || node.Commands.ResponseRoom < 2 + (2 * route.HopCount))
        {
            return route == null ? HartCode.InvalidSelection : route.HopCount == 0 ? NotFound : HartCode.PayloadTooLong;
        }

        route.EmitHops(response);
        return HartCode.Success;
    }

    // Writes the index that is read, the one entry and the total. Returns the index, or −1 for an empty table.
    private static int WriteIndex(CommandReader request, int size, int total, ByteWriter response)
    {
        int index = request.Integer(0, size) < total ? (int)request.Integer(0, size) : total - 1;
        response.Integer(index, size).Byte(1).Integer(total, size);
        return index;
    }

    private static int Outcome(CommandReader request, int size, int index) =>
        index < 0 ? HartCode.InvalidSelection
        : index == request.Integer(0, size) && request.Byte(size) == 1 ? HartCode.Success
        : HartCode.SetToNearestValue;
}
