using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Network;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Stack.Commands;

/// <summary>The commands that write graphs, routes and timetables (SPEC-155 6.4 and 6.7.1).</summary>
internal sealed class RoutingCommands(
    NodeState state, TableChanges tables, NeighborTable neighbors, Schedule schedule, GraphTable graphs,
    RouteTable routes, SessionTable sessions, Timetables timetables, TimetableRequests timetableRequests)
{
    private const int UnknownNickname = 66;
    private const int GraphIsSuperframe = 67;
    private const int UnknownGraph = 67;

    private const int InvalidTimetableId = 66;
    private const int TransactionPending = 67;
    private const int InvalidDomain = 68;
    private const int UnknownCorrespondent = 69;
    private const int UnknownRoute = 70;
    private const int RouteMismatch = 71;

    private const int BroadcastsDeleted = 8;
    private const int InvalidRouteId = 66;
    private const int InvalidHop = 67;
    private const int InvalidHopCount = 68;

    public int AddGraphEdge(CommandReader request, ByteWriter response)
    {
        int graph = request.UInt16(0), neighbor = request.UInt16(2);
        int code = graph == Npdu.NoGraph || neighbor is Nickname.None or Nickname.Broadcast ? HartCode.InvalidSelection
            : graph < Npdu.FirstTableGraph ? GraphIsSuperframe
            : neighbors.Find(neighbor) == null && !state.IsWiredTo(neighbor) ? UnknownNickname
            : graphs.Add(graph, neighbor) ? HartCode.Success
            : WirelessCode.NoMoreEntries;
        return code == HartCode.Success ? EchoEdge(request, response) : code;
    }

    public int DeleteGraphEdge(CommandReader request, ByteWriter response)
    {
        int graph = request.UInt16(0), neighbor = request.UInt16(2), edge = graphs.Find(graph, neighbor);
        if (edge < 0)
        {
            return graph < Npdu.FirstTableGraph || neighbor == Nickname.None
                ? HartCode.InvalidSelection
                : WirelessCode.NotFound;
        }

        graphs.RemoveAt(edge);
        return EchoEdge(request, response);
    }

    public int WriteTimetable(CommandReader request, ByteWriter response)
    {
        int id = request.Byte(0), peer = request.UInt16(3);
        Timetable? timetable = timetables.Find(id);
        Route? route = routes.Find(request.Byte(9));
        int code = timetable == null && id < Timetable.FirstManagerId ? InvalidTimetableId
            : timetable != null && timetableRequests.IsBeingAskedFor(timetable) ? TransactionPending
            : request.Byte(2) > (int)ApplicationDomain.BlockTransfer ? InvalidDomain
            : !HasSession(peer) ? UnknownCorrespondent
            : route == null ? UnknownRoute
            : route.Destination != peer ? RouteMismatch
            : HartCode.Success;
        if (code != HartCode.Success || (timetable = timetables.FindOrAdd(id)) == null)
        {
            return code != HartCode.Success ? code : WirelessCode.NoMoreEntries;
        }

        // A period of nothing cannot be kept; the nearest is one slot.
        long period = Time.FromHart(request.Integer(5, 4));
        timetable.Directions = (ServiceDirections)request.Byte(1);
        timetable.Domain = (ApplicationDomain)request.Byte(2);
        timetable.Peer = peer;
        timetable.Grant(period > 0 ? period : Time.Slot);
        timetable.RouteId = request.Byte(9);
        response.Copy(request.Buffer, request.Offset, 5)
            .Integer(period > 0 ? request.Integer(5, 4) : Time.ToHart(Time.Slot), 4)
            .Byte(timetable.RouteId).Byte(Timetables.Capacity - timetables.Count);
        timetableRequests.OnWritten(timetable);
        return period > 0 ? HartCode.Success : HartCode.SetToNearestValue;
    }

    public int DeleteTimetable(CommandReader request, ByteWriter response, Origin origin)
    {
        Timetable? timetable = timetables.Find(request.Byte(0));
        if (timetable == null || request.Byte(1) > CommonTable.LastReason)
        {
            return timetable == null ? WirelessCode.NotFound : WirelessCode.InvalidReason;
        }

        if (timetable.Id < Timetable.FirstManagerId || origin != Origin.Manager)
        {
            return WirelessCode.NotOwner;
        }

        timetableRequests.Delete(timetable, HartCode.Success);
        response.Copy(request.Buffer, request.Offset, 2).Byte(Timetables.Capacity - timetables.Count);
        return HartCode.Success;
    }

    public int WriteRoute(CommandReader request, ByteWriter response)
    {
        int destination = request.UInt16(1), graph = request.UInt16(3);
        bool knownGraph = graph < Npdu.FirstTableGraph
            ? schedule.Superframes.Find(graph) >= 0
            : graph == Npdu.NoGraph || graphs.Contains(graph) || (!state.IsJoined && graph == routes.JoinGraph);
        int code = !HasSession(destination) ? UnknownNickname
            : !knownGraph ? UnknownGraph
            : routes.Write(request.Byte(0), destination, graph) ? HartCode.Success
            : WirelessCode.NoMoreEntries;
        if (code == HartCode.Success)
        {
            tables.MarkChanged();
            response.Copy(request.Buffer, request.Offset, 5).Byte(RouteTable.Capacity - routes.Count);
        }

        return code;
    }

    public int DeleteRoute(CommandReader request, ByteWriter response)
    {
        if (routes.Find(request.Byte(0)) is not { } route)
        {
            return WirelessCode.NotFound;
        }

        routes.Remove(route);
        tables.MarkChanged();
        response.Byte(route.Id).Byte(RouteTable.Capacity - routes.Count).Byte(routes.SourceRoutesLeft);
        return HartCode.Success;
    }

    public int WriteSourceRoute(CommandReader request, ByteWriter response, int room)
    {
        Route? route = routes.Find(request.Byte(0));
        int hops = request.Byte(1), end = 2 + (2 * hops), kept = 0;
        if (route == null || hops is 0 or > Npdu.MaxRouteLength || request.Length < end)
        {
            return route == null ? InvalidRouteId
                : hops is 0 or > Npdu.MaxRouteLength ? InvalidHopCount
                : HartCode.TooFewDataBytes;
        }

        for (int at = 2; at < end; at += 2)
        {
            if (request.UInt16(at) == Nickname.None)
            {
                return InvalidHop;
            }

            kept += request.UInt16(at) != Nickname.Broadcast ? 1 : 0;
        }

        if (kept == 0 || room < 3 + (2 * kept))
        {
            return kept == 0 ? InvalidHop : HartCode.PayloadTooLong;
        }

        route.HopCount = 0;
        for (int at = 2; at < end; at += 2)
        {
            if (request.UInt16(at) != Nickname.Broadcast)
            {
                route.Hops[route.HopCount++] = (ushort)request.UInt16(at);
            }
        }

        route.EmitHops(response).Byte(routes.SourceRoutesLeft);
        return kept == hops ? HartCode.Success : BroadcastsDeleted;
    }

    public int DeleteSourceRoute(CommandReader request, ByteWriter response)
    {
        if (routes.Find(request.Byte(0)) is not { HopCount: > 0 } route)
        {
            return InvalidRouteId;
        }

        route.HopCount = 0;
        response.Byte(route.Id).Byte(routes.SourceRoutesLeft);
        return HartCode.Success;
    }

    private bool HasSession(int peer) =>
        (sessions.Find(SessionType.Unicast, peer) ?? sessions.Find(SessionType.Broadcast, peer)) != null;

    private int EchoEdge(CommandReader request, ByteWriter response)
    {
        tables.MarkChanged();
        response.Copy(request.Buffer, request.Offset, 4)
            .Byte((int)Time.Earlier(graphs.GraphIds.Length - graphs.Count, byte.MaxValue));
        return HartCode.Success;
    }
}
