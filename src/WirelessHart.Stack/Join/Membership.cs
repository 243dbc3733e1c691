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
    // How long a leaving node tries to empty its queue, and then to say that it is leaving.
    private const long DrainTime = 10 * Time.Second;
    private const long FarewellTime = 3 * Time.Second;

    private long _leaveAt = Time.Never;
    private bool _saidFarewell;
    private bool _toldTimeSource;
    private bool _listensToAdvertiser;

    public bool IsLeaving => _leaveAt != Time.Never;

    /// <summary>Starts to search and join, leaving any network at once. Returns false if there is no join key.</summary>
    public bool StartJoining()
    {
        if (!node.Settings.IsWritten(Setting.JoinKey))
        {
            return false;
        }

        Begin(MoteState.Searching, (int)node.Settings.Read(Setting.NetworkId));
        node.Join.Start();
        return true;
    }

    /// <summary>Reports the advertisements of every network, and joins none.</summary>
    public void StartListening()
    {
        Begin(MoteState.PromiscuousListen, RadioLink.AnyNetwork);
        node.Radio.Search(Hopping.AllChannels, 1, 0);
    }

    /// <summary>Makes an access point operational, with a slot clock that starts at this ASN now.</summary>
    public void StartNetwork(int networkId, int channelMap, long asn)
    {
        Begin(MoteState.Operational, networkId);
        node.Link.ChannelMap = channelMap;
        node.Radio.StartNetwork(asn);
        node.Health.Start();
    }

    /// <summary>Leaves in good order: the queue is emptied, and the neighbours are told.</summary>
    public void Disconnect()
    {
        if (!node.IsJoined)
        {
            Abandon(MoteEvents.Disconnected);
        }
        else if (!IsLeaving)
        {
            _leaveAt = node.Now + DrainTime;
            _saidFarewell = false;
            node.Link.Threshold = Priority.Command;
            node.Mirror.Mark(RadioChanges.Admission);
            node.OnTablesChanged();
        }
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
            node.Health.Start();
        }

        if (node.State == MoteState.Connected && node.Sessions.Find(SessionType.Unicast, Nickname.Gateway) != null
            && node.Routes.To(Nickname.Gateway) != null)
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

        PacketQueue queue = node.Queue;
        if (_saidFarewell)
        {
            if (node.IsDue(_leaveAt) || !queue.Holds(PacketQueue.BroadcastPlace))
            {
                Abandon(MoteEvents.Disconnected);
            }
        }
        else if (node.IsDue(_leaveAt) || (queue.Own + queue.Forwarding == 0 && !node.Transport.OwesResponse))
        {
            _saidFarewell = true;
            _leaveAt = node.WakeAt(node.Now + FarewellTime);
            Packet farewell = queue.Take(PacketQueue.BroadcastPlace, FrameType.Disconnect, Priority.Command);
            farewell.ArmFlags = RadioLink.ArmAnyDedicatedCell;
            farewell.OpenCells = Packet.NormalCells | Packet.BroadcastCells;
            queue.Arm(farewell);
        }
    }

    private void Begin(MoteState state, int networkId)
    {
        Stop(state);
        node.Link.LongAddress = node.Settings.LongAddress;
        node.Link.NetworkId = networkId;
        node.Link.ChannelMap = Hopping.AllChannels;
    }
}
