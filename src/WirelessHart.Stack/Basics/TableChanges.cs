namespace WirelessHart.Stack.Basics;

/// <summary>
/// Notes that links, graphs, routes, sessions, time sources or timers have changed. The node works out what follows at
/// its next poll, so a packet of ten commands costs one review.
/// </summary>
internal sealed class TableChanges(Scheduler scheduler)
{
    /// <summary>Counts the changes, so that what was derived from the tables can be known to be stale.</summary>
    public int Version;

    /// <summary>Whether the node has yet to review the tables.</summary>
    public bool ArePending;

    public void MarkChanged()
    {
        Version++;
        if (!ArePending)
        {
            ArePending = true;
            scheduler.WakeAll();
        }
    }
}
