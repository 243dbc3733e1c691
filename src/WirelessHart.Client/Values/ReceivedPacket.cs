using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Client;

/// <summary>A packet from the network for the sensor application.</summary>
public sealed class ReceivedPacket
{
    /// <summary>Source, sequence number and length.</summary>
    internal const int HeaderLength = 4;

    internal ReceivedPacket(byte[] data, int at, int flags)
    {
        Source = Bytes.ReadUInt16(data, at);
        Sequence = data[at + 2];
        Payload = Bytes.Slice(data, at + HeaderLength, data[at + 3]);
        IsResponse = (flags & ApiHeader.TransportResponse) != 0;
        NeedsReply = !IsResponse && (flags & ApiHeader.TransportAcknowledged) != 0;
        IsBroadcast = (flags & ApiHeader.TransportBroadcast) != 0;
    }

    /// <summary>The sender's nickname.</summary>
    public int Source { get; }

    /// <summary>The transport sequence number, which a reply repeats.</summary>
    public int Sequence { get; }

    /// <summary>Two status bytes, then for each HART command its number (2), byte count and data.</summary>
    public byte[] Payload { get; }

    /// <summary>Whether it holds responses instead of requests.</summary>
    public bool IsResponse { get; }

    /// <summary>Whether the sender waits for <see cref="MoteClient.Reply"/>.</summary>
    public bool NeedsReply { get; }

    /// <summary>Whether it was sent to every device.</summary>
    public bool IsBroadcast { get; }

    /// <summary>The same facts as the transport byte has them.</summary>
    internal int Transport =>
        (Sequence & Tpdu.SequenceMask) | (IsResponse ? Tpdu.Response : 0) | (NeedsReply ? Tpdu.Acknowledged : 0)
        | (IsBroadcast ? Tpdu.Broadcast : 0);
}
