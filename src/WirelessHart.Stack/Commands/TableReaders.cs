using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Network;
using WirelessHart.Stack.Settings;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Stack.Commands;

/// <summary>
/// The commands that read one entry of a table. An index past the end reads the last one, with a warning.
/// </summary>
internal sealed class TableReaders(
    NodeSettings settings, JoinCounter joinCounter, NeighborTable neighbors, Schedule schedule, GraphTable graphs,
    RouteTable routes, SessionTable sessions, Timetables timetables, DeviceHealth deviceHealth)
{
    /// <summary>The join session comes first. No session shows its key.</summary>
    public int ReadSession(CommandReader request, ByteWriter response)
    {
        int index = WriteIndex(request, 1, sessions.Count + 1, response);
        if (index == 0)
        {
            response.Byte((int)SessionType.Join).UInt16(Nickname.Manager).Integer(Nickname.ManagerUniqueId, 5)
                .Int32(0).Integer(joinCounter.Value, 4);
        }
        else
        {
            Session session = sessions.Entries[index - 1];
            response.Byte((int)session.Type).UInt16(session.Peer).Integer(session.PeerUniqueId, 5)
                .Integer(session.Window.Highest, 4).Integer(session.Counter, 4);
        }

        return Outcome(request, 1, index);
    }

    public int ReadSuperframe(CommandReader request, ByteWriter response)
    {
        int index = WriteIndex(request, 1, schedule.Superframes.Count, response);
        if (index >= 0)
        {
            schedule.Superframes.Emit(index, response);
        }

        return Outcome(request, 1, index);
    }

    public int ReadLink(CommandReader request, ByteWriter response)
    {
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
    public int ReadGraph(CommandReader request, ByteWriter response, int room)
    {
        GraphTable table = graphs;
        int total = 0, graph = 0;
        for (int next = table.After(0); next != Npdu.NoGraph; next = table.After(next))
        {
            graph = total++ <= request.Byte(0) ? next : graph;
        }

        if (total == 0)
        {
            return HartCode.InvalidSelection;
        }

        int end = response.Length + room;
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

    public ByteWriter EmitDeviceHealth(ByteWriter output) => deviceHealth.Emit(output);

    /// <summary>Commands 780 and 787, which read as many entries as are asked for and fit.</summary>
    public int ReadNeighbors(CommandReader request, ByteWriter response, int room)
    {
        int total = neighbors.Count, first = request.Byte(0), wanted = request.Byte(1);
        if (first >= total && request.Number == CommandNumber.ReportNeighborHealth)
        {
            return HartCode.InvalidSelection;
        }

        first = first < total ? first : total > 0 ? total - 1 : 0;
        int count = NeighborReports.Fitting(
            request.Number, wanted < total - first ? wanted : total - first, room);
        NeighborReports.Write(neighbors, settings, request.Number, first, count, response);
        return first == request.Byte(0) && count == wanted ? HartCode.Success : HartCode.SetToNearestValue;
    }

    public int ReadNeighborFlags(CommandReader request, ByteWriter response)
    {
        if (neighbors.Find(request.UInt16(0)) is not { } neighbor)
        {
            return request.UInt16(0) is Nickname.None or Nickname.Broadcast
                ? HartCode.InvalidSelection
                : WirelessCode.NotFound;
        }

        response.UInt16(neighbor.Nickname).Byte(NeighborReports.Flags(neighbor));
        return HartCode.Success;
    }

    /// <summary>A timetable that is only asked for is not listed.</summary>
    public int ReadTimetable(CommandReader request, ByteWriter response)
    {
        int total = 0;
        Timetable? found = null;
        for (int place = 0; place < timetables.Count; place++)
        {
            Timetable each = timetables.Entries[place];
            found = each.Period > 0 && total++ <= request.Byte(0) ? each : found;
        }

        int index = WriteIndex(request, 1, total, response);
        found?.Emit(response, found.Period).Byte(found.RouteId);
        return Outcome(request, 1, index);
    }

    public int ReadTimetableById(CommandReader request, ByteWriter response)
    {
        if (timetables.Find(request.Byte(0)) is not { Period: > 0 } timetable)
        {
            return HartCode.InvalidSelection;
        }

        timetable.Emit(response, timetable.Period).Byte(timetable.RouteId);
        return HartCode.Success;
    }

    public int ReadRoute(CommandReader request, ByteWriter response)
    {
        int index = WriteIndex(request, 1, routes.Count, response);
        if (index >= 0)
        {
            Route route = routes.Entries[index];
            response.Byte(RouteTable.Capacity - routes.Count).Byte(route.Id).UInt16(route.Destination)
                .UInt16(route.GraphId).Byte(route.HopCount > 0 ? 1 : 0);
        }

        return Outcome(request, 1, index);
    }

    public int ReadSourceRoute(CommandReader request, ByteWriter response, int room)
    {
        Route? route = routes.Find(request.Byte(0));
        if (route == null || route.HopCount == 0 || room < 2 + (2 * route.HopCount))
        {
            return route == null ? HartCode.InvalidSelection : route.HopCount == 0 ? WirelessCode.NotFound
                : HartCode.PayloadTooLong;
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
