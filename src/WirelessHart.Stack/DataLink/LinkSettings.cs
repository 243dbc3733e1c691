using System;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Stack.DataLink;

/// <summary>What the data link has learnt from advertisements and from the manager.</summary>
internal sealed class LinkSettings
{
    public const int DefaultBackOffExponent = 4;
    public const int WorstJoinPriority = 15;

    public readonly byte[] NetworkKey = new byte[Ccm.KeyLength];
    public readonly byte[] PendingKey = new byte[Ccm.KeyLength];

    public long LongAddress;
    public int NetworkId;
    public int ChannelMap = Hopping.AllChannels;

    /// <summary>The map that command 818 gave an access point for its network's next start, or 0.</summary>
    public int PendingChannelMap;

    public int Nickname;
    public bool HasNetworkKey;

    /// <summary>The slot from which <see cref="PendingKey"/> counts, or 0.</summary>
    public long PendingKeyAsn;

    public int CcaMode;
    public int JoinPriority = WorstJoinPriority;
    public int SecurityLevel = Advertisement.DefaultSecurityLevel;
    public int MaxBackOffExponent = DefaultBackOffExponent;

    /// <summary>The lowest priority accepted from neighbours.</summary>
    public Priority Threshold;

    public void Reset()
    {
        Array.Clear(NetworkKey, 0, Ccm.KeyLength);
        Array.Clear(PendingKey, 0, Ccm.KeyLength);
        HasNetworkKey = false;
        PendingKeyAsn = 0;
        Nickname = CcaMode = 0;
        JoinPriority = WorstJoinPriority;
        SecurityLevel = Advertisement.DefaultSecurityLevel;
        MaxBackOffExponent = DefaultBackOffExponent;
        Threshold = Priority.Alarm;
    }

    /// <summary>Follows the module, which switches to the pending key by itself.</summary>
    public void SwitchKeyIfDue(long asn)
    {
        if (PendingKeyAsn != 0 && asn >= PendingKeyAsn)
        {
            Array.Copy(PendingKey, NetworkKey, Ccm.KeyLength);
            PendingKeyAsn = 0;
        }
    }
}
