using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Network;

namespace WirelessHart.Gateway.Management;

/// <summary>
/// Fills a batch with all that a device needs besides links: sessions, routes, keys, timers and timetables.
/// </summary>
internal sealed class SettingsWriter(NetworkGateway gateway, DeviceRecord device, Batch batch)
{
    // In milliseconds. A device is eager for a while after it joins.
    public const long EagerAdvertising = 1000;
    public const long CalmAdvertising = 8000;
    public const long CalmHealthReport = 300_000;

    private const long AccessPointAdvertising = 100;
    private const long EagerHealthReport = 120_000;
    private const long EagerDiscovery = 120_000;
    private const long CalmDiscovery = 400_000;
    private const long KeepAlive = 20_000;
    private const long PathFailure = 120_000;

    /// <summary>The qualities of a device's paths to its parents should add up to this.</summary>
    public const double GoodConnection = 0.7;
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

        if (!_installed.GatewaySession && !batch.IsFull)
        {
            byte[] key = gateway.Security.NewKey();
            if (batch.Add(CommandNumber.WriteSession, Session(Nickname.Gateway, Nickname.GatewayUniqueId, key), 34))
            {
                _installed.GatewaySession = true;
                device.GatewayPipe =
                    new RequestPipe(gateway, device, new PeerSession(gateway.Options.Aes, Nickname.Gateway, key));
                gateway.Topology.AddJoinCells(device);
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

        SecurityManager security = gateway.Security;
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
        bool eager = gateway.Now < device.NewUntil;
        WriteTimer(TimerType.KeepAlive, KeepAlive);
        WriteTimer(TimerType.PathFailure, PathFailure);
        WriteTimer(TimerType.HealthReport, eager ? EagerHealthReport : CalmHealthReport);
        WriteTimer(TimerType.Discovery, eager ? EagerDiscovery : CalmDiscovery);
        WriteTimer(TimerType.Advertise, device.IsAccessPoint ? AccessPointAdvertising
            : gateway.Now < device.FastAdvertisingUntil ? EagerAdvertising
            : CalmAdvertising);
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

        DateTime start = gateway.Options.StartTime;
        _installed.TimeOfDay = _installed.TimeOfDay || batch.Add(
            CommandNumber.WriteTimeMapping,
            Batch.Data().Byte(start.Day).Byte(start.Month).Byte(start.Year - 1900)
                .Integer(Time.ToHart((long)start.TimeOfDay.TotalMicroseconds), 4),
            7);
        RenewSessionKey(device.GatewayPipe?.Session, Nickname.GatewayUniqueId);
        RenewSessionKey(device.ManagerPipe?.Session, Nickname.ManagerUniqueId);
    }

    // A device that publishes and relays over one weak path loses readings, so it first gets time to find a better one.
    private bool IsWellConnected()
    {
        double quality = device.Uplinks.Where(edge => edge.IsSound && edge.Graph != Installation.Absent)
            .Sum(edge => edge.Path.Quality);
        double wait = QuarantinePerShortfall * (GoodConnection - quality);
        return quality >= GoodConnection || (device.IsMember && gateway.Now >= device.StateSince + wait);
    }

    private bool WriteRoute(int peer, DeviceState reached) => batch.Add(
        CommandNumber.WriteRoute,
        Batch.Data().Byte(Configurator.RouteTo(peer)).UInt16(peer).UInt16(Configurator.UpstreamGraph), 6, (code, _) =>
        {
            if (code == HartCode.Success)
            {
                gateway.SetState(device, reached);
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

        byte[] key = gateway.Security.NewKey();
        if (batch.Add(
            CommandNumber.WriteSession, Session(session.Peer, uniqueId, key), 34,
            (code, _) => session.FinishRenewal(code == HartCode.Success, gateway.Now)))
        {
            session.BeginRenewal(key);
        }
    }
}
