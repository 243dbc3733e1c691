using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Basics;

/// <summary>Holds the time that the gateway was last told, and the actions that wait for a later one.</summary>
internal sealed class Scheduler
{
    private readonly PriorityQueue<Action, long> _timers = new();

    public long Now { get; set; }

    /// <summary>When the next action is due.</summary>
    public long Deadline => _timers.TryPeek(out _, out long due) ? due : Time.Never;

    /// <summary>Has <see cref="RunDue"/> do something once, at a time.</summary>
    public void At(long time, Action action) => _timers.Enqueue(action, time);

    public void RunDue()
    {
        while (Deadline <= Now)
        {
            _timers.Dequeue()();
        }
    }
}
