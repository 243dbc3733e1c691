using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Radio;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Join;

/// <summary>
/// From the search for a network until the manager has given the node links of its own (SPEC-085 9.4.2).
/// </summary>
internal sealed class JoinProcedure(WirelessNode node)
{
    // SPEC-085 Table 5. Outside hartCompliantMode the wait for advertisers is shorter, unless all are weak.
    private const int AdvertisersWanted = 3;
    private const long AdvertisementWait = 30 * Time.Second;
    private const long QuickAdvertisementWait = 10 * Time.Second;
    private const long ResponseWait = 120 * Time.Second;

    // Crystals 40 ppm apart leave the receive window in this time.
    private const long LongestSilence = 27 * Time.Second;
    private const int MissesOfLostClock = 3;

    private const long PassiveCycle = 600 * Time.Second;

    public readonly JoinProgress Progress = new(node);

    private readonly JoinCandidates _candidates = new(node);
    private long _deadline = Time.Never;
    private long _searchStart;
    private long _firstCounter;
    private long _heardAt;

    // The advertiser that the last request went through, and the other one that it named.
    private int _parent;
    private int _other;

    public JoinStep Step { get; private set; }

    /// <summary>The join requests made since the search began.</summary>
    public int Attempts { get; private set; }

    /// <summary>The graph to the manager, as advertised.</summary>
    public int GraphId { get; private set; }

    private bool IsCompliant => node.Settings.Byte(Setting.HartCompliantMode) != 0;

    public void Start()
    {
        _candidates.Clear();
        _searchStart = node.Now;
        _firstCounter = node.Store.JoinCounter.Value + 1;
        Attempts = 0;
        _parent = Nickname.None;
        Progress.OnSearchStarted();
        SearchActively();
    }

    /// <summary>
    /// Asks a manager behind the backbone to admit this access point, whose one neighbour is the gateway. The request
    /// is repeated until it is answered.
    /// </summary>
    public void RequestOverBackbone()
    {
        _firstCounter = node.Store.JoinCounter.Value + 1;
        Enter(JoinStep.Requesting, node.Now);
    }

    public void Stop()
    {
        if (Step != JoinStep.None)
        {
            Progress.Latch();
        }

        Enter(JoinStep.None, Time.Never);
        node.Search.Stop();
    }

    public void OnSearchSettingsChanged()
    {
        if (Step is JoinStep.ActiveSearch or JoinStep.PassiveSearch)
        {
            SearchActively();
        }
    }

    /// <summary>
    /// Whether a join response with this counter is to be taken. It may answer any request of this join that is later
    /// than the last one answered, until the manager has written a time source and a route (SPEC-085 9.4.2.1).
    /// </summary>
    public bool Awaits(long counter) =>
        Step >= JoinStep.Requesting && counter >= _firstCounter && counter <= node.Store.JoinCounter.Value
        && !node.Membership.HasTimeSourceAndRoute;

    /// <summary>Takes the body of an Advertised record. Returns false if it is malformed.</summary>
    public bool OnAdvertised(byte[] body, int offset, int length)
    {
        Advertisement advertisement = node.Advertiser.Advertisement;
        int payload = offset + RadioLink.AdvertisedFixedLength, count = length - RadioLink.AdvertisedFixedLength;
        int timestamp = Bytes.ReadInt32(body, offset), networkId = Bytes.ReadUInt16(body, offset + 5);
        int source = Bytes.ReadUInt16(body, offset + 7);
        if (count > Dlpdu.MaxPayload || source is Nickname.None or Nickname.Broadcast
            || !advertisement.Parse(body, payload, count))
        {
            return false;
        }

        if (node.State == MoteState.PromiscuousListen)
        {
            node.Listener.OnAdvertisement(networkId, source, (body[offset + 4] ^ 0x80) - 0x80, advertisement);
            return true;
        }

        if (networkId != node.Link.NetworkId && node.Link.NetworkId != RadioLink.AnyNetwork)
        {
            return true;
        }

        Progress.OnAdvertisement();
        bool first = Step is JoinStep.ActiveSearch or JoinStep.PassiveSearch && OffersJoin(advertisement);
        if (first)
        {
            Adopt(networkId, advertisement, timestamp);
        }
        else if (node.Radio.IsResynchronising)
        {
            node.Radio.Resynchronise(advertisement.Asn, timestamp);

            // The back-off has been served meanwhile. A second one would let the clock drift off again.
            if (node.Neighbors.Find(_parent) is { } parent)
            {
                node.DataLink.DrawBackOff(parent, 0);
            }
        }

        if (networkId == node.Link.NetworkId && node.DataLink.Hear(source, body[offset + 4]) is { } neighbor
            && Step != JoinStep.None && OffersJoin(advertisement))
        {
            // The advertiser's clock corrected ours, which spares a keep-alive on its shared link.
            neighbor.LastExchange = _heardAt = node.Now;
            _candidates.Offer(neighbor, advertisement.JoinPriority, body, payload, count, keep: _parent);
            OnCandidate(first);
        }

        return true;
    }

    /// <summary>The advertiser has taken the request, so the wait for the manager starts now.</summary>
    public void OnRequestSent() => AwaitManager(Step);

    /// <summary>Takes the TPDU of an authentic join response, which replaces all that an earlier one began.</summary>
    public void OnResponse(long counter, int proxy, byte[] tpdu, int offset, int count)
    {
        _firstCounter = counter + 1;

        // The manager may choose either advertiser as the parent (SPEC-085 9.4.2.1), and names it as the proxy.
        bool viaOther = proxy == _other && _candidates.Find(_other) != JoinCandidates.None;
        if (viaOther)
        {
            _other = _parent;
            _parent = proxy;
        }

        if (viaOther || Step == JoinStep.LooselyCoupled)
        {
            FollowAdvertisers();
        }

        for (int place = 0; place < PacketQueue.DataPlaces; place++)
        {
            node.Queue.Release(place);
        }

        if (!node.Responder.OnJoinResponse(tpdu, offset, count))
        {
            return;
        }

        if (node.Backbone == null)
        {
            AwaitManager(JoinStep.LooselyCoupled);
        }
        else
        {
            Enter(JoinStep.None, Time.Never);
        }
    }

    /// <summary>The manager is at work on this node, so it is given more time.</summary>
    public void OnProgress()
    {
        if (Step == JoinStep.LooselyCoupled)
        {
            AwaitManager(Step);
        }
    }

    public void RunTimers()
    {
        if (Step >= JoinStep.Requesting && node.Backbone == null)
        {
            KeepTime();
        }

        if (!node.IsDue(_deadline))
        {
            return;
        }

        if (node.Backbone != null)
        {
            Enter(Step, node.Now + ResponseWait);
            if (node.Store.JoinCounter.Advance(node.Asn))
            {
                ByteWriter request = BeginRequest(1).UInt16(Nickname.Gateway).Byte(0);
                node.Network.SendJoinRequest(request, node.Store.JoinCounter.Value);
            }
        }
        else if (Step == JoinStep.ActiveSearch)
        {
            Enter(JoinStep.PassiveSearch, Time.Never);
            node.Search.StartPassive(PassiveCycle);
        }
        else if (Attempts > node.Settings.Byte(Setting.MaxJoinRetries) || _candidates.Count == 0
            || !node.Store.JoinCounter.Advance(node.Asn))
        {
            Progress.GaveUp = true;
            node.Membership.Abandon(MoteEvents.JoinFailed);
        }
        else
        {
            Request();
        }
    }

    private static bool OffersJoin(Advertisement advertisement)
    {
        int directions = 0;
        for (int link = 0; link < advertisement.LinkCount; link++)
        {
            directions |= advertisement.JoinerTransmits(link) ? 1 : 2;
        }

        return directions == 3;
    }

    // A weak advertiser may not be heard often enough to keep the clock, and a drifted clock hears nobody at all.
    // Silence alone proves little where join links are seconds apart, since the back-off may last a minute.
    private void KeepTime()
    {
        long silence = node.Neighbors.Find(_parent) is { Misses: >= MissesOfLostClock } ? LongestSilence : ResponseWait;
        for (int index = 0; index < node.Neighbors.LinkedCount; index++)
        {
            Neighbor neighbor = node.Neighbors.Entries[index];
            _heardAt = neighbor.Received + neighbor.Transmitted > neighbor.Failed && neighbor.LastExchange > _heardAt
                ? neighbor.LastExchange
                : _heardAt;
        }

        if (node.IsDue(_heardAt + silence))
        {
            _heardAt = node.Now;
            node.WakeAt(_heardAt + silence);
            if (!node.Radio.IsResynchronising)
            {
                node.Radio.Reopen();
            }
        }
    }

    private void Enter(JoinStep step, long deadline)
    {
        Step = step;
        _deadline = node.WakeAt(deadline);
    }

    private void AwaitManager(JoinStep step) => Enter(step, node.Now + ResponseWait);

    private void SearchActively()
    {
        // The duty cycle is in 255ths; at 0 the mote still listens as it would at 1.
        int duty = node.Settings.Byte(Setting.JoinDutyCycle);
        duty = duty > 0 ? duty : 1;
        Enter(JoinStep.ActiveSearch, _searchStart + Time.FromHart(node.Settings.Read(Setting.JoinShedTime)));
        node.Search.Start(Hopping.AllChannels, ChannelSearch.Dwell * (0xFF - duty) / duty);
    }

    // The search goes on in the free slots until the node has joined, to find neighbours for the manager.
    private void Adopt(int networkId, Advertisement advertisement, int timestamp)
    {
        node.Link.NetworkId = networkId;
        node.Link.ChannelMap = advertisement.ChannelMap;
        node.Mirror.Mark(RadioChanges.Settings);
        node.Radio.Synchronise(advertisement.Asn, timestamp);
        node.Search.Start(advertisement.ChannelMap);
        Enter(JoinStep.Collecting, node.Now + AdvertisementWait);
    }

    private void OnCandidate(bool first)
    {
        if (first)
        {
            Follow(0, joinThrough: false);
        }

        if (Step == JoinStep.Collecting && _candidates.RslOf(_candidates.Best()) >= JoinCandidates.GoodRsl)
        {
            long wait = _candidates.Count >= AdvertisersWanted ? 0
                : IsCompliant ? AdvertisementWait
                : QuickAdvertisementWait;
            Enter(Step, Time.Earlier(_deadline, node.Clock.SetAt + wait));
        }
        else if (Step >= JoinStep.Requesting && !IsCompliant
            && _candidates.HasOutgrown(_parent, answered: Step == JoinStep.LooselyCoupled))
        {
            Enter(Step, node.Now);
        }
    }

    // Takes on an advertiser's links and time. Only the one joined through is sent to.
    private void Follow(int candidate, bool joinThrough)
    {
        Advertisement advertisement = node.Advertiser.Advertisement;
        Schedule schedule = node.Schedule;
        int advertiser = _candidates.NicknameOf(candidate);
        _candidates.Read(candidate, advertisement);
        GraphId = joinThrough ? advertisement.GraphId : GraphId;
        for (int link = 0; link < advertisement.LinkCount; link++)
        {
            int id = advertisement.SuperframeId(link), size = advertisement.SuperframeSize(link);
            int known = schedule.Superframes.Find(id);
            bool transmits = advertisement.JoinerTransmits(link);
            if ((joinThrough || !transmits) && (known >= 0
                ? schedule.Superframes.Sizes[known] == size
                : schedule.WriteSuperframe(id, size, SuperframeTable.Active, provisional: true)))
            {
                LinkOptions options = transmits ? LinkOptions.Transmit | LinkOptions.Shared : LinkOptions.Receive;
                int slot = advertisement.Slot(link), channelOffset = advertisement.ChannelOffset(link);
                schedule.Add(id, slot, channelOffset, advertiser, options, LinkType.Join, provisional: true);
            }
        }

        if (node.Neighbors.Find(advertiser) is { Links: > 0 } neighbor)
        {
            neighbor.IsTimeSource = true;
            node.Mirror.Mark(RadioChanges.TimeSources);
            node.DataLink.DrawBackOff(neighbor, LinkSettings.DefaultBackOffExponent);
        }
    }

    private void FollowAdvertisers()
    {
        int parent = _candidates.Find(_parent), other = _candidates.Find(_other);
        node.ForgetConfiguration();
        Follow(parent, joinThrough: true);
        if (other != JoinCandidates.None)
        {
            Follow(other, joinThrough: false);
        }
    }

    // The responses to commands 0, 20 and 787, up to the list of so many neighbours.
    private ByteWriter BeginRequest(int neighbors)
    {
        ByteWriter tpdu = node.Transport.WriteStatus(node.Commands.Response.Clear().Byte(Tpdu.Response));
        tpdu.UInt16(CommandNumber.ReadUniqueIdentifier).Byte(1 + ModuleIdentity.IdentityLength).Byte(HartCode.Success);
        ModuleIdentity.WriteIdentity(node.Settings, tpdu);
        tpdu.UInt16(CommandNumber.ReadLongTag).Byte(1 + ModuleIdentity.LongTagLength).Byte(HartCode.Success);
        ModuleIdentity.WriteLongTag(node.Settings, tpdu);
        return tpdu.UInt16(CommandNumber.ReportNeighborSignalLevels).Byte(4 + (3 * neighbors)).Byte(HartCode.Success)
            .Byte(0).Byte(neighbors).Byte(neighbors);
    }

    private void Request()
    {
        int parent = _candidates.Best(), other = _candidates.StrongestExcept(parent);
        _candidates.CountAttempt(parent);
        _parent = _candidates.NicknameOf(parent);
        Attempts++;
        Progress.RequestedAt = _heardAt = node.Now;
        _other = other == JoinCandidates.None ? Nickname.None : _candidates.NicknameOf(other);
        FollowAdvertisers();

        ByteWriter tpdu = BeginRequest(other == JoinCandidates.None ? 1 : 2)
            .UInt16(_candidates.NicknameOf(parent)).Byte(_candidates.RslOf(parent));
        if (other != JoinCandidates.None)
        {
            tpdu.UInt16(_candidates.NicknameOf(other)).Byte(_candidates.RslOf(other));
        }

        node.State = MoteState.Negotiating;
        node.Network.SendJoinRequest(tpdu, node.Store.JoinCounter.Value);
        AwaitManager(JoinStep.Requesting);
        if (Attempts == 1)
        {
            node.Listener.OnEvents(MoteEvents.JoinStarted);
        }
    }
}
