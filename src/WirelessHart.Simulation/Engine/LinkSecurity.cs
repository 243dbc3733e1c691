using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Simulation.Engine;

/// <summary>The data-link keys, and the MICs made and checked with them.</summary>
internal sealed class LinkSecurity
{
    private readonly Ccm _ccm = new(Ccm.MicLength);
    private readonly IAesCipher _wellKnown;
    private readonly IAesCipher _network;
    private readonly byte[] _pendingKey = new byte[Ccm.KeyLength];
    private long _pendingFrom = Time.Never;

    public LinkSecurity(IAes aes)
    {
        _wellKnown = aes.CreateCipher();
        _wellKnown.SetKey(Dlpdu.WellKnownKey, 0);
        _network = aes.CreateCipher();
    }

    public bool HasNetworkKey { get; private set; }

    /// <summary>The frames that go under the well-known key even where both ends hold the network key.</summary>
    public static bool IsPublic(Dlpdu header) =>
        header.Type == FrameType.Advertise || header.LongSource || header.LongDestination;

    public void Clear()
    {
        HasNetworkKey = false;
        _pendingFrom = Time.Never;
    }

    /// <summary>
    /// Sets the network key now if <paramref name="fromAsn"/> is zero, and otherwise the one to follow it.
    /// </summary>
    public void SetNetworkKey(byte[] key, int offset, long fromAsn)
    {
        if (fromAsn == 0)
        {
            _network.SetKey(key, offset);
            HasNetworkKey = true;
            _pendingFrom = Time.Never;
        }
        else
        {
            Array.Copy(key, offset, _pendingKey, 0, Ccm.KeyLength);
            _pendingFrom = fromAsn;
        }
    }

    public void BeginSlot(long asn)
    {
        if (asn >= _pendingFrom)
        {
            SetNetworkKey(_pendingKey, 0, 0);
        }
    }

    public int Sign(Dlpdu header, byte[] frame, long asn) => header.Sign(frame, asn, _ccm, KeyOf(header));

    public bool IsAuthentic(Dlpdu header, byte[] frame, long asn) =>
        header.IsAuthentic(frame, asn, _ccm, KeyOf(header));

    private IAesCipher KeyOf(Dlpdu header) => header.UsesNetworkKey ? _network : _wellKnown;
}
