using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Radio;

namespace WirelessHart.Stack.DataLink;

/// <summary>An advertisement as the module heard it. The one instance is filled anew for each.</summary>
internal sealed class HeardAdvertisement(Advertisement content)
{
    public readonly Advertisement Content = content;

    // The record lies in the driver's buffer.
    private byte[] _record = [];
    private int _at;

    public int PayloadLength { get; private set; }

    /// <summary>The module's time at the start of the frame.</summary>
    public int Timestamp => Bytes.ReadInt32(_record, _at);

    public int Rsl => Bytes.ReadSByte(_record, _at + 4);

    public int NetworkId => Bytes.ReadUInt16(_record, _at + 5);

    public int Source => Bytes.ReadUInt16(_record, _at + 7);

    /// <summary>Takes the body of an Advertised record. Returns false if it is malformed.</summary>
    public bool Parse(byte[] body, int offset, int length)
    {
        _record = body;
        _at = offset;
        PayloadLength = length - RadioLink.AdvertisedFixedLength;
        return PayloadLength <= Dlpdu.MaxPayload && Source is not (Nickname.None or Nickname.Broadcast)
            && Content.Parse(body, offset + RadioLink.AdvertisedFixedLength, PayloadLength);
    }

    public void CopyPayload(byte[] destination, int offset) =>
        Array.Copy(_record, _at + RadioLink.AdvertisedFixedLength, destination, offset, PayloadLength);
}
