using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.Settings;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Stack.Commands;

/// <summary>The wireless commands of SPEC-155: their rules, and the way to their handlers.</summary>
internal sealed class WirelessCommands(
    NodeState state, NodeSettings settings, ProvisioningCommands provisioning, DeviceCommands device, LinkCommands link,
    ScheduleCommands schedule, RoutingCommands routing, SecurityCommands security, TableReaders readers,
    BlacklistCommands blacklist, RelayedRequest relay, ICommandListener listener)
    : CommandDispatcher(Table, state.IsAccessPoint ? CommandEffects.MoteOnly : CommandEffects.AccessPointOnly)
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

    // Whether the command being handled came in a broadcast session.
    private bool _isInBroadcast;

    private bool IsFromPort => (Origin & Origin.Port) != 0;

    /// <summary>Carries out commands that came over the serial or the maintenance port.</summary>
    public void ExecuteFromPort(byte[] commands, int offset, int count, ByteWriter response, int limit) =>
        Execute(state.IsJoined ? Origin.PortJoined : Origin.PortUnjoined, commands, offset, count, response, limit);

    /// <summary>Carries out commands that came from a peer in a session.</summary>
    public void ExecuteFromPeer(
        int peer, bool broadcast, byte[] commands, int offset, int count, ByteWriter response, int limit)
    {
        Origin origin = peer == Nickname.Manager ? Origin.Manager
            : peer == Nickname.Gateway ? Origin.Gateway
            : Origin.Peer;
        _isInBroadcast = broadcast;
        Execute(origin, commands, offset, count, response, limit);
        _isInBroadcast = false;
    }

    protected override int Handle(CommandReader request, ByteWriter response) => request.Number switch
    {
        // Every device holds the broadcast key, so it must not set what is one device's own (SPEC-085 9.4.6).
        768 or 962 when _isInBroadcast => HartCode.AccessRestricted,
        963 or 964 when _isInBroadcast && request.Byte(0) == (int)SessionType.Unicast => HartCode.AccessRestricted,
        768 => provisioning.WriteJoinKey(request, response),
        770 or 823 => relay.Handle(request, response),
        771 => provisioning.ForceJoinMode(request, response, IsFromPort),
        773 => provisioning.WriteNetworkId(request, response, IsFromPort),
        774 => provisioning.ReadNetworkId(response, IsFromPort),
        775 => provisioning.Write(Setting.NetworkTag, request, response),
        780 or 787 => readers.ReadNeighbors(request, response, ResponseRoom),
        782 => readers.ReadSession(request, response),
        783 => readers.ReadSuperframe(request, response),
        784 => readers.ReadLink(request, response),
        785 => readers.ReadGraph(request, response, ResponseRoom),
        786 => readers.ReadNeighborFlags(request, response),
        793 => device.WriteTimeMapping(request, response),
        795 => device.WriteTimer(request, response),
        796 => device.ReadTimer(request, response),
        797 => link.WritePower(request, response),
        800 => readers.ReadTimetable(request, response),
        801 => routing.DeleteTimetable(request, response, Origin),
        802 => readers.ReadRoute(request, response),
        803 => readers.ReadSourceRoute(request, response, ResponseRoom),
        805 => link.WriteCcaMode(request, response),
        806 => schedule.ReadHandheldSuperframe(response),
        807 => schedule.RequestHandheldMode(request, response),
        809 => link.WriteTimeToLive(request, response),
        811 => link.WriteJoinPriority(request, response),
        813 => link.WriteReceivePriority(request, response),
        814 => blacklist.Read(request, response, ResponseRoom),
        815 => blacklist.Add(request, response),
        816 => blacklist.Delete(request, response),
        818 => link.WriteChannelMap(request, response),
        820 => link.WriteBackOffExponent(request, response),
        862 => readers.ReadTimetableById(request, response),
        960 => device.Disconnect(request, response),
        961 => security.WriteNetworkKey(request, response, ResponseRoom),
        962 => security.WriteNickname(request, response),
        963 => security.WriteSession(request, response, ResponseRoom),
        964 => security.DeleteSession(request, response),
        965 => schedule.WriteSuperframe(request, response, ResponseRoom),
        966 => schedule.DeleteSuperframe(request, response),
        967 => schedule.AddLink(request, response),
        968 => schedule.DeleteLink(request, response),
        969 => routing.AddGraphEdge(request, response),
        970 => routing.DeleteGraphEdge(request, response),
        971 => schedule.WriteNeighborFlags(request, response),
        972 => device.Suspend(request, response),
        973 => routing.WriteTimetable(request, response),
        974 => routing.WriteRoute(request, response),
        975 => routing.DeleteRoute(request, response),
        976 => routing.WriteSourceRoute(request, response, ResponseRoom),
        977 => routing.DeleteSourceRoute(request, response),
        978 => provisioning.WriteCounterMode(request, response),
        979 => link.WriteSecurityLevel(request, response),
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
        if (ResponseRoom < (isTag ? ApiLimits.LongTagLength : ApiLimits.IdentityLength))
        {
            return HartCode.PayloadTooLong;
        }

        if (isTag)
        {
            ModuleIdentity.WriteLongTag(settings, response);
        }
        else
        {
            ModuleIdentity.WriteIdentity(settings, response);
        }

        return HartCode.Success;
    }

    // The commands that need a joined device are closed to the manager too, until the join has ended.
    protected override bool MaySend(Origin senders) =>
        base.MaySend(senders) && (state.IsJoined || senders != Origin.AnyoneJoined);

    // A lock is among HART masters. The manager is none, and must be able to run its network.
    protected override int Guard(CommandEffects effects)
    {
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

    protected override void OnConfigurationChanged() => listener.OnEvents(MoteEvents.ConfigurationChanged);

    // The commands that take no data and cannot fail.
    private int Read(int number, ByteWriter response)
    {
        _ = number switch
        {
            769 => provisioning.EmitJoinStatus(response),
            772 => provisioning.EmitJoinMode(response),
            776 => settings.CopyTo(Setting.NetworkTag, response),
            777 => device.EmitCapabilities(response),
            778 => response.Copy(settings.Values, NodeSettings.OffsetOf(Setting.BatteryLife), 2),
            779 => readers.EmitDeviceHealth(response),
            781 or 804 or 808 or 810 or 819 or 857 => link.EmitValue(number, response),
            794 => device.EmitTimeMapping(response),
            798 => link.EmitPower(response),
            812 => link.EmitReceivePriority(response),
            817 => link.EmitChannelMaps(response),
            856 => device.EmitSuspension(response),
            859 => link.EmitAdvertising(response),
            _ => DeviceCommands.EmitModuleRevision(response),
        };
        return HartCode.Success;
    }
}
