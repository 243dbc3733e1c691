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
    /// <summary>How long a leaving node tells its neighbours so.</summary>
    public const long FarewellTime = 3 * Time.Second;

    // How long it tries to empty its queue before that.
    private const long DrainTime = 10 * Time.Second;

    /// <summary>Whether the node was ordered to join now, as opposed to joining by itself at start-up.</summary>
    public bool IsForced;

    private long _leaveAt = Time.Never;
    private bool _saidFarewell;
    private bool _toldTimeSource;
    private bool _listensToAdvertiser;

    public bool IsLeaving => _leaveAt != Time.Never;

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
        node.Radio.Search(Hopping.AllChannels, 1, 0);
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

    /// <summary>Leaves in good order: the queue is emptied, and the neighbours are told (SPEC-085 9.4.3).</summary>
    public void Leave()
    {
        if (!IsLeaving)
        {
            _saidFarewell = false;
            LeaveAt(node.Now + DrainTime);
        }
    }

    /// <summary>Says that the node is leaving in each free cell of its own, so that every neighbour may hear.</summary>
    public void SayFarewell(long until)
    {
        _saidFarewell = true;
        LeaveAt(until);
        Packet farewell = node.Queue.Take(PacketQueue.BroadcastPlace, FrameType.Disconnect, Priority.Command);
        farewell.ArmFlags = RadioLink.ArmAnyDedicatedCell | RadioLink.ArmRepeat;
        farewell.OpenCells = Packet.NormalCells | Packet.BroadcastCells;
        node.Queue.Arm(farewell);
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
        if (node.State == MoteState.Negotiating && _toldTimeSource && node.Routes.To(Nickname.Manager) != null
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
        else if (node.State == MoteState.Connected && node.Routes.To(Nickname.Gateway) != null)
        {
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
        if (_saidFarewell)
        {
            if (due)
            {
                Abandon(MoteEvents.Disconnected);
            }
        }
        else if (due || (node.Queue.Own + node.Queue.Forwarding == 0 && !node.Transport.OwesResponse))
        {
            SayFarewell(node.Now + FarewellTime);
        }
    }

    private void LeaveAt(long deadline)
    {
        _leaveAt = deadline;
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
