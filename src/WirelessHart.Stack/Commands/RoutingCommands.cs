using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Network;

namespace WirelessHart.Stack.Commands;

/// <summary>The commands that write graphs, routes and timetables (SPEC-155 6.4 and 6.7.1).</summary>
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
    private const int InvalidReason = 66;
    private const int NotOwner = 68;

    // Common Table 49.
    private const int LastReason = 2;

    private const int BroadcastsDeleted = 8;
    private const int InvalidRouteId = 66;
    private const int InvalidHop = 67;
    private const int InvalidHopCount = 68;

    public static int AddGraphEdge(WirelessNode node, CommandReader request, ByteWriter response)
    {
        int graph = request.UInt16(0), neighbor = request.UInt16(2);
        int code = graph == Npdu.NoGraph || neighbor is Nickname.None or Nickname.Broadcast ? HartCode.InvalidSelection
            : graph < Npdu.FirstTableGraph ? GraphIsSuperframe
            : node.Neighbors.Find(neighbor) == null && !node.IsWiredTo(neighbor) ? UnknownNickname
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
        timetable.Grant(period > 0 ? period : Time.Slot);
        timetable.RouteId = request.Byte(9);
        if (timetable.Wanted != 0 && timetable.Wanted < timetable.Period && timetable.AskAt == Time.Never)
        {
            // SPEC-155 6.7.1: a device that has less than it wants asks again, once a health report.
            timetable.AskAt = node.WakeAt(node.Now + node.Timers[TimerType.HealthReport]);
        }

        response.Copy(request.Buffer, request.Offset, 5)
            .Integer(period > 0 ? request.Integer(5, 4) : Time.ToHart(Time.Slot), 4)
            .Byte(timetable.RouteId).Byte(Timetables.Capacity - node.Timetables.Count);
        node.Listener.OnTimetable(ServiceEvent.Updated, timetable, HartCode.Success);
        return period > 0 ? HartCode.Success : HartCode.SetToNearestValue;
    }

    public static int DeleteTimetable(WirelessNode node, CommandReader request, ByteWriter response)
    {
        Timetable? timetable = node.Timetables.Find(request.Byte(0));
        if (timetable == null || request.Byte(1) > LastReason)
        {
            return timetable == null ? NotFound : InvalidReason;
        }

        if (timetable.Id < Timetable.FirstManagerId || node.Commands.Origin != Origin.Manager)
        {
            return NotOwner;
        }

        node.Timetables.Delete(timetable, HartCode.Success);
        response.Copy(request.Buffer, request.Offset, 2).Byte(Timetables.Capacity - node.Timetables.Count);
        return HartCode.Success;
    }

    public static int WriteRoute(WirelessNode node, CommandReader request, ByteWriter response)
    {
        int destination = request.UInt16(1), graph = request.UInt16(3);
        bool knownGraph = graph < Npdu.FirstTableGraph
            ? node.Schedule.Superframes.Find(graph) >= 0
            : graph == Npdu.NoGraph || node.Graphs.Contains(graph) || (!node.IsJoined && graph == node.Join.GraphId);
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

    public static int DeleteRoute(WirelessNode node, CommandReader request, ByteWriter response)
    {
        if (node.Routes.Find(request.Byte(0)) is not { } route)
        {
            return NotFound;
        }

        node.Routes.Remove(route);
        node.OnTablesChanged();
        response.Byte(route.Id).Byte(RouteTable.Capacity - node.Routes.Count).Byte(node.Routes.SourceRoutesLeft);
        return HartCode.Success;
    }

    public static int WriteSourceRoute(WirelessNode node, CommandReader request, ByteWriter response)
    {
        Route? route = node.Routes.Find(request.Byte(0));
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

        if (kept == 0 || node.Commands.ResponseRoom < 3 + (2 * kept))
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

        route.EmitHops(response).Byte(node.Routes.SourceRoutesLeft);
        return kept == hops ? HartCode.Success : BroadcastsDeleted;
    }

    public static int DeleteSourceRoute(WirelessNode node, CommandReader request, ByteWriter response)
    {
        if (node.Routes.Find(request.Byte(0)) is not { HopCount: > 0 } route)
        {
            return InvalidRouteId;
        }

        route.HopCount = 0;
        response.Byte(route.Id).Byte(node.Routes.SourceRoutesLeft);
        return HartCode.Success;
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
