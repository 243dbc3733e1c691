using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Commands;

/// <summary>The wireless commands of SPEC-155: their rules, and the way to their handlers.</summary>
internal sealed class WirelessCommands(WirelessNode node)
    : CommandDispatcher(Table, node.Backbone == null ? CommandEffects.AccessPointOnly : CommandEffects.MoteOnly)
{
    private const ushort Nobody = 0;
    private const ushort Manager = (ushort)Origin.Manager;
    private const ushort JoinedPort = (ushort)Origin.PortJoined;
    private const ushort ManagerOrPort = (ushort)(Origin.Manager | Origin.Port);
    private const ushort ManagerOrSetUp = (ushort)(Origin.Manager | Origin.PortUnjoined);
    private const ushort NoHandheld = (ushort)(Origin.Anyone & ~Origin.Peer);
    private const ushort Joined = (ushort)Origin.AnyoneJoined;
    private const ushort Anyone = (ushort)Origin.Anyone;

    private const ushort Configures = (ushort)(CommandEffects.WriteProtected | CommandEffects.ChangesConfiguration);
    private const ushort Mote = (ushort)CommandEffects.MoteOnly;
    private const ushort AccessPoint = (ushort)CommandEffects.AccessPointOnly;

    // The codes of the serial API's lock.
    private const int Unlocked = 0;
    private const int LockedToOneMaster = 1;

    // Command, who may send it, least request length, room for the response, effects.
    public static readonly CommandTable Table = new(
    [
        768, ManagerOrPort, 16, 16, Mote,
        769, Anyone, 0, 14, Mote,
        770, JoinedPort, 4, 9, Mote,
        771, Anyone, 5, 6, Mote | Configures,
        772, Anyone, 0, 6, Mote,
        773, ManagerOrPort, 2, 4, Configures,
        774, Anyone, 0, 4, 0,
        775, Anyone, 32, 32, Configures,
        776, Anyone, 0, 32, 0,
        777, Anyone, 0, 22, 0,
        778, Anyone, 0, 2, 0,
        779, Joined, 0, 31, 0,
        780, Joined, 2, 13, 0,
        781, Joined, 0, 2, 0,
        782, Joined, 2, 19, Mote,
        783, Joined, 2, 7, 0,
        784, Joined, 3, 13, 0,
        785, Joined, 1, 7, 0,
        786, Joined, 2, 3, 0,
        787, Joined, 2, 6, 0,
        788, Nobody, 0, 2, 0,
        789, Nobody, 0, 6, 0,
        790, Nobody, 0, 2, 0,
        791, Nobody, 0, 2, Mote,
        793, Manager, 7, 7, 0,
        794, Anyone, 0, 7, 0,
        795, Manager, 5, 5, 0,
        796, Anyone, 1, 5, 0,
        797, ManagerOrSetUp, 1, 1, Configures,
        798, Anyone, 0, 1, 0,
        800, Joined, 2, 13, 0,
        801, Joined, 2, 3, 0,
        802, Joined, 2, 10, 0,
        803, Joined, 1, 4, 0,
        804, Anyone, 0, 1, 0,
        805, Manager, 1, 1, 0,
        806, Anyone, 0, 4, 0,
        807, Joined, 2, 2, 0,
        808, Anyone, 0, 1, 0,
        809, ManagerOrSetUp, 1, 1, 0,
        810, Anyone, 0, 1, 0,
        811, Manager, 1, 1, 0,
        812, Anyone, 0, 1, 0,
        813, Manager, 1, 1, 0,
        814, Anyone, 4, 11, Mote,
        815, NoHandheld, 6, 8, Mote | Configures,
        816, NoHandheld, 6, 8, Mote | Configures,
        817, Anyone, 0, 5, 0,
        818, NoHandheld, 1, 3, AccessPoint | Configures,
        819, Anyone, 0, 1, 0,
        820, Manager, 1, 1, 0,
        823, JoinedPort, 2, 22, Mote,
        856, Anyone, 0, 10, Mote,
        857, Joined, 0, 1, 0,
        859, Joined, 0, 8, 0,
        862, Joined, 1, 10, 0,
        960, Manager, 1, 1, Mote,
        961, Manager, 16, 16, 0,
        962, Manager, 2, 2, 0,
        963, Manager, 29, 29, 0,
        964, Manager, 3, 4, 0,
        965, Manager, 5, 5, 0,
        966, Manager, 1, 2, 0,
        967, Manager, 8, 10, 0,
        968, Manager, 5, 7, 0,
        969, Manager, 4, 5, 0,
        970, Manager, 4, 5, 0,
        971, Manager, 3, 3, 0,
        972, Manager, 10, 10, Mote,
        973, Manager, 10, 11, 0,
        974, Manager, 5, 6, 0,
        975, Manager, 1, 3, 0,
        976, Manager, 2, 5, 0,
        977, Manager, 1, 2, 0,
        978, ManagerOrSetUp, 1, 1, Configures,
        979, Manager, 1, 1, 0,
        64512, Anyone, 0, 7, 0,
    ]);

    /// <summary>Where the node builds the TPDU that answers a request from the air.</summary>
    public readonly ByteWriter Response = new(Tpdu.MaxLength);

    /// <summary>Whether the command being handled came in a broadcast session.</summary>
    public bool IsInBroadcast;

    /// <summary>Whether the command being handled came over the serial or the maintenance port.</summary>
    public bool IsFromPort => (Origin & Origin.Port) != 0;

    protected override int Handle(CommandReader request, ByteWriter response) => request.Number switch
    {
        // Every device holds the broadcast key, so it must not set what is one device's own (SPEC-085 9.4.6).
        768 or 962 when IsInBroadcast => HartCode.AccessRestricted,
        963 or 964 when IsInBroadcast && request.Byte(0) == (int)SessionType.Unicast => HartCode.AccessRestricted,
        768 => ProvisioningCommands.WriteJoinKey(node, request, response),
        770 or 823 => node.Relay.Handle(request, response),
        771 => ProvisioningCommands.ForceJoinMode(node, request, response),
        773 => ProvisioningCommands.WriteNetworkId(node, request, response),
        774 => ProvisioningCommands.ReadNetworkId(node, response),
        775 => ProvisioningCommands.Write(node, Setting.NetworkTag, request, response),
        780 or 787 => NeighborReports.Read(node, request, response),
        782 => TableReaders.ReadSession(node, request, response),
        783 => TableReaders.ReadSuperframe(node, request, response),
        784 => TableReaders.ReadLink(node, request, response),
        785 => TableReaders.ReadGraph(node, request, response),
        786 => TableReaders.ReadNeighborFlags(node, request, response),
        793 => DeviceCommands.WriteTimeMapping(node, request, response),
        795 => DeviceCommands.WriteTimer(node, request, response),
        796 => DeviceCommands.ReadTimer(node, request, response),
        797 => LinkCommands.WritePower(node, request, response),
        800 => TableReaders.ReadTimetable(node, request, response),
        801 => RoutingCommands.DeleteTimetable(node, request, response),
        802 => TableReaders.ReadRoute(node, request, response),
        803 => TableReaders.ReadSourceRoute(node, request, response),
        805 => LinkCommands.WriteCcaMode(node, request, response),
        806 => ScheduleCommands.ReadHandheldSuperframe(node, response),
        807 => ScheduleCommands.RequestHandheldMode(node, request, response),
        809 => LinkCommands.WriteTimeToLive(node, request, response),
        811 => LinkCommands.WriteJoinPriority(node, request, response),
        813 => LinkCommands.WriteReceivePriority(node, request, response),
        814 => Blacklist.Read(node, request, response),
        815 => Blacklist.Add(node, request, response),
        816 => Blacklist.Delete(node, request, response),
        818 => LinkCommands.WriteChannelMap(node, request, response),
        820 => LinkCommands.WriteBackOffExponent(node, request, response),
        862 => TableReaders.ReadTimetableById(node, request, response),
        960 => DeviceCommands.Disconnect(node, request, response),
        961 => SecurityCommands.WriteNetworkKey(node, request, response),
        962 => SecurityCommands.WriteNickname(node, request, response),
        963 => SecurityCommands.WriteSession(node, request, response),
        964 => SecurityCommands.DeleteSession(node, request, response),
        965 => ScheduleCommands.WriteSuperframe(node, request, response),
        966 => ScheduleCommands.DeleteSuperframe(node, request, response),
        967 => ScheduleCommands.AddLink(node, request, response),
        968 => ScheduleCommands.DeleteLink(node, request, response),
        969 => RoutingCommands.AddGraphEdge(node, request, response),
        970 => RoutingCommands.DeleteGraphEdge(node, request, response),
        971 => ScheduleCommands.WriteNeighborFlags(node, request, response),
        972 => node.Suspension.Write(request, response),
        973 => RoutingCommands.WriteTimetable(node, request, response),
        974 => RoutingCommands.WriteRoute(node, request, response),
        975 => RoutingCommands.DeleteRoute(node, request, response),
        976 => RoutingCommands.WriteSourceRoute(node, request, response),
        977 => RoutingCommands.DeleteSourceRoute(node, request, response),
        978 => DeviceCommands.WriteCounterMode(node, request, response),
        979 => LinkCommands.WriteSecurityLevel(node, request, response),
        _ => Read(request.Number, response),
    };

    // The node can answer commands 0 and 20 as in its join request, and a manager may ask for them among others.
    protected override int HandleUnlisted(int number, ByteWriter response)
    {
        if (IsFromPort || number is not (CommandNumber.ReadUniqueIdentifier or CommandNumber.ReadLongTag))
        {
            return HartCode.NotImplemented;
        }

        bool isTag = number == CommandNumber.ReadLongTag;
        if (ResponseRoom < (isTag ? ModuleIdentity.LongTagLength : ModuleIdentity.IdentityLength))
        {
            return HartCode.PayloadTooLong;
        }

        if (isTag)
        {
            ModuleIdentity.WriteLongTag(node.Settings, response);
        }
        else
        {
            ModuleIdentity.WriteIdentity(node.Settings, response);
        }

        return HartCode.Success;
    }

    // The commands that need a joined device are closed to the manager too, until the join has ended.
    protected override bool MaySend(Origin senders) =>
        base.MaySend(senders) && (node.IsJoined || senders != Origin.AnyoneJoined);

    // A lock is among HART masters. The manager is none, and must be able to run its network.
    protected override int Guard(CommandEffects effects)
    {
        NodeSettings settings = node.Settings;
        if ((effects & CommandEffects.WriteProtected) != 0 && settings.Byte(Setting.WriteProtect) != 0)
        {
            return HartCode.WriteProtected;
        }

        int code = settings.Byte(Setting.Lock);
        if ((effects & CommandEffects.ChangesConfiguration) == 0 || code == Unlocked || Origin == Origin.Manager)
        {
            return HartCode.Success;
        }

        bool heldByGateway = (settings.Read(Setting.Lock) & 0xFFFF) == Nickname.Gateway;
        return code == LockedToOneMaster && (heldByGateway ? Origin == Origin.Gateway : IsFromPort)
            ? HartCode.Success
            : HartCode.AccessRestricted;
    }

    protected override void OnConfigurationChanged() => node.Listener.OnEvents(MoteEvents.ConfigurationChanged);

    // The commands that take no data and cannot fail.
    private int Read(int number, ByteWriter response)
    {
        _ = number switch
        {
            769 => node.Join.Progress.Emit(response),
            772 => ProvisioningCommands.EmitJoinMode(node, response),
            776 => node.Settings.CopyTo(Setting.NetworkTag, response),
            777 => DeviceCommands.EmitCapabilities(node, response),
            778 => response.Copy(node.Settings.Values, NodeSettings.OffsetOf(Setting.BatteryLife), 2),
            779 => node.Statistics.Emit(response),
            781 => response.UInt16(node.Link.Nickname),
            794 => DeviceCommands.EmitTimeMapping(node, response),
            798 => LinkCommands.EmitPower(node, response),
            804 => response.Byte(node.Link.CcaMode),
            808 => response.Byte(node.Settings.Byte(Setting.Ttl)),
            810 => response.Byte(node.Link.JoinPriority),
            812 => LinkCommands.EmitReceivePriority(node, response),
            817 => LinkCommands.EmitChannelMaps(node, response),
            819 => response.Byte(node.Link.MaxBackOffExponent),
            856 => node.Suspension.Emit(response),
            857 => response.Byte(node.Link.SecurityLevel),
            859 => LinkCommands.EmitAdvertising(node, response),
            _ => DeviceCommands.EmitModuleRevision(response),
        };
        return HartCode.Success;
    }
}
