using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Commands;
using WirelessHart.Stack.DataLink;

namespace WirelessHart.Stack.Network;

/// <summary>Publishes health reports and alarms to the manager (SPEC-085 9.4.2.1).</summary>
internal sealed class HealthReporter(WirelessNode node)
{
    // The first report goes out as soon as there is this much to tell.
    private const int FirstReportNeighbors = 3;
    private const int Idle = -1;

    private readonly ByteWriter _payload = new(Tpdu.MaxLength);
    private long _lastReport = Time.Never;
    private bool _reported;

    // The next neighbour to report, while a report is under way.
    private int _next = Idle;
    private bool _owesDeviceHealth;

    public void Start()
    {
        _lastReport = node.Now;
        _reported = false;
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

    public void RunTimers()
    {
        if (_lastReport == Time.Never || node.Membership.IsLeaving)
        {
            return;
        }

        if ((!_reported && node.Neighbors.Count >= FirstReportNeighbors)
            || node.IsDue(_lastReport + node.Timers[TimerType.HealthReport]))
        {
            _reported = true;
            _lastReport = node.Now;
            _next = 0;
            _owesDeviceHealth = true;
            node.WakeAt(node.Now + node.Timers[TimerType.HealthReport]);
        }

        // A report leaves the places that are kept for answers and alarms alone.
        while (_next != Idle && node.Queue.HasOwnRoom(Priority.Normal))
        {
            SendPart();
        }

        node.Queue.IsAwaited |= _next != Idle;
    }

    private void SendPart()
    {
        int limit = node.Transport.Room(Nickname.Manager) - 1;
        Begin();
        if (_owesDeviceHealth)
        {
            _owesDeviceHealth = false;
            _payload.UInt16(CommandNumber.ReportDeviceHealth).Byte(1 + DeviceHealth.Length).Byte(HartCode.Success);
            node.Statistics.Emit(_payload);
            node.Statistics.StartPeriod(restartCounters: node.Settings.CountersSaturate);
        }

        _next = AddList(CommandNumber.ReportNeighborHealth, node.Neighbors.LinkedCount, limit);
        if (_next >= node.Neighbors.LinkedCount)
        {
            _next = AddList(CommandNumber.ReportNeighborSignalLevels, node.Neighbors.Count, limit);
        }

        _next = _next < node.Neighbors.Count ? _next : Idle;
        if (_payload.Length > TransportLayer.StatusLength)
        {
            Send(_payload);
        }
    }

    // Appends as many of the neighbours up to an end as fit, and returns the first that did not.
    private int AddList(int command, int end, int limit)
    {
        int start = _payload.Length;
        int count = NeighborReports.Fitting(command, end - _next, limit - start - CommandReader.HeaderLength - 1);
        if (count > 0)
        {
            NeighborReports.Write(node, command, _next, count, _payload.UInt16(command).Byte(0).Byte(HartCode.Success));
            _payload.Buffer[start + 2] = (byte)(_payload.Length - start - CommandReader.HeaderLength);
        }

        for (int index = _next; index < _next + count && command == CommandNumber.ReportNeighborHealth; index++)
        {
            Neighbor neighbor = node.Neighbors.Entries[index];
            neighbor.RestartMean();
            if (node.Settings.CountersSaturate)
            {
                neighbor.Transmitted = neighbor.Failed = neighbor.Received = 0;
            }
        }

        return count > 0 ? _next + count : _next;
    }

    private ByteWriter Begin() => node.Transport.WriteStatus(_payload.Clear());

    private void Send(ByteWriter payload)
    {
        if (node.Backbone != null && node.Sessions.Find(SessionType.Unicast, Nickname.Manager) == null)
        {
            node.Backbone.Report(
                payload.Buffer, TransportLayer.StatusLength, payload.Length - TransportLayer.StatusLength);
        }
        else
        {
            node.Transport.Send(
                Nickname.Manager, Tpdu.Response, null, Priority.Command, 0, payload.Buffer, 0, payload.Length);
        }
    }
}
