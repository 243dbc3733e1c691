using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Radio;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Join;

/// <summary>The node's state, from idle to operational and out again (SPEC-085 9.3.1).</summary>
internal sealed class Membership(WirelessNode node)
{
    // The least time for which a leaving node tells its neighbours so.
    private const long ShortestDisconnect = 20 * Time.Second;

    /// <summary>Whether the node was ordered to join now, as opposed to joining by itself at start-up.</summary>
    public bool IsForced;

    private long _leaveAt = Time.Never;
    private bool _toldTimeSource;
    private bool _listensToAdvertiser;

    /// <summary>Whether the node is on its way out, and takes no more packets.</summary>
    public bool IsLeaving => _leaveAt != Time.Never;

    /// <summary>Whether it has come to sending Disconnect frames.</summary>
    public bool IsDisconnecting { get; private set; }

    /// <summary>How long Disconnect frames are sent: long enough for the slowest link to carry one.</summary>
    public long DisconnectTime
    {
        get
        {
            long slowest = node.Schedule.LongestTransmitInterval() + Time.Second;
            return slowest > ShortestDisconnect ? slowest : ShortestDisconnect;
        }
    }

    public bool HasTimeSourceAndRoute => _toldTimeSource && node.Routes.To(Nickname.Manager) != null;

    /// <summary>
    /// Starts to search and join, leaving any network at once. Returns false if there is no join key.
    /// </summary>
    public bool StartJoining()
    {
        if (!node.Settings.IsWritten(Setting.JoinKey))
        {
            return false;
        }

        Begin(MoteState.Searching, (int)node.Settings.Read(Setting.NetworkId));
        IsForced = node.Settings.Byte(Setting.AutoJoin) == 0;
        node.Join.Start();
        return true;
    }

    /// <summary>Reports the advertisements of every network, and joins none.</summary>
    public void StartListening()
    {
        Begin(MoteState.PromiscuousListen, RadioLink.AnyNetwork);
        node.Search.Start(Hopping.AllChannels);
    }

    /// <summary>
    /// Makes an access point operational, with a slot clock that starts at this ASN now. In a restart, what commands
    /// 773 and 818 left pending takes the place of the network id and the channel map.
    /// </summary>
    public void StartNetwork(int networkId, int channelMap, long asn)
    {
        int pendingId = (int)node.Settings.Read(Setting.NetworkId);
        Begin(MoteState.Operational, node.IsJoined && pendingId != node.Link.NetworkId ? pendingId : networkId);
        node.Settings.Write(Setting.NetworkId, new ByteWriter(2).UInt16(node.Link.NetworkId).Buffer, 0);
        node.Link.ChannelMap = node.Link.PendingChannelMap != 0 ? node.Link.PendingChannelMap : channelMap;
        node.Link.PendingChannelMap = 0;
        node.Radio.StartNetwork(asn);
        node.Health.Start();
    }

    /// <summary>Leaves in good order if the node has joined, and otherwise at once.</summary>
    public void Disconnect()
    {
        if (node.IsJoined)
        {
            Leave();
        }
        else
        {
            Abandon(MoteEvents.Disconnected);
        }
    }

    /// <summary>
    /// Leaves in good order (SPEC-085 9.4.3): the queue is emptied, for as long as a path may take to answer, and then
    /// the neighbours are told.
    /// </summary>
    public void Leave()
    {
        if (!IsLeaving)
        {
            LeaveAt(node.Now + node.Timers[TimerType.PathFailure]);
        }
    }

    /// <summary>Tells the neighbours that the node is leaving, in the cells that its packets leave free.</summary>
    public void DisconnectUntil(long until)
    {
        IsDisconnecting = true;
        LeaveAt(until);
        node.Upkeep.AnnounceDisconnect();
    }

    /// <summary>Leaves at once, and tells the application why.</summary>
    public void Abandon(MoteEvents why)
    {
        Stop(MoteState.Disconnected);
        node.Listener.OnEvents(why);
    }

    /// <summary>Silences the radio and forgets the network.</summary>
    public void Stop(MoteState state)
    {
        if (node.Clock.IsSet)
        {
            node.Radio.Reopen();
        }

        node.State = state;
        node.Clock.IsSet = false;
        _leaveAt = Time.Never;
        IsDisconnecting = false;
        node.Join.Stop();
        node.ForgetConfiguration();
        node.Neighbors.Clear();
    }

    /// <summary>The manager's first choice of time source replaces the advertisers.</summary>
    public void OnTimeSourceWritten()
    {
        for (int index = 0; index < node.Neighbors.LinkedCount && !_toldTimeSource; index++)
        {
            node.Neighbors.Entries[index].IsTimeSource = false;
        }

        _toldTimeSource = true;
    }

    public void OnConfigurationForgotten() => _toldTimeSource = false;

    public void OnPacketReceived(bool throughProxy)
    {
        node.Join.OnProgress();

        // Until now the manager could not know that the node had its links, and might have repeated itself by proxy.
        if (_listensToAdvertiser && node.IsJoined && !throughProxy)
        {
            _listensToAdvertiser = false;
            node.Schedule.RemoveProvisional(LinkOptions.Receive);
        }
    }

    /// <summary>Moves on to the state that the tables now allow.</summary>
    public void Review()
    {
        if (node.State == MoteState.Negotiating && HasTimeSourceAndRoute && CanReachManager()
            && node.Schedule.HasOwnLink(LinkOptions.Transmit) && node.Schedule.HasOwnLink(LinkOptions.Receive))
        {
            node.State = MoteState.Connected;
            _listensToAdvertiser = true;
            node.Join.Stop();
            node.Schedule.RemoveProvisional(LinkOptions.Transmit);
            node.Mirror.Mark(RadioChanges.Settings);
            node.Health.Start();
        }

        if (!node.IsJoined || node.Backbone != null)
        {
            return;
        }

        // A node that can no longer answer its manager can only join anew.
        if (node.Sessions.Find(SessionType.Unicast, Nickname.Manager) == null)
        {
            Leave();
        }

        if (node.Sessions.Find(SessionType.Unicast, Nickname.Gateway) == null)
        {
            node.State = MoteState.Connected;
        }
        else if (node.State == MoteState.Connected)
        {
            // SPEC-085 9.3.1.4: the session alone makes it so.
            node.State = MoteState.Operational;
            node.Listener.OnEvents(MoteEvents.Operational);
        }
    }

    public void RunTimers()
    {
        if (!IsLeaving)
        {
            return;
        }

        bool due = node.IsDue(_leaveAt);
        if (IsDisconnecting)
        {
            if (due)
            {
                Abandon(MoteEvents.Disconnected);
            }
        }
        else if (due || (node.Queue.Own + node.Queue.Forwarding == 0 && !node.Responder.OwesResponse))
        {
            DisconnectUntil(node.Now + DisconnectTime);
        }
        else
        {
            node.Queue.IsAwaited = true;
        }
    }

    private bool CanReachManager() => node.Router.CountParents() > 0 || node.Routes.To(Nickname.Manager)!.HopCount > 0;

    private void LeaveAt(long deadline)
    {
        _leaveAt = deadline;
        node.Responder.SendResponsesNow();
        node.Mirror.Mark(RadioChanges.Admission);
        node.OnTablesChanged();
    }

    private void Begin(MoteState state, int networkId)
    {
        Stop(state);
        node.Link.LongAddress = node.Settings.LongAddress;
        node.Link.NetworkId = networkId;
        node.Link.ChannelMap = Hopping.AllChannels;
    }
}
