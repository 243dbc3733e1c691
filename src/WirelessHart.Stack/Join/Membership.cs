using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Radio;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Radio;
using WirelessHart.Stack.Settings;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Stack.Join;

/// <summary>Starts the node on a search or a network, and stops it (SPEC-085 9.3.1).</summary>
internal sealed class Membership(
    NodeState state, NetworkClock clock, NodeSettings settings, ChannelSearch search, RadioDriver radio,
    LinkSettings linkSettings, NeighborTable neighbors, HealthReporter health, Configuration configuration,
    JoinProcedure join, IJoinListener listener)
{
    /// <summary>Whether the node was ordered to join now, as opposed to joining by itself at start-up.</summary>
    public bool IsForced;

    /// <summary>
    /// Starts to search and join, leaving any network at once. Returns false if there is no join key.
    /// </summary>
    public bool StartJoining()
    {
        if (!settings.IsWritten(Setting.JoinKey))
        {
            return false;
        }

        Begin(MoteState.Searching, (int)settings.Read(Setting.NetworkId));
        IsForced = settings.Byte(Setting.AutoJoin) == 0;
        join.Start();
        return true;
    }

    /// <summary>Reports the advertisements of every network, and joins none.</summary>
    public void StartListening()
    {
        Begin(MoteState.PromiscuousListen, RadioLink.AnyNetwork);
        search.Start(Hopping.AllChannels);
    }

    /// <summary>
    /// Makes an access point operational, with a slot clock that starts at this ASN now. In a restart, what commands
    /// 773 and 818 left pending takes the place of the network id and the channel map.
    /// </summary>
    public void StartNetwork(int networkId, int channelMap, long asn)
    {
        int pendingId = (int)settings.Read(Setting.NetworkId);
        Begin(MoteState.Operational, state.IsJoined && pendingId != linkSettings.NetworkId ? pendingId : networkId);
        settings.Write(Setting.NetworkId, new ByteWriter(2).UInt16(linkSettings.NetworkId).Buffer, 0);
        linkSettings.ChannelMap = linkSettings.PendingChannelMap != 0 ? linkSettings.PendingChannelMap : channelMap;
        linkSettings.PendingChannelMap = 0;
        radio.StartNetwork(asn);
        health.Start();
    }

    /// <summary>Leaves at once, and tells the application why.</summary>
    public void Abandon(MoteEvents why)
    {
        Stop(MoteState.Disconnected);
        listener.OnEvents(why);
    }

    /// <summary>Silences the radio and forgets the network.</summary>
    public void Stop(MoteState next)
    {
        if (clock.IsSet)
        {
            radio.Reopen();
        }

        state.Enter(next);
        clock.IsSet = false;
        state.IsLeaving = state.IsDisconnecting = false;
        join.Stop();
        configuration.Forget();
        neighbors.Clear();
    }

    private void Begin(MoteState next, int networkId)
    {
        Stop(next);
        linkSettings.LongAddress = settings.LongAddress;
        linkSettings.NetworkId = networkId;
        linkSettings.ChannelMap = Hopping.AllChannels;
    }
}
