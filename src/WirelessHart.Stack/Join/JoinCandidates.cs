using WirelessHart.Protocol.Air;
using WirelessHart.Stack.DataLink;

namespace WirelessHart.Stack.Join;

/// <summary>The best advertisers heard, each with its last advertisement.</summary>
internal sealed class JoinCandidates(NeighborTable neighbors)
{
    public const int None = -1;

    /// <summary>The signal level from which a link counts as good, in dBm.</summary>
    public const int GoodRsl = -84;

    private const int WeakRsl = -88;
    private const int MostMisses = 3;
    private const int Capacity = 4;

    // Above a good level only join priority counts for much; each dB below it costs over a third of a step.
    private const int PriorityWeight = 16;
    private const int WeakWeight = 6;

    // Each request that went unanswered counts against the advertiser, so that the next may go another way.
    private const int AttemptWeight = 24;

    // An advertiser may be loud and not hear the node at all, so one that has not answered comes after all others.
    private const int SilenceWeight = 1000;

    private readonly ushort[] _nicknames = new ushort[Capacity];
    private readonly byte[] _priorities = new byte[Capacity];
    private readonly byte[] _attempts = new byte[Capacity];
    private readonly byte[] _lengths = new byte[Capacity];
    private readonly byte[] _payloads = new byte[Capacity * Dlpdu.MaxPayload];

    public int Count { get; private set; }

    public void Clear() => Count = 0;

    public int NicknameOf(int candidate) => _nicknames[candidate];

    public int RslOf(int candidate) =>
        neighbors.Find(_nicknames[candidate]) is { } neighbor ? neighbor.Rsl : sbyte.MinValue;

    public bool Read(int candidate, Advertisement advertisement) =>
        advertisement.Parse(_payloads, candidate * Dlpdu.MaxPayload, _lengths[candidate]);

    public void CountAttempt(int candidate) => _attempts[candidate]++;

    /// <summary>Returns the place of an advertiser, or <see cref="None"/>.</summary>
    public int Find(int nickname)
    {
        int place = Count - 1;
        while (place != None && _nicknames[place] != nickname)
        {
            place--;
        }

        return place;
    }

    /// <summary>Remembers an advertiser, if there is room or it beats the worst that need not be kept.</summary>
    public void Offer(Neighbor advertiser, HeardAdvertisement heard, int keep)
    {
        int place = 0, worst = None, priority = heard.Content.JoinPriority;
        for (; place < Count && _nicknames[place] != advertiser.Nickname; place++)
        {
            worst = _nicknames[place] != keep && (worst == None || Score(place) < Score(worst)) ? place : worst;
        }

        if (place == Count)
        {
            if (Count == Capacity && Score(advertiser, priority) <= Score(worst))
            {
                return;
            }

            place = Count < Capacity ? Count++ : worst;
            _nicknames[place] = (ushort)advertiser.Nickname;
            _attempts[place] = 0;
        }

        _priorities[place] = (byte)priority;
        _lengths[place] = (byte)heard.PayloadLength;
        heard.CopyPayload(_payloads, place * Dlpdu.MaxPayload);
    }

    /// <summary>The one to join through: an adequate signal and the lowest join priority (SPEC-085 9.4.2.1).</summary>
    public int Best()
    {
        int best = 0;
        for (int candidate = 1; candidate < Count; candidate++)
        {
            best = Score(candidate) > Score(best) ? candidate : best;
        }

        return best;
    }

    /// <summary>
    /// Whether the advertiser in use is weak or silent, and one that has not been tried is now the best. A request
    /// that has been answered is given up only if the advertiser is both, or has been silent for twice as long.
    /// </summary>
    public bool HasOutgrown(int nickname, bool answered)
    {
        int best = Best();
        if (_attempts[best] != 0 || IsSilent(best) || neighbors.Find(nickname) is not { } used)
        {
            return false;
        }

        bool silent = used.Misses >= MostMisses, weak = used.Rsl < WeakRsl && RslOf(best) >= GoodRsl;
        return answered ? (silent && weak) || used.Misses >= 2 * MostMisses : silent || weak;
    }

    public bool IsSilent(int candidate) => neighbors.Find(_nicknames[candidate]) is not { Misses: < MostMisses };

    public int StrongestExcept(int chosen)
    {
        int best = None;
        for (int candidate = 0; candidate < Count; candidate++)
        {
            bool isBetter = best == None
                || (!IsSilent(candidate) && (IsSilent(best) || RslOf(candidate) > RslOf(best)));
            best = candidate != chosen && isBetter ? candidate : best;
        }

        return best;
    }

    private static int Score(Neighbor? advertiser, int priority)
    {
        int margin = (advertiser != null ? advertiser.Rsl : sbyte.MinValue) - GoodRsl;
        return (margin >= 0 ? margin / 4 : margin * WeakWeight) - (priority * PriorityWeight)
            - (advertiser is { Misses: >= MostMisses } ? SilenceWeight : 0);
    }

    private int Score(int candidate) =>
        Score(neighbors.Find(_nicknames[candidate]), _priorities[candidate]) - (_attempts[candidate] * AttemptWeight);
}
