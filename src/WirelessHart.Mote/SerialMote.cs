using WirelessHart.Mote.Api;
using WirelessHart.Mote.Core;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Radio;

namespace WirelessHart.Mote;

/// <summary>A WirelessHART mote that a sensor processor drives over the SmartMesh serial API.</summary>
/// <remarks>
/// It owns no thread, timer or device. Pass it the bytes of both UARTs, and call <see cref="Poll"/> after that and at
/// the time it last returned. Times are microseconds on a clock that never runs backwards. A mote lives from one
/// reset to the next: once it has called its board's Reset or Sleep, it does nothing more.
/// </remarks>
public sealed class SerialMote
{
    // How many of the host's time-outs a mote that has left the network waits for its last event to be acknowledged.
    private const int LastEventTimeouts = 8;

    private readonly MoteCore _core;
    private readonly WirelessNode _node;
    private readonly Scheduler _scheduler;
    private readonly RadioDriver _radio;
    private readonly PacketQueue _queue;
    private readonly IBoard _board;
    private readonly HostPatience _patience;
    private readonly Notifications _notifications;
    private readonly BoardWatch _watch;
    private readonly HostLink _link;
    private bool _isRunning;
    private long _resetAt = Time.Never;

    /// <summary>Builds a mote from its stored settings. It boots at the first call.</summary>
    public SerialMote(MotePorts ports)
    {
        NodePorts nodePorts = ports.ForNode();
        _board = ports.Board;
        _patience = ports.Patience;
        _notifications = new Notifications(nodePorts.Scheduler, _patience);
        _core = new MoteCore(nodePorts, _board, _notifications);
        WirelessNode node = _node = _core.Node;
        _scheduler = node.Scheduler;
        _radio = node.Radio;
        _queue = node.Queue;
        var scratchpad = new ScratchpadFile(ports.Storage, ports.Crc, _board);
        if (_core.IsZeroized)
        {
            scratchpad.Erase();
        }

        _watch = new BoardWatch(node.Scheduler, node.Clock, node.Held, _core, _notifications, scratchpad);
        var sending = new Sending(
            node.State, node.Settings, node.Timetables, node.Responder, node.TimetableSender, _watch);
        var services = new Services(node.Timetables, node.TimetableRequests, _notifications);
        var parameters = new Parameters(node.State, node.Settings, node.Store, _board);
        var readings = new Readings(
            node.Scheduler, node.State, node.Clock, node.Settings, node.RadioUpdates, node.Radio.Status, node.Link,
            node.GraphPeers, _board, _core, _notifications, _watch);
        var radioTests = new RadioTests(node.State, node.Settings, node.RadioUpdates);
        var commands = new ApiCommands(
            node.State, node.Store, node.Membership, node.Departure, node.Commands, _board, _core, scratchpad, _watch,
            sending, services, parameters, readings, radioTests);
        _link = new HostLink(
            node.State, node.Settings, node.RadioUpdates, node.Radio.Status, _core, _patience, _notifications, readings,
            commands, ports.Host, ports.Storage);
    }

    /// <summary>Where the mote stands with the network, for a lamp or a log.</summary>
    public MoteState State => _core.StartedAt == Time.Never ? MoteState.Init : _node.State.Current;

    /// <summary>The frames from the sensor processor that were damaged, too long or too short.</summary>
    public int DroppedFrames => _link.Dropped;

    /// <summary>The notifications given up because the sensor processor did not take them.</summary>
    public int DroppedNotifications => _notifications.Queue.Dropped;

    internal MoteCore Core => _core;

    /// <summary>Takes bytes from the sensor processor, in pieces of any size.</summary>
    public void OnHostBytes(byte[] buffer, int offset, int count, long now)
    {
        _scheduler.Now = now;
        if (_isRunning || Start(now))
        {
            _link.Receive(buffer, offset, count, now);
            if (_core.IsHalting)
            {
                Stop();
            }
        }
    }

    /// <summary>Takes bytes from the radio module, in pieces of any size.</summary>
    public void OnRadioBytes(byte[] buffer, int offset, int count, long now)
    {
        if (!_isRunning)
        {
            Start(now);
        }

        _scheduler.Now = now;
        _radio.Receive(buffer, offset, count);
    }

    /// <summary>Does what is due, and returns when to call again, or <see cref="Time.Never"/>.</summary>
    public long Poll(long now)
    {
        if (!_isRunning && !Start(now))
        {
            return _core.Poll(now);
        }

        // Most polls are for the radio. The host's side is left alone unless it is due, or the queue is filling.
        long due = _node.Poll(now), strobe = _board.TakeTimeStrobe(), hostDue = _notifications.DueAt;
        return strobe != Time.Never || now >= hostDue || _queue.Own >= PacketQueue.PlacesForProcessData
            ? PollHost(now, strobe, due)
            : due < hostDue ? due : hostDue;
    }

    // Starts the mote unless that has been done. Returns false if it is halting.
    private bool Start(long now)
    {
        if (_core.StartedAt == Time.Never)
        {
            _core.Start(now);
        }

        return _isRunning = !_core.IsHalting;
    }

    private long PollHost(long now, long strobe, long nodeDue)
    {
        if (strobe != Time.Never)
        {
            _watch.OnStrobe(strobe);
        }

        long due = Time.Earlier(_watch.Poll(now), _link.Poll(now));
        bool hasLeft = _node.State.Current == MoteState.Disconnected;
        bool watchesNode = hasLeft || _link.IsMeasuring || (_notifications.Alarms & MoteAlarms.NotReadyToSend) != 0;
        _notifications.DueAt = watchesNode ? 0 : due;
        due = Time.Earlier(due, nodeDue);
        return hasLeft ? ResetOnceTold(now, due) : due;
    }

    // Serial API Guide 5.2: a mote that has left the network says so, and then resets.
    private long ResetOnceTold(long now, long due)
    {
        _resetAt = Time.Earlier(_resetAt, now + (LastEventTimeouts * _patience.Timeout));
        if (_notifications.HasEvents && now < _resetAt)
        {
            return Time.Earlier(due, _resetAt);
        }

        _core.Reset();
        Stop();
        return _core.Poll(now);
    }

    private void Stop()
    {
        _isRunning = false;
        _link.PrepareNextBoot(mayWrite: !_board.IsSupplyLow);
    }
}
