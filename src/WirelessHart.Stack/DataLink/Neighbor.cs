namespace WirelessHart.Stack.DataLink;

/// <summary>A device within range, linked or merely heard.</summary>
internal sealed class Neighbor
{
    public const int NoBackOff = -1;

    /// <summary>After this many attempts in a row with no ACK, a neighbour counts as silent.</summary>
    public const int SilentAfter = 8;

    // The sum is halved at this count, long before it could overflow.
    private const int MostSamples = 1 << 20;

    public int Nickname;
    public bool IsTimeSource;

    /// <summary>Whether it is on the graph of the route to the manager (SPEC-085 6.2.3.1).</summary>
    public bool IsParent;

    public int Links;

    /// <summary>Those of its links that the manager wrote, and whose superframe is active.</summary>
    public int ActiveLinks;

    /// <summary>Those of its active links on which the node may send.</summary>
    public int TransmitLinks;

    /// <summary>The last unicast frame or ACK from it under the network key; broadcasts do not count.</summary>
    public long LastExchange;

    public long LastPathAlarm;

    /// <summary>The attempts to send to it since it last answered.</summary>
    public int Misses;

    public int BackOffExponent;

    /// <summary>The chances to pass over that the module has yet to be told, or <see cref="NoBackOff"/>.</summary>
    public int PendingBackOff;

    public int Transmitted;
    public int Failed;
    public int Received;

    // With no samples, the sum holds the mean of the last report.
    private int _rslSum;
    private int _samples;

    /// <summary>The mean signal level in dBm since the last health report (SPEC-155 7.13).</summary>
    public int Rsl => _samples > 0 ? (_rslSum - (_samples / 2)) / _samples : _rslSum;

    public void Reset(int nickname)
    {
        Nickname = nickname;
        IsTimeSource = IsParent = false;
        Links = ActiveLinks = TransmitLinks = BackOffExponent = 0;
        Transmitted = Failed = Received = _samples = 0;
        _rslSum = sbyte.MinValue;
        LastExchange = LastPathAlarm = Misses = 0;
        PendingBackOff = NoBackOff;
    }

    public void Measure(int rsl)
    {
        _rslSum = _samples++ == 0 ? rsl : _rslSum + rsl;
        if (_samples == MostSamples)
        {
            _rslSum /= 2;
            _samples /= 2;
        }
    }

    /// <summary>Starts a new mean. The last one stands until the next frame.</summary>
    public void RestartMean()
    {
        _rslSum = Rsl;
        _samples = 0;
    }
}
