using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Gateway.Management;

/// <summary>
/// Fills a batch with what makes a device operational, and with its timers and timetables.
/// </summary>
internal sealed class SettingsWriter(
    DeviceRecord device, Batch batch, PacketExchange exchange, GatewayOptions options, Scheduler clock,
    DeviceDirectory directory)
{
    // In milliseconds. The fast intervals hold for a while after a device joins.
    public const long FastAdvertising = 500;
    public const long UsualAdvertising = 8000;
    public const long UsualHealthReport = 300_000;

    // A mote leaves the network after so long without a parent. Until then it holds its readings, and can be helped.
    public const long PathFailure = 240_000;

    private const long AccessPointAdvertising = 100;
    private const long TrialHealthReport = 30_000;
    private const long FastHealthReport = 120_000;
    private const long FastDiscovery = 120_000;
    private const long SparseDiscovery = 30_000;
    private const long UsualDiscovery = 400_000;
    private const long KeepAlive = 30_000;

    // All devices announce themselves in one slot, so they can do so often only where they are few.
    private const int FewNeighbors = 6;

    // Command 973 gets this while the device's own request for the timetable is open (SPEC-155 7.100).
    private const int TransactionPending = 67;

    private readonly InstalledState _installed = device.Installed;

    private bool IsExpecting => clock.Now < device.FastAdvertisingUntil;

    /// <summary>With a parent, this takes a device into quarantine.</summary>
    public void WriteManagerRoute() => _installed.ManagerRoute = _installed.ManagerRoute || device.IsAccessPoint
        || WriteRoute(Nickname.Manager, DeviceState.Quarantined);

    public void WriteWhatMakesItOperational()
    {
        _installed.CapabilitiesAsked = _installed.CapabilitiesAsked
            || batch.Add(CommandNumber.ReadCapabilities, Batch.Data(), 22,
                (_, response) => device.Capabilities = Capabilities.Read(response));
        if (device.IsAccessPoint)
        {
            return;
        }

        // The session goes with its route, since it alone makes the device operational and has it ask for bandwidth.
        if (!_installed.GatewaySession
            && batch.HasRoom(2, SessionWriter.RequestLength + 5, SessionWriter.ResponseLength + 6))
        {
            byte[] key = options.NewKey();
            if (batch.Add(
                CommandNumber.WriteSession, SessionWriter.Session(Nickname.Gateway, Nickname.GatewayUniqueId, key),
                SessionWriter.ResponseLength))
            {
                _installed.GatewaySession = true;
                exchange.AddSession(device, Nickname.Gateway, key);
            }
        }

        _installed.GatewayRoute = _installed.GatewayRoute || WriteRoute(Nickname.Gateway, DeviceState.Operational);
    }

    public void WriteTimers()
    {
        WriteTimer(TimerType.PathFailure, PathFailure);
        WriteTimer(TimerType.Advertise,
            device.IsAccessPoint ? AccessPointAdvertising : IsExpecting ? FastAdvertising : UsualAdvertising);
        WriteTimer(TimerType.HealthReport,
            device.Uplinks.Exists(edge => edge is { IsOnTrial: true, IsRetired: false }) ? TrialHealthReport
            : IsExpecting ? FastHealthReport
            : UsualHealthReport);
        int priority = Math.Min(device.MayRoute ? device.Hops : int.MaxValue, LinkSettings.WorstJoinPriority);
        if (priority != _installed.JoinPriority
            && batch.Add(CommandNumber.WriteJoinPriority, Batch.Data().Byte(priority), 1))
        {
            _installed.JoinPriority = priority;
        }

        WriteTimer(TimerType.KeepAlive, KeepAlive);
        WriteTimer(TimerType.Discovery,
            !IsExpecting ? UsualDiscovery : device.Paths.Count < FewNeighbors ? SparseDiscovery : FastDiscovery);
    }

    public void WriteUrgent()
    {
        foreach (Grant grant in device.Timetables.Values.Where(grant => grant.IsUnannounced))
        {
            grant.IsUnannounced = !batch.Add(
                CommandNumber.WriteTimetable, grant.Emit(Batch.Data()), 11,
                (code, _) => grant.IsUnannounced = code == TransactionPending);
        }
    }

    public void WriteTheRest()
    {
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

        // SPEC-155 6.3. Its links are written when a handheld asks for a session.
        if (!_installed.Superframes.Contains(HandheldSuperframe.Id) && batch.Add(
            CommandNumber.WriteSuperframe,
            LinkRequests.Superframe(HandheldSuperframe.Id, HandheldSuperframe.Slots, SuperframeTable.Handheld), 10))
        {
            _installed.Superframes.Add(HandheldSuperframe.Id);
        }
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
}
