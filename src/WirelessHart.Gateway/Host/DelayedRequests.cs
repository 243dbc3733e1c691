using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Host;

/// <summary>
/// One host's requests that are on their way through the mesh. A reply is held back for a while before the host is told
/// to ask again, since some hosts ask again for only two seconds, and others wait for only five.
/// </summary>
internal sealed class DelayedRequests
{
    public const int Capacity = 32;
    public const int MostHeld = 16;
    public const long HoldTime = 4 * Time.Second;

    /// <summary>How long an answer waits to be fetched.</summary>
    public const long KeepTime = 60 * Time.Second;

    private readonly List<Entry> _entries = [];

    /// <summary>The requests that have had no reply yet.</summary>
    public int Held => _entries.Sum(entry => entry.Waiters.Count);

    /// <summary>
    /// Replies to a request that repeats one begun before. Returns false if it does not, or if a write has overtaken
    /// that one: nothing tells a repeat from the same request made anew, so it must then cross the mesh again.
    /// </summary>
    public bool Resume(SubDevice device, int number, byte[] arguments, long now, Action<Reply> reply)
    {
        Entry? entry = _entries.FindLast(entry => entry.Matches(device, number, arguments));
        if (entry is { IsOvertaken: true })
        {
            return false;
        }

        if (entry?.Outcome is { } outcome)
        {
            _entries.Remove(entry);
            reply(outcome);
        }
        else
        {
            entry?.Waiters.Enqueue((reply, now + HoldTime, HartCode.DelayedResponseRunning));
        }

        return entry != null;
    }

    /// <summary>Returns what to call with the device's answer, or null if there is no room.</summary>
    public Action<Reply>? Begin(SubDevice device, int number, byte[] arguments, long now, Action<Reply> reply)
    {
        var entry = new Entry(device, number, arguments)
        {
            IsSentAgain = _entries.Exists(old => old.Matches(device, number, arguments)),
        };
        _entries.RemoveAll(old => old.Matches(device, number, arguments) && old.Waiters.Count == 0);
        if (_entries.Count == Capacity)
        {
            return null;
        }

        // Sparing those that were sent again lets a host finish two writes that it repeats in turn.
        foreach (Entry earlier in _entries.Where(earlier => earlier.Device == device && !earlier.IsSentAgain))
        {
            earlier.IsFollowedByWrite |= !CommandKinds.IsRead(number, arguments);
        }

        entry.Waiters.Enqueue((reply, now + HoldTime, HartCode.DelayedResponseInitiated));
        _entries.Add(entry);
        return outcome =>
        {
            (entry.Outcome, entry.WritesBefore) = (outcome, device.Writes);
            if (entry.Waiters.Count > 0)
            {
                _entries.Remove(entry);
                entry.Tell(outcome);
            }
        };
    }

    public void Poll(long now)
    {
        foreach (Entry entry in _entries)
        {
            while (entry.Waiters.TryPeek(out var waiter) && now >= waiter.Until)
            {
                entry.Waiters.Dequeue().Reply(entry.Device.Error(waiter.Code));
            }

            entry.ForgetAt = entry.Outcome == null ? Time.Never : Math.Min(entry.ForgetAt, now + KeepTime);
        }

        _entries.RemoveAll(entry => now >= entry.ForgetAt);
    }

    /// <summary>Forgets every request. Returns whether one was still under way, and so may yet take effect.</summary>
    public bool Flush(bool tell)
    {
        bool running = _entries.Exists(entry => entry.Outcome == null);
        foreach (Entry entry in _entries)
        {
            entry.Tell(tell ? entry.Device.Error(HartCode.DelayedResponseDead) : null);
        }

        _entries.Clear();
        return running;
    }

    private sealed class Entry(SubDevice device, int number, byte[] arguments)
    {
        public SubDevice Device => device;

        public Queue<(Action<Reply> Reply, long Until, int Code)> Waiters { get; } = new();

        public Reply? Outcome { get; set; }

        public long ForgetAt { get; set; } = Time.Never;

        /// <summary>The device's count of writes when the outcome came.</summary>
        public int WritesBefore { get; set; }

        public bool IsSentAgain { get; init; }

        /// <summary>Whether the same host has since sent the device a write.</summary>
        public bool IsFollowedByWrite { get; set; }

        public bool IsOvertaken => IsFollowedByWrite || (Outcome != null && device.Writes != WritesBefore);

        public bool Matches(SubDevice other, int otherNumber, byte[] otherArguments) =>
            other == device && otherNumber == number && otherArguments.AsSpan().SequenceEqual(arguments);

        public void Tell(Reply? reply)
        {
            while (Waiters.TryDequeue(out var waiter))
            {
                if (reply != null)
                {
                    waiter.Reply(reply);
                }
            }
        }
    }
}
