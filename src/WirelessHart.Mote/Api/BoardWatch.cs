using WirelessHart.Mote.Core;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Mote.Api;

/// <summary>Reports the time pin and the changes of the alarms to the host (Serial API Guide 6).</summary>
internal sealed class BoardWatch(
    Scheduler scheduler, NetworkClock clock, HeldReadings held, MoteCore core, Notifications notifications,
    ScratchpadFile scratchpad)
{
    private const long SupplyInterval = 30 * Time.Second;

    // The service of the last send that was refused, until that has bandwidth to spare.
    private Timetable? _exhausted;

    private bool IsReady => _exhausted == null && held.IsReady;

    /// <summary>Raises "not ready to send" until there is room in the queue, and the service allows a packet.</summary>
    public void OnSendRefused(Timetable? service)
    {
        _exhausted = service;
        notifications.DueAt = 0;
        ReviewAlarms();
    }

    /// <summary>Tells the host the network's time at the moment when the time pin fell.</summary>
    public void OnStrobe(long instant)
    {
        if (notifications.Begin(ApiCommand.TimeIndication, 0, NetworkTime.Length) is { } payload)
        {
            NetworkTime.Write(clock, instant, payload);
        }
    }

    /// <summary>Looks at the alarms if they may have changed, and returns when to call again.</summary>
    public long Poll(long now)
    {
        if (_exhausted != null && (_exhausted.Period == 0 || _exhausted.HasQuota(now)))
        {
            _exhausted = null;
        }

        if (now >= notifications.ReviewAlarmsAt || IsReady == ((notifications.Alarms & MoteAlarms.NotReadyToSend) != 0))
        {
            ReviewAlarms();
        }

        return _exhausted == null
            ? notifications.ReviewAlarmsAt
            : Time.Earlier(notifications.ReviewAlarmsAt, _exhausted.QuotaAt);
    }

    public void ReviewAlarms()
    {
        notifications.ReviewAlarmsAt = scheduler.Now + SupplyInterval;
        MoteAlarms alarms = core.Alarms | (scratchpad.HasFailed ? MoteAlarms.StorageError : MoteAlarms.None)
            | (IsReady ? MoteAlarms.None : MoteAlarms.NotReadyToSend);
        if (alarms != notifications.Alarms)
        {
            notifications.Alarms = alarms;
            notifications.OnEvents(MoteEvents.AlarmsChanged);
        }
    }
}
