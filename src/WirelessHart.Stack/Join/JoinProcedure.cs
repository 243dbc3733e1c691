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

/// <summary>
/// Leads the node from the search for a network until the manager has given it links of its own (SPEC-085 9.4.2).
/// </summary>
internal sealed class JoinProcedure(
    Scheduler scheduler, NodeState state, NetworkClock clock, NodeSettings settings, RadioUpdates updates,
    ChannelSearch search, RadioDriver radio, LinkSettings linkSettings, NeighborTable neighbors, PacketQueue queue,
    Responder responder, Configuration configuration, JoinCandidates candidates, JoinLinks joinLinks,
    JoinRequests joinRequests, JoinProgress progress, IJoinListener listener)
    : TimedPart(scheduler)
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

    private long _deadline = Time.Never;
    private long _searchStart;
    private long _heardAt;

    private JoinStep Step => progress.Step;

    private bool IsCompliant => settings.Byte(Setting.HartCompliantMode) != 0;

    public void Start()
    {
        candidates.Clear();
        _searchStart = Scheduler.Now;
        joinRequests.CloseAll();
        joinLinks.Parent = Nickname.None;
        progress.OnSearchStarted();
        SearchActively();
    }

    /// <summary>
    /// Asks a manager behind the backbone to admit this access point, whose one neighbour is the gateway. The request
    /// is repeated until it is answered.
    /// </summary>
    public void RequestOverBackbone()
    {
        joinRequests.CloseAll();
        Enter(JoinStep.Requesting, Scheduler.Now);
    }

    public void Stop()
    {
        if (Step != JoinStep.None)
        {
            progress.Latch();
        }

        Enter(JoinStep.None, Time.Never);
        search.Stop();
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
        Step >= JoinStep.Requesting && joinRequests.IsOpen(counter) && !configuration.HasTimeSourceAndRoute;

    public void OnAdvertisement(HeardAdvertisement heard)
    {
        int networkId = heard.NetworkId;
        if (state.Current == MoteState.PromiscuousListen)
        {
            listener.OnOverheard(heard);
            return;
        }

        if (networkId != linkSettings.NetworkId && linkSettings.NetworkId != RadioLink.AnyNetwork)
        {
            return;
        }

        progress.OnAdvertisement();
        bool offersJoin = OffersJoin(heard.Content);
        bool first = offersJoin && Step is JoinStep.ActiveSearch or JoinStep.PassiveSearch;
        if (first)
        {
            Adopt(heard);
        }
        else if (radio.IsResynchronising)
        {
            // The back-off has been served meanwhile. A second one would let the clock drift off again.
            radio.Resynchronise(heard.Content.Asn, heard.Timestamp);
            joinLinks.EndBackOff();
        }

        if (networkId == linkSettings.NetworkId && neighbors.Hear(heard.Source, heard.Rsl) is { } neighbor
            && Step != JoinStep.None && offersJoin)
        {
            // The advertiser's clock corrected ours, which spares a keep-alive on its shared link.
            neighbor.LastExchange = _heardAt = Scheduler.Now;
            candidates.Offer(neighbor, heard, keep: joinLinks.Parent);
            OnCandidate(first);
        }
    }

    /// <summary>The advertiser has taken the request, so the wait for the manager starts now.</summary>
    public void OnRequestSent() => AwaitManager(Step);

    /// <summary>Takes the TPDU of an authentic join response, which replaces all that an earlier one began.</summary>
    public void OnResponse(long counter, int proxy, byte[] tpdu, int offset, int count)
    {
        joinRequests.CloseUpTo(counter);
        if (joinLinks.SwitchTo(proxy) || Step == JoinStep.LooselyCoupled)
        {
            joinLinks.FollowBoth();
        }

        for (int place = 0; place < PacketQueue.DataPlaces; place++)
        {
            queue.Release(place);
        }

        if (!responder.OnJoinResponse(tpdu, offset, count))
        {
            return;
        }

        if (!state.IsAccessPoint)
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

    public override void OnDue()
    {
        if (Step >= JoinStep.Requesting && !state.IsAccessPoint)
        {
            KeepTime();
        }

        if (!IsDue(_deadline))
        {
            return;
        }

        if (state.IsAccessPoint)
        {
            Enter(Step, Scheduler.Now + ResponseWait);
            if (joinRequests.TakeCounter())
            {
                joinRequests.Send(joinRequests.Begin(1).UInt16(Nickname.Gateway).Byte(0));
            }
        }
        else if (Step == JoinStep.ActiveSearch)
        {
            Enter(JoinStep.PassiveSearch, Time.Never);
            search.StartPassive(PassiveCycle);
        }
        else if (progress.Attempts > settings.Byte(Setting.MaxJoinRetries) || candidates.Count == 0
            || !joinRequests.TakeCounter())
        {
            progress.GaveUp = true;
            listener.OnJoinFailed();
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

    // Searches for the network's time again after a long silence, since a drifted clock hears nobody at all. Without
    // misses the silence must be longer: where join links are seconds apart, the back-off alone may last a minute.
    private void KeepTime()
    {
        bool unanswered = neighbors.Find(joinLinks.Parent) is { Misses: >= MissesOfLostClock };
        long silence = unanswered ? LongestSilence : ResponseWait;
        for (int index = 0; index < neighbors.LinkedCount; index++)
        {
            Neighbor neighbor = neighbors.Entries[index];
            _heardAt = neighbor.Received + neighbor.Transmitted > neighbor.Failed && neighbor.LastExchange > _heardAt
                ? neighbor.LastExchange
                : _heardAt;
        }

        if (IsDue(_heardAt + silence))
        {
            _heardAt = Scheduler.Now;
            WakeAt(_heardAt + silence);
            if (!radio.IsResynchronising)
            {
                radio.Reopen();
            }
        }
    }

    private void Enter(JoinStep step, long deadline)
    {
        progress.Step = step;
        _deadline = WakeAt(deadline);
    }

    private void AwaitManager(JoinStep step) => Enter(step, Scheduler.Now + ResponseWait);

    private void SearchActively()
    {
        // The duty cycle is in 255ths; at 0 the mote still listens as it would at 1.
        int duty = settings.Byte(Setting.JoinDutyCycle);
        duty = duty > 0 ? duty : 1;
        Enter(JoinStep.ActiveSearch, _searchStart + Time.FromHart(settings.Read(Setting.JoinShedTime)));
        search.Start(Hopping.AllChannels, ChannelSearch.Dwell * (0xFF - duty) / duty);
    }

    // Takes the network's time. The search goes on in the free slots, to find neighbours for the manager.
    private void Adopt(HeardAdvertisement heard)
    {
        linkSettings.NetworkId = heard.NetworkId;
        linkSettings.ChannelMap = heard.Content.ChannelMap;
        updates.Mark(RadioChanges.Settings);
        radio.Synchronise(heard.Content.Asn, heard.Timestamp, linkSettings.ChannelMap);
        search.Start(linkSettings.ChannelMap);
        Enter(JoinStep.Collecting, Scheduler.Now + AdvertisementWait);
    }

    private void OnCandidate(bool first)
    {
        if (first)
        {
            joinLinks.Follow(0, joinThrough: false);
        }

        if (Step == JoinStep.Collecting && candidates.RslOf(candidates.Best()) >= JoinCandidates.GoodRsl)
        {
            long wait = candidates.Count >= AdvertisersWanted ? 0
                : IsCompliant ? AdvertisementWait
                : QuickAdvertisementWait;
            Enter(Step, Time.Earlier(_deadline, clock.SetAt + wait));
        }
        else if (Step >= JoinStep.Requesting && !IsCompliant
            && candidates.HasOutgrown(joinLinks.Parent, answered: Step == JoinStep.LooselyCoupled))
        {
            // Passing over advertisers uses up no retries, or a few loud ones that cannot hear would end every join.
            progress.Attempts -= progress.Attempts > 1 && _deadline > Scheduler.Now ? 1 : 0;
            Enter(Step, Scheduler.Now);
        }
    }

    private void Request()
    {
        int parent = candidates.Best(), other = candidates.StrongestExcept(parent);
        bool hasOther = other != JoinCandidates.None;
        candidates.CountAttempt(parent);
        progress.Attempts++;
        progress.RequestedAt = _heardAt = Scheduler.Now;
        joinLinks.Parent = candidates.NicknameOf(parent);
        joinLinks.Other = hasOther ? candidates.NicknameOf(other) : Nickname.None;
        joinLinks.FollowBoth();

        ByteWriter tpdu = joinRequests.Begin(hasOther ? 2 : 1).UInt16(joinLinks.Parent).Byte(candidates.RslOf(parent));
        state.Enter(MoteState.Negotiating);
        joinRequests.Send(hasOther ? tpdu.UInt16(joinLinks.Other).Byte(candidates.RslOf(other)) : tpdu);
        AwaitManager(JoinStep.Requesting);
        if (progress.Attempts == 1)
        {
            listener.OnEvents(MoteEvents.JoinStarted);
        }
    }
}
