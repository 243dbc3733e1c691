namespace WirelessHart.Stack.Basics;

/// <summary>A part of the node that has work to do at times of its own choosing.</summary>
internal abstract class TimedPart
{
    /// <summary>When the part is next run.</summary>
    public long DueAt;

    /// <summary>The part that the scheduler runs after this one.</summary>
    public TimedPart? Next;

    protected readonly Scheduler Scheduler;

    protected TimedPart(Scheduler scheduler)
    {
        Scheduler = scheduler;
        scheduler.Add(this);
    }

    /// <summary>
    /// Does what is due, and names every deadline that is still to come, through <see cref="IsDue"/> or
    /// <see cref="WakeAt"/>. It may be called when nothing is due.
    /// </summary>
    public abstract void OnDue();

    /// <summary>Has the part run no later than this deadline, and returns the deadline.</summary>
    public long WakeAt(long deadline)
    {
        if (deadline < DueAt)
        {
            DueAt = deadline;
        }

        if (deadline < Scheduler.DueAt)
        {
            Scheduler.DueAt = deadline;
        }

        return deadline;
    }

    /// <summary>Has the part run at the next poll.</summary>
    public void Wake() => WakeAt(Scheduler.Now);

    /// <summary>Whether a deadline has come. If it has not, the part will run again when it does.</summary>
    protected bool IsDue(long deadline)
    {
        if (deadline <= Scheduler.Now)
        {
            return true;
        }

        WakeAt(deadline);
        return false;
    }
}
