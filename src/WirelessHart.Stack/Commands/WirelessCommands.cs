using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Stack.Commands;

/// <summary>The wireless commands of SPEC-155: their rules, and the way to their handlers.</summary>
internal sealed class WirelessCommands(WirelessNode node) : CommandDispatcher(Table)
{
    private const ushort Manager = (ushort)Origin.Manager;
    private const ushort Joined = (ushort)Origin.AnyoneJoined;
    private const ushort Anyone = (ushort)Origin.Anyone;

    // Command, who may send it, least request length, longest response, effects.
    public static readonly CommandTable Table = new(
    [
        777, Anyone, 0, 22, 0,
        780, Joined, 2, 13, 0,
        787, Joined, 2, 6, 0,
        793, Manager, 7, 7, 0,
        795, Manager, 5, 5, 0,
        805, Manager, 1, 1, 0,
        808, Anyone, 0, 1, 0,
        811, Manager, 1, 1, 0,
        960, Manager, 1, 1, 0,
        961, Manager, 16, 21, 0,
        962, Manager, 2, 2, 0,
        963, Manager, 29, 34, 0,
        965, Manager, 5, 10, 0,
        967, Manager, 8, 10, 0,
        968, Manager, 5, 7, 0,
        969, Manager, 4, 5, 0,
        970, Manager, 4, 5, 0,
        971, Manager, 3, 3, 0,
        973, Manager, 10, 11, 0,
        974, Manager, 5, 6, 0,
        64512, Anyone, 0, 7, 0,
    ]);

    /// <summary>Where the node builds the TPDU that answers a request from the air.</summary>
    public readonly ByteWriter Response = new(Tpdu.MaxLength);

    protected override int Handle(CommandReader request, ByteWriter response) => request.Number switch
    {
        777 => DeviceCommands.ReadCapabilities(node, response),
        780 or 787 => NeighborReports.Read(node, request, response),
        793 => DeviceCommands.WriteTimeMapping(node, request, response),
        795 => DeviceCommands.WriteTimer(node, request, response),
        805 => DeviceCommands.WriteCcaMode(node, request, response),
        808 => DeviceCommands.ReadTimeToLive(node, response),
        811 => DeviceCommands.WriteJoinPriority(node, request, response),
        960 => DeviceCommands.Disconnect(node, request, response),
        961 => SecurityCommands.WriteNetworkKey(node, request, response),
        962 => SecurityCommands.WriteNickname(node, request, response),
        963 => SecurityCommands.WriteSession(node, request, response),
        965 => ScheduleCommands.WriteSuperframe(node, request, response),
        967 => ScheduleCommands.AddLink(node, request, response),
        968 => ScheduleCommands.DeleteLink(node, request, response),
        969 => RoutingCommands.AddGraphEdge(node, request, response),
        970 => RoutingCommands.DeleteGraphEdge(node, request, response),
        971 => ScheduleCommands.WriteNeighborFlags(node, request, response),
        973 => RoutingCommands.WriteTimetable(node, request, response),
        974 => RoutingCommands.WriteRoute(node, request, response),
        _ => DeviceCommands.ReadModuleRevision(response),
    };
}
