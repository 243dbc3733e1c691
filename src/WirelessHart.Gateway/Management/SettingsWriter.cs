using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Planning;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Gateway.Management;

/// <summary>
/// Fills a batch with all that a device needs besides links: sessions, routes, keys, timers and timetables.
/// </summary>
internal sealed class SettingsWriter(
    DeviceRecord device, Batch batch, PacketExchange exchange, GatewayOptions options, Scheduler clock,
    DeviceDirectory directory, PipeTable pipes, Topology topology, SecurityManager security)
{
    // In milliseconds. The fast intervals hold for a while after a device joins.
    public const long FastAdvertising = 1000;
    public const long UsualAdvertising = 8000;
    public const long UsualHealthReport = 300_000;

    private const long AccessPointAdvertising = 100;
    private const long FastHealthReport = 120_000;
    private const long FastDiscovery = 120_000;
    private const long UsualDiscovery = 400_000;
    private const long KeepAlive = 20_000;
    private const long PathFailure = 120_000;

    private const long QuarantinePerShortfall = 200 * Time.Second;

    private readonly InstalledState _installed = device.Installed;

    public static ByteWriter Session(int peer, long uniqueId, byte[] key) =>
        Batch.Data().Byte((int)SessionType.Unicast).UInt16(peer).Integer(uniqueId, 5).Int32(0).Copy(key).Byte(0);

    /// <summary>What takes a device from its first links to operational.</summary>
    public void WriteWhatJoinsIt()
    {
        _installed.ManagerRoute = _installed.ManagerRoute || device.IsAccessPoint
            || WriteRoute(Nickname.Manager, DeviceState.Quarantined);
        _installed.CapabilitiesAsked = _installed.CapabilitiesAsked
            || batch.Add(CommandNumber.ReadCapabilities, Batch.Data(), 22,
                (_, response) => device.Capabilities = Capabilities.Read(response));
        if (device.IsAccessPoint || device.HeldInQuarantine || !(_installed.GatewaySession || IsWellConnected()))
        {
            return;
        }

        // The session goes with its route, since it alone makes the device operational and has it ask for bandwidth.
        if (!_installed.GatewaySession && batch.HasRoom(2, 29 + 5, 34 + 6))
        {
            byte[] key = security.NewKey();
            if (batch.Add(CommandNumber.WriteSession, Session(Nickname.Gateway, Nickname.GatewayUniqueId, key), 34))
            {
                _installed.GatewaySession = true;
                exchange.AddSession(device, Nickname.Gateway, key);
                topology.AddJoinCells(device);
            }
        }

        _installed.GatewayRoute = _installed.GatewayRoute || WriteRoute(Nickname.Gateway, DeviceState.Operational);
    }

    public void WriteUrgent()
    {
        int priority = Math.Min(device.MayRoute ? device.Hops : int.MaxValue, LinkSettings.WorstJoinPriority);
        if (priority != _installed.JoinPriority
            && batch.Add(CommandNumber.WriteJoinPriority, Batch.Data().Byte(priority), 1))
        {
            _installed.JoinPriority = priority;
        }

        if (_installed.NetworkKeyGeneration != security.NetworkKeyGeneration && security.PendingKey is { } key
            && batch.Add(CommandNumber.WriteNetworkKey,
                Batch.Data().Copy(key).Integer(security.SwitchAsn, Advertisement.AsnLength), 21))
        {
            _installed.NetworkKeyGeneration = security.NetworkKeyGeneration;
        }

        foreach (Grant grant in device.Timetables.Values.Where(grant => grant.IsUnannounced))
        {
            grant.IsUnannounced = !batch.Add(CommandNumber.WriteTimetable, grant.Emit(Batch.Data()), 11);
        }
    }

    public void WriteTheRest()
    {
        bool isNew = clock.Now < device.NewUntil;
        WriteTimer(TimerType.KeepAlive, KeepAlive);
        WriteTimer(TimerType.PathFailure, PathFailure);
        WriteTimer(TimerType.HealthReport, isNew ? FastHealthReport : UsualHealthReport);
        WriteTimer(TimerType.Discovery, isNew ? FastDiscovery : UsualDiscovery);
        WriteTimer(TimerType.Advertise, device.IsAccessPoint ? AccessPointAdvertising
            : clock.Now < device.FastAdvertisingUntil ? FastAdvertising
            : UsualAdvertising);
        if (device.IsAccessPoint)
        {
            return;
        }

        // SPEC-085 9.4.2.1: the bandwidth for the device's answers to the gateway.
        var maintenance = new Grant(
            Timetable.FirstManagerId,
            ServiceDirections.Source | ServiceDirections.Sink | ServiceDirections.Intermittent,
            ApplicationDomain.Maintenance, Nickname.Gateway, Time.Second);
        _installed.MaintenanceTimetable = _installed.MaintenanceTimetable
            || (_installed.GatewayRoute && batch.Add(CommandNumber.WriteTimetable, maintenance.Emit(Batch.Data()), 11));

        DateTime start = options.StartTime;
        _installed.TimeOfDay = _installed.TimeOfDay || batch.Add(
            CommandNumber.WriteTimeMapping,
            Batch.Data().Byte(start.Day).Byte(start.Month).Byte(start.Year - 1900)
                .Integer(Time.ToHart((long)start.TimeOfDay.TotalMicroseconds), 4),
            7);
        RenewSessionKey(pipes.Gateway(device)?.Session, Nickname.GatewayUniqueId);
        RenewSessionKey(pipes.Manager(device)?.Session, Nickname.ManagerUniqueId);
    }

    // A device that publishes and relays over one weak path loses readings, so it first gets time to find a better one.
    private bool IsWellConnected()
    {
        double quality = device.Uplinks.Where(edge => edge.IsSound && edge.Graph != Installation.Absent)
            .Sum(edge => edge.Path.Quality);
        double wait = QuarantinePerShortfall * (PathRecord.GoodConnection - quality);
        return quality >= PathRecord.GoodConnection || (device.IsMember && clock.Now >= device.StateSince + wait);
    }

    private bool WriteRoute(int peer, DeviceState reached) => batch.Add(
        CommandNumber.WriteRoute,
        Batch.Data().Byte(Routes.To(peer)).UInt16(peer).UInt16(Routes.UpstreamGraph), 6, (code, _) =>
        {
            if (code == HartCode.Success)
            {
                directory.SetState(device, reached);
            }
        });

    private void WriteTimer(TimerType type, long interval)
    {
        if (_installed.Timers.GetValueOrDefault(type) != interval
            && batch.Add(CommandNumber.WriteTimer, Batch.Data().Byte((int)type).Integer(interval, 4), 5))
        {
            _installed.Timers[type] = interval;
        }
    }

    private void RenewSessionKey(PeerSession? session, long uniqueId)
    {
        if (session is not { IsDueForRenewal: true } || batch.IsFull)
        {
            return;
        }

        byte[] key = security.NewKey();
        if (batch.Add(
            CommandNumber.WriteSession, Session(session.Peer, uniqueId, key), 34,
            (code, _) => session.FinishRenewal(code == HartCode.Success, clock.Now)))
        {
            session.BeginRenewal(key);
        }
    }
}
