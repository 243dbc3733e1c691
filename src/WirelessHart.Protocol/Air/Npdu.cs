using System;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Protocol.Air;

/// <summary>
/// The header of a network packet, from its control byte to its MIC (SPEC-085 9.1). One instance is reused to parse
/// or emit many packets, each at the start of its buffer.
/// </summary>
internal sealed class Npdu
{
    public const int MaxRouteLength = 8;
    public const int TtlOffset = 1;

    /// <summary>The header of a session-keyed packet between two nicknames with no routing fields.</summary>
    public const int ShortestHeader = 16;

    /// <summary>A TTL that is never decremented (SPEC-085 9.1.1.2).</summary>
    public const int EndlessTtl = 0xFF;

    /// <summary>SPEC-085 Table 5.</summary>
    public const int DefaultTtl = 249;

    /// <summary>The graph id of a packet that has only a source route.</summary>
    public const int NoGraph = 0xFFFF;

    /// <summary>A lower graph id names a superframe and means its transmit links (SPEC-155 7.96).</summary>
    public const int FirstTableGraph = 256;

    private const int LongDestinationBit = 0x80;
    private const int LongSourceBit = 0x40;
    private const int ProxyBit = 0x04;
    private const int SecondSegmentBit = 0x02;
    private const int FirstSegmentBit = 0x01;
    private const int SegmentHops = 4;
    private const int JoinKeyedCode = 1;
    private const int ShortestSecurityAt = 10;

    public readonly ushort[] Route = new ushort[MaxRouteLength];

    public int Ttl;
    public int AsnSnippet;
    public int GraphId;
    public long Destination;
    public bool LongDestination;
    public long Source;
    public bool LongSource;

    /// <summary>The device that is to hand the packet to a joining one, or <see cref="Nickname.None"/>.</summary>
    public int Proxy;

    public int RouteLength;
    public bool JoinKeyed;

    /// <summary>The nonce counter. A parsed session-keyed packet gives only its low byte.</summary>
    public long Counter;

    /// <summary>Where the TPDU starts. Set by <see cref="Parse"/> and <see cref="Seal"/>.</summary>
    public int HeaderLength;

    public bool IsBroadcast => Destination == Nickname.Broadcast && !LongDestination;

    /// <summary>The length of the header that <see cref="Seal"/> would write now.</summary>
    public int EmittedHeaderLength => ShortestHeader + (LongDestination ? 6 : 0) + (LongSource ? 6 : 0)
        + (Proxy != Nickname.None ? 2 : 0) + (RouteLength > SegmentHops ? 16 : RouteLength > 0 ? 8 : 0)
        + (JoinKeyed ? 3 : 0);

    /// <summary>Reads the header. Returns false if it is cut short or names an unknown kind of security.</summary>
    public bool Parse(byte[] packet, int length)
    {
        if (length < ShortestHeader)
        {
            return false;
        }

        Ttl = packet[TtlOffset];
        AsnSnippet = (packet[2] << 8) | packet[3];
        GraphId = (packet[4] << 8) | packet[5];
        if (packet[0] != 0 || packet[ShortestSecurityAt] != 0)
        {
            return ParseOptions(packet, length);
        }

        // The usual header: two nicknames, no routing fields, and a session's key.
        LongDestination = LongSource = JoinKeyed = false;
        Destination = (packet[6] << 8) | packet[7];
        Source = (packet[8] << 8) | packet[9];
        Proxy = Nickname.None;
        RouteLength = 0;
        Counter = packet[ShortestSecurityAt + 1];
        HeaderLength = ShortestHeader;
        return true;
    }

    /// <summary>Writes the header and the enciphered TPDU, and returns the packet's length.</summary>
    public int Seal(byte[] packet, byte[] tpdu, int offset, int count, Ccm ccm, IAesCipher key)
    {
        int routeFields = RouteLength > SegmentHops ? MaxRouteLength : RouteLength > 0 ? SegmentHops : 0;
        packet[0] = (byte)((LongDestination ? LongDestinationBit : 0) | (LongSource ? LongSourceBit : 0)
            | (Proxy != Nickname.None ? ProxyBit : 0) | (routeFields > SegmentHops ? SecondSegmentBit : 0)
            | (routeFields > 0 ? FirstSegmentBit : 0));
        Bytes.WriteUInt16(packet, 2, AsnSnippet);
        Bytes.WriteUInt16(packet, 4, GraphId);
        int at = WriteAddress(packet, 6, Destination, LongDestination);
        at = WriteAddress(packet, at, Source, LongSource);
        if (Proxy != Nickname.None)
        {
            at = WriteAddress(packet, at, Proxy, isLong: false);
        }

        for (int hop = 0; hop < routeFields; hop++)
        {
            at = WriteAddress(packet, at, hop < RouteLength ? Route[hop] : Nickname.Broadcast, isLong: false);
        }

        packet[at] = (byte)(JoinKeyed ? JoinKeyedCode : 0);
        HeaderLength = at + (JoinKeyed ? 5 : 2) + Ccm.MicLength;
        Array.Copy(tpdu, offset, packet, HeaderLength, count);
        Prepare(packet, ccm);
        ccm.Seal(key, packet, 0, HeaderLength, count);
        Restore(packet, ccm);
        return HeaderLength + count;
    }

    /// <summary>
    /// Deciphers a parsed packet in place, with <see cref="Counter"/> set to the whole counter. If it is not authentic,
    /// returns false and leaves it as it was.
    /// </summary>
    public bool Open(byte[] packet, int length, Ccm ccm, IAesCipher key)
    {
        Array.Copy(packet, HeaderLength - Ccm.MicLength, ccm.Tag, 0, Ccm.MicLength);
        Prepare(packet, ccm);
        bool authentic = ccm.Open(key, packet, 0, HeaderLength, length - HeaderLength);
        Restore(packet, ccm);
        return authentic;
    }

    private bool ParseOptions(byte[] packet, int length)
    {
        int control = packet[0];
        LongDestination = (control & LongDestinationBit) != 0;
        LongSource = (control & LongSourceBit) != 0;
        int sourceAt = LongDestination ? 14 : 8;
        int proxyAt = sourceAt + (LongSource ? 8 : 2);
        int routeAt = proxyAt + ((control & ProxyBit) != 0 ? 2 : 0);
        int securityAt =
            routeAt + ((control & FirstSegmentBit) != 0 ? 8 : 0) + ((control & SecondSegmentBit) != 0 ? 8 : 0);
        if (securityAt >= length || (packet[securityAt] & 0x0F) > JoinKeyedCode)
        {
            return false;
        }

        JoinKeyed = (packet[securityAt] & 0x0F) == JoinKeyedCode;
        HeaderLength = securityAt + (JoinKeyed ? 5 : 2) + Ccm.MicLength;
        if (HeaderLength > length)
        {
            return false;
        }

        Destination = LongDestination ? Bytes.Read(packet, 6, 8) : (packet[6] << 8) | packet[7];
        Source = LongSource ? Bytes.Read(packet, sourceAt, 8) : (packet[sourceAt] << 8) | packet[sourceAt + 1];
        Proxy = routeAt > proxyAt ? Bytes.ReadUInt16(packet, proxyAt) : Nickname.None;
        Counter = JoinKeyed ? Bytes.Read(packet, securityAt + 1, 4) : packet[securityAt + 1];

        // SPEC-085 9.1.2.2: the route ends at its first 0xFFFF.
        for (RouteLength = 0; routeAt < securityAt
            && Bytes.ReadUInt16(packet, routeAt) != Nickname.Broadcast; routeAt += 2)
        {
            Route[RouteLength++] = (ushort)Bytes.ReadUInt16(packet, routeAt);
        }

        return true;
    }

    // SPEC-085 9.1.3.3: TTL, counter and MIC count as zero, and a join response takes the joining device's address.
    private void Prepare(byte[] packet, Ccm ccm)
    {
        int zeroed = (JoinKeyed ? 4 : 1) + Ccm.MicLength;
        packet[TtlOffset] = 0;
        Array.Clear(packet, HeaderLength - zeroed, zeroed);

        bool joinResponse = JoinKeyed && !LongSource && Source == Nickname.Manager;
        long address = joinResponse ? Destination : Source;
        ccm.Nonce[0] = (byte)(joinResponse ? 1 : 0);
        Bytes.WriteInt32(ccm.Nonce, 1, (int)Counter);
        Bytes.WriteInt32(ccm.Nonce, 5, (int)(address >> 32));
        Bytes.WriteInt32(ccm.Nonce, 9, (int)address);
    }

    private void Restore(byte[] packet, Ccm ccm)
    {
        int micAt = HeaderLength - Ccm.MicLength;
        packet[TtlOffset] = (byte)Ttl;
        if (JoinKeyed)
        {
            Bytes.WriteInt32(packet, micAt - 4, (int)Counter);
        }
        else
        {
            packet[micAt - 1] = (byte)Counter;
        }

        Array.Copy(ccm.Tag, 0, packet, micAt, Ccm.MicLength);
    }

    private static int WriteAddress(byte[] packet, int offset, long address, bool isLong)
    {
        if (isLong)
        {
            Bytes.Write(packet, offset, 8, address);
            return offset + 8;
        }

        packet[offset] = (byte)(address >> 8);
        packet[offset + 1] = (byte)address;
        return offset + 2;
    }
}
