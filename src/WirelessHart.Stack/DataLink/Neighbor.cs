namespace WirelessHart.Stack.DataLink;

/// <summary>A device within range, linked or merely heard.</summary>
internal sealed class Neighbor
{
    public const int NoBackOff = -1;

    /// <summary>After this many attempts in a row with no ACK, a neighbour counts as silent.</summary>
    public const int SilentAfter = 8;

    // The levels are kept as their sum, above these bits, and their count. Both are halved before the count overflows.
    private const int SampleBits = 20;
    private const int MostSamples = (1 << SampleBits) - 1;

    // Where each of the small, seldom used values lies in _packed. As fields they would take 12 bytes each on nanoCLR.
    private const int CountBits = 11;
    private const int LinksAt = 0;
    private const int ActiveLinksAt = LinksAt + CountBits;
    private const int TransmitLinksAt = ActiveLinksAt + CountBits;
    private const int PendingBackOffAt = TransmitLinksAt + CountBits;
    private const int BackOffExponentAt = PendingBackOffAt + CountBits;
    private const int TimeSourceAt = BackOffExponentAt + 3;
    private const int ParentAt = TimeSourceAt + 1;

    public int Nickname;

    /// <summary>The last unicast frame or ACK from it under the network key; broadcasts do not count.</summary>
    public long LastExchange;

    /// <summary>The attempts to send to it since it last answered.</summary>
    public int Misses;

    public int Transmitted;
    public int Failed;
    public int Received;

    // With no samples, the sum holds the mean of the last report.
    private long _levels;
    private long _packed;

    public bool IsTimeSource
    {
        get => Get(TimeSourceAt, 1) != 0;
        set => Set(TimeSourceAt, 1, value ? 1 : 0);
    }

    /// <summary>Whether it is on the graph of the route to the manager (SPEC-085 6.2.3.1).</summary>
    public bool IsParent
    {
        get => Get(ParentAt, 1) != 0;
        set => Set(ParentAt, 1, value ? 1 : 0);
    }

    public int Links
    {
        get => Get(LinksAt, CountBits);
        set => Set(LinksAt, CountBits, value);
    }

    /// <summary>Those of its links that the manager wrote, and whose superframe is active.</summary>
    public int ActiveLinks
    {
        get => Get(ActiveLinksAt, CountBits);
        set => Set(ActiveLinksAt, CountBits, value);
    }

    /// <summary>Those of its active links on which the node may send.</summary>
    public int TransmitLinks
    {
        get => Get(TransmitLinksAt, CountBits);
        set => Set(TransmitLinksAt, CountBits, value);
    }

    public int BackOffExponent
    {
        get => Get(BackOffExponentAt, 3);
        set => Set(BackOffExponentAt, 3, value);
    }

    /// <summary>The chances to pass over that the module has yet to be told, or <see cref="NoBackOff"/>.</summary>
    public int PendingBackOff
    {
        get => Get(PendingBackOffAt, CountBits) - 1;
        set => Set(PendingBackOffAt, CountBits, value + 1);
    }

    /// <summary>The mean signal level in dBm since the last health report (SPEC-155 7.13).</summary>
    public int Rsl
    {
        get
        {
            int samples = (int)_levels & MostSamples, sum = (int)(_levels >> SampleBits);
            return samples > 0 ? (sum - (samples / 2)) / samples : sum;
        }
    }

    public void Reset(int nickname)
    {
        Nickname = nickname;
        LastExchange = _packed = 0;
        Transmitted = Failed = Received = Misses = 0;
        _levels = (long)sbyte.MinValue << SampleBits;
    }

    public void Measure(int rsl)
    {
        long samples = _levels & MostSamples;
        _levels = ((long)rsl << SampleBits) + 1 + (samples == 0 ? 0
            : samples < MostSamples ? _levels
            : (_levels >> (SampleBits + 1) << SampleBits) + (MostSamples / 2));
    }

    /// <summary>Starts a new mean. The last one stands until the next frame.</summary>
    public void RestartMean() => _levels = (long)Rsl << SampleBits;

    private int Get(int at, int bits) => (int)(_packed >> at) & ((1 << bits) - 1);

    private void Set(int at, int bits, int value) => _packed += (long)(value - Get(at, bits)) << at;
}
