using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Network;

namespace WirelessHart.Stack.Commands;

/// <summary>The commands that write graphs, routes and timetables (SPEC-155 7.96, 7.97, 7.100 and 7.101).</summary>
internal static class RoutingCommands
{
    private const int NoMoreEntries = 65;
    private const int NotFound = 65;
    private const int UnknownNickname = 66;
    private const int GraphIsSuperframe = 67;
    private const int UnknownGraph = 67;

    private const int InvalidTimetableId = 66;
    private const int TransactionPending = 67;
    private const int InvalidDomain = 68;
    private const int UnknownCorrespondent = 69;
    private const int UnknownRoute = 70;
    private const int RouteMismatch = 71;

    public static int AddGraphEdge(WirelessNode node, CommandReader request, ByteWriter response)
    {
        int graph = request.UInt16(0), neighbor = request.UInt16(2);
        int code = graph == Npdu.NoGraph || neighbor is Nickname.None or Nickname.Broadcast ? HartCode.InvalidSelection
            : graph < Npdu.FirstTableGraph ? GraphIsSuperframe
            : node.Neighbors.Find(neighbor) == null ? UnknownNickname
            : node.Graphs.Add(graph, neighbor) ? HartCode.Success
            : NoMoreEntries;
        return code == HartCode.Success ? EchoEdge(node, request, response) : code;
    }

    public static int DeleteGraphEdge(WirelessNode node, CommandReader request, ByteWriter response)
    {
        int graph = request.UInt16(0), neighbor = request.UInt16(2), edge = node.Graphs.Find(graph, neighbor);
        if (edge < 0)
        {
            return graph < Npdu.FirstTableGraph || neighbor == Nickname.None ? HartCode.InvalidSelection : NotFound;
        }

        node.Graphs.RemoveAt(edge);
        return EchoEdge(node, request, response);
    }

    public static int WriteTimetable(WirelessNode node, CommandReader request, ByteWriter response)
    {
        int id = request.Byte(0), peer = request.UInt16(3);
        Timetable? timetable = node.Timetables.Find(id);
        Route? route = node.Routes.Find(request.Byte(9));
        int code = timetable == null && id < Timetable.FirstManagerId ? InvalidTimetableId
            : timetable != null && node.Timetables.IsBeingAskedFor(timetable) ? TransactionPending
            : request.Byte(2) > (int)ApplicationDomain.BlockTransfer ? InvalidDomain
            : !HasSession(node, peer) ? UnknownCorrespondent
            : route == null ? UnknownRoute
            : route.Destination != peer ? RouteMismatch
            : HartCode.Success;
        if (code != HartCode.Success || (timetable = node.Timetables.FindOrAdd(id)) == null)
        {
            return code != HartCode.Success ? code : NoMoreEntries;
        }

        // A period of nothing cannot be kept; the nearest is one slot.
        long period = Time.FromHart(request.Integer(5, 4));
        timetable.Directions = (ServiceDirections)request.Byte(1);
        timetable.Domain = (ApplicationDomain)request.Byte(2);
        timetable.Peer = peer;
        timetable.Period = period > 0 ? period : Time.Slot;
        timetable.RouteId = request.Byte(9);
        response.Copy(request.Buffer, request.Offset, 5).Integer(period > 0 ? request.Integer(5, 4) : Time.ToHart(Time.Slot), 4)
            .Byte(timetable.RouteId).Byte(Timetables.Capacity - node.Timetables.Count);
        node.Listener.OnTimetable(ServiceEvent.Updated, timetable, HartCode.Success);
        return period > 0 ? HartCode.Success : HartCode.SetToNearestValue;
    }

    public static int WriteRoute(WirelessNode node, CommandReader request, ByteWriter response)
    {
        int destination = request.UInt16(1), graph = request.UInt16(3);
        bool knownGraph = graph == Npdu.NoGraph
            || (graph < Npdu.FirstTableGraph ? node.Schedule.Superframes.Find(graph) >= 0 : node.Graphs.Contains(graph));
        int code = !HasSession(node, destination) ? UnknownNickname
            : !knownGraph ? UnknownGraph
            : node.Routes.Write(request.Byte(0), destination, graph) ? HartCode.Success
            : NoMoreEntries;
        if (code == HartCode.Success)
        {
            node.OnTablesChanged();
            response.Copy(request.Buffer, request.Offset, 5).Byte(RouteTable.Capacity - node.Routes.Count);
        }

        return code;
    }

    private static bool HasSession(WirelessNode node, int peer) =>
        (node.Sessions.Find(SessionType.Unicast, peer) ?? node.Sessions.Find(SessionType.Broadcast, peer)) != null;

    private static int EchoEdge(WirelessNode node, CommandReader request, ByteWriter response)
    {
        node.OnTablesChanged();
        response.Copy(request.Buffer, request.Offset, 4).Byte(GraphTable.Capacity - node.Graphs.Count);
        return HartCode.Success;
    }
}
