using WirelessHart.Protocol.Commands;
using static WirelessHart.Gateway.Host.Commands.Call;

namespace WirelessHart.Gateway.Host.Commands;

/// <summary>The commands of the gateway itself: the rules of each, and its handler.</summary>
internal sealed class GatewayCommands(
    LabelCommands labels, VariableCommands variables, ControlCommands control, IoSystemCommands ioSystem,
    ClockCommands time, BurstCommands bursts, AssignmentCommands assignments, NetworkCommands network,
    ScheduleCommands schedule, ListCommands lists, TopologyCommands topology, StatisticsCommands statistics,
    KeyCommands keys, SubscriptionCommands subscriptions, EventCommands events)
{
    private const CommandEffects Reads = CommandEffects.None;
    private const CommandEffects Acts = CommandEffects.None;
    private const CommandEffects Protected = CommandEffects.WriteProtected;
    private const CommandEffects Configures = Protected | CommandEffects.ChangesConfiguration;

    // Command, least request length, room for the response's data, effects, handler.
    private readonly Row[] _rows =
    [
        new(0, 0, 22, Reads, labels.Identify),
        new(1, 0, 5, Reads, variables.ReadPrimary),
        new(2, 0, 8, Reads, variables.ReadCurrentAndPercent),
        new(3, 0, 24, Reads, variables.ReadDynamic),
        new(6, 1, 2, Configures, LabelCommands.WritePollingAddress),
        new(7, 0, 2, Reads, call => call.Show(call.State.LoopConfiguration)),
        new(8, 0, 4, Reads, variables.ReadClassifications),
        new(9, 1, 69, Reads, variables.ReadWithStatus),
        new(11, 6, 22, Reads, call => labels.IdentifyBy(call, call.State.TagDescriptorDate[..6])),
        new(12, 0, 24, Reads, call => call.Show(call.State.Message)),
        new(13, 0, 21, Reads, call => call.Show(call.State.TagDescriptorDate)),
        new(14, 0, 16, Reads, VariableCommands.ReadTransducer),
        new(15, 0, 18, Reads, VariableCommands.ReadInformation),
        new(16, 0, 3, Reads, call => call.Show(call.State.AssemblyNumber)),
        new(17, 24, 24, Configures, call => call.Keep(call.State.Message)),
        new(18, 21, 21, Configures, LabelCommands.WriteTag),
        new(19, 3, 3, Configures, call => call.Keep(call.State.AssemblyNumber)),
        new(20, 0, 32, Reads, call => call.Show(call.State.LongTag)),
        new(21, 32, 22, Reads, call => labels.IdentifyBy(call, call.State.LongTag)),
        new(22, 32, 32, Configures, call => call.Keep(call.State.LongTag)),
        new(38, 0, 2, Acts, ControlCommands.ResetChangedFlag),
        new(41, 0, 0, Acts, control.SelfTest),
        new(42, 0, 0, Acts, control.Reset),
        new(48, 0, GatewayStatus.AdditionalLength, Reads, control.ReadAdditionalStatus),
        new(71, 1, 1, Acts, control.Lock),
        new(74, 0, 8, Reads, ioSystem.ReadCapabilities),
        new(75, 3, 22, Reads, ioSystem.Poll),
        new(76, 0, 1, Reads, control.ReadLock),

        // The frame router takes 77, since its answer may come later. Only command 78 could bring it here.
        new(77, 7, 0, Acts, _ => HartCode.InvalidSelection),
        new(78, 1, 2, Reads, control.Aggregate),
        new(84, 2, 48, Reads, ioSystem.ReadSummary),
        new(85, 2, 12, Reads, ioSystem.ReadChannelStatistics),
        new(86, 2, 8, Reads, ioSystem.ReadDeviceStatistics),
        new(87, 1, 1, Configures, IoSystemCommands.WriteMasterMode),
        new(88, 1, 1, Configures, IoSystemCommands.WriteRetries),
        new(89, 8, 8, Acts, time.Set),
        new(90, 0, 15, Reads, time.Read),
        new(94, 0, 16, Reads, IoSystemCommands.ReadClientStatistics),
        new(101, 1, 3, Reads, bursts.ReadMap),
        new(102, 3, 3, Configures, bursts.Map),
        new(103, 9, 9, Configures, BurstCommands.WritePeriod),
        new(104, 8, 8, Configures, BurstCommands.WriteTrigger),
        new(105, 0, 29, Reads, BurstCommands.ReadConfiguration),
        new(106, 0, 0, Acts, IoSystemCommands.FlushDelayedResponses),
        new(107, 1, 9, Configures, BurstCommands.WriteVariables),
        new(108, 1, 3, Configures, BurstCommands.WriteCommand),
        new(109, 1, 2, Configures, BurstCommands.Control),
        new(115, 1, 33, Reads, events.ReadSummary),
        new(116, 9, 15, Configures, events.WriteMask),
        new(117, 13, 13, Configures, events.WriteTiming),
        new(118, 2, 2, Configures, events.Control),
        new(119, 1, 21, Acts, events.Acknowledge),
        new(512, 0, 3, Reads, call => call.Show(call.State.Country)),
        new(513, 3, 3, Configures, LabelCommands.WriteCountry),
        new(514, 1, 1, Acts, ioSystem.RegisterEventManager),
        new(515, 0, 1, Reads, ioSystem.ReadEventManager),
        new(520, 0, 32, Reads, call => call.Show(call.State.ProcessUnitTag)),
        new(521, 32, 32, Configures, call => call.Keep(call.State.ProcessUnitTag)),
        new(528, 0, 5, Reads, assignments.ReadInformation),
        new(529, 2, 45, Reads, assignments.Read),
        new(530, 44, 44, Configures, assignments.Write),
        new(531, 1, 3, Configures, assignments.TransferLiveList),
        new(532, 5, 7, Reads, subscriptions.Read),
        new(533, 7, 7, Acts, subscriptions.Write),
        new(770, 4, 9, Acts, network.Advertise),
        new(773, 2, 4, Configures, network.WriteNetworkId),
        new(774, 0, 4, Reads, network.ReadNetworkId),
        new(775, 32, 32, Configures, call => call.Keep(call.State.NetworkTag)),
        new(776, 0, 32, Reads, call => call.Show(call.State.NetworkTag)),
        new(793, 7, 7, Protected, time.WriteMapping),
        new(794, 0, 7, Reads, time.ReadMapping),
        new(799, 9, 10, Acts, schedule.RequestTimetable),
        new(801, 2, 3, Acts, schedule.DeleteTimetable),
        new(814, 4, 11, Reads, lists.Read),
        new(815, 6, 8, Configures, lists.Add),
        new(816, 6, 8, Configures, lists.Delete),
        new(817, 0, 5, Reads, network.ReadChannels),
        new(818, 1, 3, Configures, NetworkCommands.WriteChannels),
        new(821, 1, 1, Configures, ListCommands.WriteAccessMode),
        new(822, 0, 1, Reads, call => Done(call.Response.Byte((int)call.State.AccessMode))),
        new(832, 5, 39, Reads, topology.IdentifyByUniqueId),
        new(833, 7, 23, Reads, topology.ReadNeighbor),
        new(834, 7, 29, Reads, topology.ReadGraph),
        new(835, 5, 102, Reads, statistics.ReadBurstList),
        new(836, 5, 5, Acts, statistics.FlushCache),
        new(840, 5, 81, Reads, statistics.ReadDevice),
        new(841, 2, 39, Reads, topology.IdentifyByNickname),
        new(842, 6, 6, Configures, schedule.WriteFlags),
        new(843, 5, 6, Reads, schedule.ReadFlags),
        new(844, 0, 2, Reads, ScheduleCommands.ReadConstraints),
        new(845, 2, 2, Configures, ScheduleCommands.WriteConstraints),
        new(846, 0, 32, Reads, statistics.ReadNetwork),
        new(847, 0, 2, Configures, lists.TransferNetworkList),
        new(848, 1, 17, Reads, keys.Generate),
        new(849, 6, 22, Protected, keys.ReadJoinKey),
        new(850, 22, 22, Configures, keys.WriteJoinKey),
        new(851, 8, 12, Configures, keys.ChangeNow),
        new(852, 0, 5, Reads, StatisticsCommands.ReadStaleSetpoints),
        new(853, 4, 4, Configures, StatisticsCommands.WriteStaleTimer),
        new(854, 1, 1, Configures, StatisticsCommands.WriteStaleCount),
        new(855, 2, 19, Reads, topology.ReadSession),
        new(857, 0, 1, Reads, network.AskAccessPoint),
        new(858, 5, 5, Acts, statistics.ResetAvailability),
        new(859, 0, 8, Reads, network.ReadAdvertising),
        new(860, 0, 1, Reads, call => Done(call.Response.Byte((int)call.State.JoinKeyMode))),
        new(861, 1, 1, Configures, keys.WriteMode),
        new(862, 1, 10, Reads, schedule.ReadTimetable),
        new(64512, 0, 7, Reads, network.AskAccessPoint),
    ];

    public CommandTable Table => field ??= new(
    [
        .. _rows.SelectMany(row => new[]
        {
            row.Number, (ushort)Origin.Anyone, row.LeastLength, row.ResponseLength, (ushort)row.Effects,
        }),
    ]);

    public Row Find(int number) => _rows[Table.Find(number)];

    public sealed record Row(
        ushort Number, ushort LeastLength, ushort ResponseLength, CommandEffects Effects, Func<Call, int> Handle);
}
