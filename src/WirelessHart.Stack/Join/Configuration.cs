using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Network;
using WirelessHart.Stack.Radio;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Stack.Join;

/// <summary>All that a manager has written into the node's layers, taken as a whole.</summary>
internal sealed class Configuration(
    NodeState state, NetworkClock clock, Timers timers, TableChanges tables, RadioUpdates updates,
    LinkSettings linkSettings, NeighborTable neighbors, Schedule schedule, PacketQueue queue, Advertiser advertiser,
    GraphTable graphs, RouteTable routes, SessionTable sessions, Responder responder, HeldReadings held,
    TimetableRequests timetableRequests, RelayedRequest relay, DeviceHealth deviceHealth, HealthReporter health,
    Requester requester)
{
    /// <summary>The slot in which command 972 silences the node.</summary>
    public long SuspendAsn;

    /// <summary>The slot in which that ends; 0 while there is no suspension.</summary>
    public long ResumeAsn;

    private bool _hasTimeSource;

    /// <summary>Whether the manager has written what a joining device needs of it (SPEC-085 9.4.2.1).</summary>
    public bool HasTimeSourceAndRoute => _hasTimeSource && routes.To(Nickname.Manager) != null;

    /// <summary>Call before marking a time source. The manager's first choice replaces the advertisers.</summary>
    public void OnTimeSourceWritten()
    {
        for (int index = 0; index < neighbors.LinkedCount && !_hasTimeSource; index++)
        {
            neighbors.Entries[index].IsTimeSource = false;
        }

        _hasTimeSource = true;
    }

    /// <summary>Drops it all, and every packet. The clock and the discovered neighbours stay.</summary>
    public void Forget()
    {
        held.Entries.Clear();
        queue.Clear();
        schedule.Clear();
        graphs.Clear();
        routes.Clear();
        sessions.Clear();
        timetableRequests.OnNetworkLost();
        responder.Forget();
        requester.Restart();
        relay.Forget();
        health.Stop();
        deviceHealth.Reset();
        advertiser.Hasten(0, 0);
        timers.Reset();
        linkSettings.Reset();
        clock.HasEpoch = _hasTimeSource = false;
        if (state.Current != MoteState.Suspended)
        {
            SuspendAsn = ResumeAsn = 0;
        }

        updates.Mark(RadioChanges.Settings | RadioChanges.TimeSources);
        tables.MarkChanged();
    }
}
