namespace WirelessHart.Stack.DataLink;

/// <summary>A device within range, linked or merely heard.</summary>
internal sealed class Neighbor
{
    public const int NoBackOff = -1;

    private const int RslScale = 64;
    private const int MostSamples = 64;

    public int Nickname;
    public bool IsTimeSource;
    public int Links;

    /// <summary>Those of its links whose superframe is active.</summary>
    public int ActiveLinks;

    /// <summary>Those of its active links on which the node may send.</summary>
    public int TransmitLinks;

    /// <summary>The last unicast frame or ACK from it under the network key; broadcasts do not count.</summary>
    public long LastExchange;

    public long LastPathAlarm;

    /// <summary>The attempts to send to it since it last answered.</summary>
    public int Misses;

    /// <summary>Whether it has had no room since it last took process data.</summary>
    public bool Refuses;

    /// <summary>Whether it has passed process data to this node, which shows that it is able to route them.</summary>
    public bool HasSentData;

    public int BackOffExponent;

    /// <summary>The chances to pass over that the module has yet to be told, or <see cref="NoBackOff"/>.</summary>
    public int PendingBackOff;

    public int Transmitted;
    public int Failed;
    public int Received;

    private int _scaledRsl;
    private int _samples;

    /// <summary>The mean signal level in dBm, which follows the last few dozen frames.</summary>
    public int Rsl => _samples > 0 ? (_scaledRsl - (RslScale / 2)) / RslScale : sbyte.MinValue;

    public void Reset(int nickname)
    {
        Nickname = nickname;
        IsTimeSource = false;
        Links = ActiveLinks = TransmitLinks = BackOffExponent = 0;
        Transmitted = Failed = Received = _scaledRsl = _samples = 0;
        LastExchange = LastPathAlarm = Misses = 0;
        Refuses = HasSentData = false;
        PendingBackOff = NoBackOff;
    }

    public void Measure(int rsl)
    {
        _samples += _samples < MostSamples ? 1 : 0;
        _scaledRsl += ((rsl * RslScale) - _scaledRsl) / _samples;
    }
}
