using WirelessHart.Protocol;

namespace WirelessHart.Stack.Basics;

/// <summary>Holds the time, and runs each <see cref="TimedPart"/> when its deadline has come.</summary>
internal sealed class Scheduler
{
    /// <summary>The time in microseconds. The node's owner sets it before each call into a part.</summary>
    public long Now;

    /// <summary>The earliest deadline of any part.</summary>
    public long DueAt;

    private TimedPart? _first;

    /// <summary>Parts that are due at the same moment run in the order in which they were added.</summary>
    public void Add(TimedPart part)
    {
        TimedPart? last = _first;
        while (last?.Next != null)
        {
            last = last.Next;
        }

        if (last == null)
        {
            _first = part;
        }
        else
        {
            last.Next = part;
        }
    }

    /// <summary>Has every part run now, after a change for which any of them may be waiting.</summary>
    public void WakeAll()
    {
        DueAt = 0;
        for (TimedPart? part = _first; part != null; part = part.Next)
        {
            part.DueAt = 0;
        }
    }

    /// <summary>Runs once each part that is due. One may make another due again.</summary>
    public void RunDue()
    {
        DueAt = Time.Never;
        for (TimedPart? part = _first; part != null; part = part.Next)
        {
            if (part.DueAt <= Now)
            {
                part.DueAt = Time.Never;
                part.OnDue();
            }

            part.WakeAt(part.DueAt);
        }
    }
}
