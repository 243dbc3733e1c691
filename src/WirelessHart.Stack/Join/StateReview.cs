using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Network;
using WirelessHart.Stack.Radio;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Stack.Join;

/// <summary>Moves a joining node to quarantine and on to operation as its tables fill (SPEC-085 9.3.1).</summary>
internal sealed class StateReview(
    NodeState state, RadioUpdates updates, Schedule schedule, RouteTable routes, SessionTable sessions,
    GraphPeers graphPeers, HealthReporter health, Configuration configuration, JoinProcedure join, Departure departure,
    IJoinListener listener)
{
    private bool _listensToAdvertiser;

    /// <summary>Call for each packet that comes in a session.</summary>
    public void OnPacketReceived(bool throughProxy)
    {
        join.OnProgress();

        // The advertiser's links go with the first packet that does not need them. Until then the manager could not
        // know that the node had its own, and might repeat itself by proxy.
        if (_listensToAdvertiser && state.IsJoined && !throughProxy)
        {
            _listensToAdvertiser = false;
            schedule.RemoveProvisional(LinkOptions.Receive);
        }
    }

    /// <summary>Moves on to the state that the tables now allow.</summary>
    public void Review()
    {
        if (state.Current == MoteState.Negotiating && configuration.HasTimeSourceAndRoute && CanReachManager()
            && schedule.HasOwnLink(LinkOptions.Transmit) && schedule.HasOwnLink(LinkOptions.Receive))
        {
            state.Enter(MoteState.Connected);
            _listensToAdvertiser = true;
            join.Stop();
            schedule.RemoveProvisional(LinkOptions.Transmit);
            updates.Mark(RadioChanges.Settings);
            health.Start();
        }

        if (!state.IsJoined || state.IsAccessPoint)
        {
            return;
        }

        // A node that can no longer answer its manager can only join anew.
        if (sessions.Find(SessionType.Unicast, Nickname.Manager) == null)
        {
            departure.Start();
        }

        if (sessions.Find(SessionType.Unicast, Nickname.Gateway) == null)
        {
            state.Enter(MoteState.Connected);
        }
        else if (state.Current == MoteState.Connected)
        {
            // SPEC-085 9.3.1.4: the session alone makes it so.
            state.Enter(MoteState.Operational);
            listener.OnEvents(MoteEvents.Operational);
        }
    }

    private bool CanReachManager() => graphPeers.CountParents() > 0 || routes.To(Nickname.Manager)!.HopCount > 0;
}
