using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Network;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Transport;

/// <summary>Publishes health reports and alarms to the manager (SPEC-085 9.4.2.1).</summary>
internal sealed class HealthReporter(
    Scheduler scheduler, NodeState state, Timers timers, NodeSettings settings, NeighborTable neighbors,
    PacketQueue queue, SessionTable sessions, Timetables timetables, PayloadSender payloads, DeviceHealth deviceHealth,
    IBackbone? backbone, ByteWriter scratch)
    : TimedPart(scheduler)
{
    // The first report goes out as soon as there is this much to tell.
    private const int FirstReportNeighbors = 3;
    private const int Idle = -1;

    private long _lastReport = Time.Never;
    private bool _reported;

    // The next neighbour to report, while a report is under way.
    private int _next = Idle;
    private bool _owesDeviceHealth;

    public void Start()
    {
        _lastReport = Scheduler.Now;
        _reported = false;
        Wake();
    }

    public void Stop()
    {
        _lastReport = Time.Never;
        _next = Idle;
    }

    /// <summary>Sends alarm 788, 790 or 791, with the nickname or graph that failed.</summary>
    public void Alarm(int command, int subject) =>
        Send(Begin().UInt16(command).Byte(3).Byte(HartCode.Success).UInt16(subject));

    public void AlarmSourceRoute(int unreachable, int mic) =>
        Send(Begin().UInt16(CommandNumber.SourceRouteFailed).Byte(7).Byte(HartCode.Success)
            .UInt16(unreachable).Int32(mic));

    public override void OnDue()
    {
        if (_lastReport == Time.Never || state.IsLeaving)
        {
            return;
        }

        if ((!_reported && neighbors.Count >= FirstReportNeighbors)
            || IsDue(_lastReport + timers[TimerType.HealthReport]))
        {
            _reported = true;
            _lastReport = Scheduler.Now;
            _next = 0;
            _owesDeviceHealth = true;
            WakeAt(Scheduler.Now + timers[TimerType.HealthReport]);
        }

        // A report leaves the places that are kept for answers and alarms alone.
        while (_next != Idle && queue.HasOwnRoom(Priority.Normal))
        {
            SendPart();
        }

        queue.IsAwaited |= _next != Idle;
    }

    private void SendPart()
    {
        int limit = timetables.Room(Nickname.Manager) - 1;
        Begin();
        if (_owesDeviceHealth)
        {
            _owesDeviceHealth = false;
            scratch.UInt16(CommandNumber.ReportDeviceHealth).Byte(1 + DeviceHealth.Length).Byte(HartCode.Success);
            deviceHealth.Emit(scratch);
            deviceHealth.StartPeriod(restartCounters: settings.CountersSaturate);
        }

        _next = AddList(CommandNumber.ReportNeighborHealth, neighbors.LinkedCount, limit);
        if (_next >= neighbors.LinkedCount)
        {
            _next = AddList(CommandNumber.ReportNeighborSignalLevels, neighbors.Count, limit);
        }

        _next = _next < neighbors.Count ? _next : Idle;
        if (scratch.Length > Tpdu.StatusLength)
        {
            Send(scratch);
        }
    }

    // Appends as many of the neighbours up to an end as fit, and returns the first that did not.
    private int AddList(int command, int end, int limit)
    {
        int start = scratch.Length;
        int count = NeighborReports.Fitting(command, end - _next, limit - start - CommandReader.HeaderLength - 1);
        if (count > 0)
        {
            scratch.UInt16(command).Byte(0).Byte(HartCode.Success);
            NeighborReports.Write(neighbors, settings, command, _next, count, scratch);
            scratch.Buffer[start + 2] = (byte)(scratch.Length - start - CommandReader.HeaderLength);
        }

        for (int index = _next; index < _next + count && command == CommandNumber.ReportNeighborHealth; index++)
        {
            Neighbor neighbor = neighbors.Entries[index];
            neighbor.RestartMean();
            if (settings.CountersSaturate)
            {
                neighbor.Transmitted = neighbor.Failed = neighbor.Received = 0;
            }
        }

        return count > 0 ? _next + count : _next;
    }

    private ByteWriter Begin() => settings.WriteStatus(scratch.Clear());

    private void Send(ByteWriter payload)
    {
        if (backbone != null && sessions.Find(SessionType.Unicast, Nickname.Manager) == null)
        {
            backbone.Report(payload.Buffer, Tpdu.StatusLength, payload.Length - Tpdu.StatusLength);
        }
        else
        {
            payloads.Send(
                Nickname.Manager, Tpdu.Response, null, Priority.Command, 0, payload.Buffer, 0, payload.Length);
        }
    }
}
