using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using static WirelessHart.Gateway.Host.Commands.Call;

namespace WirelessHart.Gateway.Host.Commands;

/// <summary>The commands of the gateway itself: their rules, and the way to their handlers.</summary>
internal sealed class GatewayCommands(HostInterface host, HostClient client) : CommandDispatcher(Table)
{
    private const CommandEffects Reads = CommandEffects.None;
    private const CommandEffects Acts = CommandEffects.None;
    private const CommandEffects Protected = CommandEffects.WriteProtected;
    private const CommandEffects Configures = Protected | CommandEffects.ChangesConfiguration;

    // Command, least request length, room for the response's data, effects, handler.
    private static readonly Row[] Rows =
    [
        new(0, 0, 22, Reads, LabelCommands.Identify),
        new(1, 0, 5, Reads, VariableCommands.ReadPrimary),
        new(2, 0, 8, Reads, VariableCommands.ReadCurrentAndPercent),
        new(3, 0, 24, Reads, VariableCommands.ReadDynamic),
        new(6, 1, 2, Configures, LabelCommands.WritePollingAddress),
        new(7, 0, 2, Reads, call => call.Show(call.State.LoopConfiguration)),
        new(8, 0, 4, Reads, VariableCommands.ReadClassifications),
        new(9, 1, 69, Reads, VariableCommands.ReadWithStatus),
        new(11, 6, 22, Reads, call => LabelCommands.IdentifyBy(call, call.State.TagDescriptorDate[..6])),
        new(12, 0, 24, Reads, call => call.Show(call.State.Message)),
        new(13, 0, 21, Reads, call => call.Show(call.State.TagDescriptorDate)),
        new(14, 0, 16, Reads, VariableCommands.ReadTransducer),
        new(15, 0, 18, Reads, VariableCommands.ReadInformation),
        new(16, 0, 3, Reads, call => call.Show(call.State.AssemblyNumber)),
        new(17, 24, 24, Configures, call => call.Keep(call.State.Message)),
        new(18, 21, 21, Configures, LabelCommands.WriteTag),
        new(19, 3, 3, Configures, call => call.Keep(call.State.AssemblyNumber)),
        new(20, 0, 32, Reads, call => call.Show(call.State.LongTag)),
        new(21, 32, 22, Reads, call => LabelCommands.IdentifyBy(call, call.State.LongTag)),
        new(22, 32, 32, Configures, call => call.Keep(call.State.LongTag)),
        new(38, 0, 2, Acts, ControlCommands.ResetChangedFlag),
        new(41, 0, 0, Acts, ControlCommands.SelfTest),
        new(42, 0, 0, Acts, ControlCommands.Reset),
        new(48, 0, GatewayStatus.AdditionalLength, Reads, ControlCommands.ReadAdditionalStatus),
        new(71, 1, 1, Acts, ControlCommands.Lock),
        new(74, 0, 8, Reads, IoSystemCommands.ReadCapabilities),
        new(75, 3, 22, Reads, IoSystemCommands.Poll),
        new(76, 0, 1, Reads, ControlCommands.ReadLock),

        // The frame router takes 77, since its answer may come later. Only command 78 could bring it here.
        new(77, 7, 0, Acts, _ => HartCode.InvalidSelection),
        new(78, 1, 2, Reads, ControlCommands.Aggregate),
        new(84, 2, 48, Reads, IoSystemCommands.ReadSummary),
        new(85, 2, 12, Reads, IoSystemCommands.ReadChannelStatistics),
        new(86, 2, 8, Reads, IoSystemCommands.ReadDeviceStatistics),
        new(87, 1, 1, Configures, IoSystemCommands.WriteMasterMode),
        new(88, 1, 1, Configures, IoSystemCommands.WriteRetries),
        new(89, 8, 8, Acts, ClockCommands.Set),
        new(90, 0, 15, Reads, ClockCommands.Read),
        new(94, 0, 16, Reads, IoSystemCommands.ReadClientStatistics),
        new(101, 1, 3, Reads, BurstCommands.ReadMap),
        new(102, 3, 3, Configures, BurstCommands.Map),
        new(103, 9, 9, Configures, BurstCommands.WritePeriod),
        new(104, 8, 8, Configures, BurstCommands.WriteTrigger),
        new(105, 0, 29, Reads, BurstCommands.ReadConfiguration),
        new(106, 0, 0, Acts, IoSystemCommands.FlushDelayedResponses),
        new(107, 1, 9, Configures, BurstCommands.WriteVariables),
        new(108, 1, 3, Configures, BurstCommands.WriteCommand),
        new(109, 1, 2, Configures, BurstCommands.Control),
        new(512, 0, 3, Reads, call => call.Show(call.State.Country)),
        new(513, 3, 3, Configures, LabelCommands.WriteCountry),
        new(514, 1, 1, Acts, IoSystemCommands.RegisterEventManager),
        new(515, 0, 1, Reads, IoSystemCommands.ReadEventManager),
        new(520, 0, 32, Reads, call => call.Show(call.State.ProcessUnitTag)),
        new(521, 32, 32, Configures, call => call.Keep(call.State.ProcessUnitTag)),
        new(528, 0, 5, Reads, AssignmentCommands.ReadInformation),
        new(529, 2, 45, Reads, AssignmentCommands.Read),
        new(530, 44, 44, Configures, AssignmentCommands.Write),
        new(531, 1, 3, Configures, AssignmentCommands.TransferLiveList),
        new(770, 4, 9, Acts, NetworkCommands.Advertise),
        new(773, 2, 4, Configures, NetworkCommands.WriteNetworkId),
        new(774, 0, 4, Reads, NetworkCommands.ReadNetworkId),
        new(775, 32, 32, Configures, call => call.Keep(call.State.NetworkTag)),
        new(776, 0, 32, Reads, call => call.Show(call.State.NetworkTag)),
        new(793, 7, 7, Protected, ClockCommands.WriteMapping),
        new(794, 0, 7, Reads, ClockCommands.ReadMapping),
        new(799, 9, 10, Acts, ScheduleCommands.RequestTimetable),
        new(801, 2, 3, Acts, ScheduleCommands.DeleteTimetable),
        new(814, 4, 11, Reads, ListCommands.Read),
        new(815, 6, 8, Configures, ListCommands.Add),
        new(816, 6, 8, Configures, ListCommands.Delete),
        new(817, 0, 5, Reads, NetworkCommands.ReadChannels),
        new(818, 1, 3, Configures, NetworkCommands.WriteChannels),
        new(821, 1, 1, Configures, ListCommands.WriteAccessMode),
        new(822, 0, 1, Reads, call => Done(call.Response.Byte((int)call.State.AccessMode))),
        new(832, 5, 39, Reads, TopologyCommands.IdentifyByUniqueId),
        new(833, 7, 23, Reads, TopologyCommands.ReadNeighbor),
        new(834, 7, 29, Reads, TopologyCommands.ReadGraph),
        new(835, 5, 102, Reads, StatisticsCommands.ReadBurstList),
        new(836, 5, 5, Acts, StatisticsCommands.FlushCache),
        new(840, 5, 81, Reads, StatisticsCommands.ReadDevice),
        new(841, 2, 39, Reads, TopologyCommands.IdentifyByNickname),
        new(842, 6, 6, Configures, ScheduleCommands.WriteFlags),
        new(843, 5, 6, Reads, ScheduleCommands.ReadFlags),
        new(844, 0, 2, Reads, ScheduleCommands.ReadConstraints),
        new(845, 2, 2, Configures, ScheduleCommands.WriteConstraints),
        new(846, 0, 32, Reads, StatisticsCommands.ReadNetwork),
        new(847, 0, 2, Configures, ListCommands.TransferNetworkList),
        new(848, 1, 17, Reads, KeyCommands.Generate),
        new(849, 6, 22, Protected, KeyCommands.ReadJoinKey),
        new(850, 22, 22, Configures, KeyCommands.WriteJoinKey),
        new(851, 8, 12, Configures, KeyCommands.ChangeNow),
        new(852, 0, 5, Reads, StatisticsCommands.ReadStaleSetpoints),
        new(853, 4, 4, Configures, StatisticsCommands.WriteStaleTimer),
        new(854, 1, 1, Configures, StatisticsCommands.WriteStaleCount),
        new(855, 2, 19, Reads, TopologyCommands.ReadSession),
        new(857, 0, 1, Reads, NetworkCommands.AskAccessPoint),
        new(858, 5, 5, Acts, StatisticsCommands.ResetAvailability),
        new(859, 0, 8, Reads, NetworkCommands.ReadAdvertising),
        new(860, 0, 1, Reads, call => Done(call.Response.Byte((int)call.State.JoinKeyMode))),
        new(861, 1, 1, Configures, KeyCommands.WriteMode),
        new(862, 1, 10, Reads, ScheduleCommands.ReadTimetable),
        new(64512, 0, 7, Reads, NetworkCommands.AskAccessPoint),
    ];

    public static readonly CommandTable Table = new(
    [
        .. Rows.SelectMany(row => new[]
        {
            row.Number, (ushort)Origin.Anyone, row.LeastLength, row.ResponseLength, (ushort)row.Effects,
        }),
    ]);

    protected override int Guard(CommandEffects effects) =>
        (effects & Protected) != 0 && ControlCommands.IsLockedOut(host, client)
            ? HartCode.AccessRestricted
            : HartCode.Success;

    // A handler that fails must have changed nothing. One that succeeds is answered only when its change is on disk.
    protected override int Handle(CommandReader request, ByteWriter response)
    {
        Row row = Rows[Table.Find(request.Number)];
        var call = new Call(host, client, request, response, ResponseRoom);
        int code = row.Handle(call);
        if (!HartCode.IsSuccessOrWarning(code))
        {
            return code;
        }

        if (row.Effects != CommandEffects.None)
        {
            host.State.ChangeCounter += row.Effects == Configures ? 1 : 0;
            if (!host.Store.Save())
            {
                return HartCode.DeviceSpecificError;
            }

            host.Apply();
        }

        call.Sequel?.Invoke();
        return code;
    }

    protected override void OnConfigurationChanged()
    {
        foreach (HostClient each in host.Clients)
        {
            each.ConfigurationChanged = true;
        }
    }

    private sealed record Row(
        ushort Number, ushort LeastLength, ushort ResponseLength, CommandEffects Effects, Func<Call, int> Handle);
}
