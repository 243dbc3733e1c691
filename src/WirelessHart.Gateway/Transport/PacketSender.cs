using WirelessHart.Gateway.AccessPoints;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Gateway.Transport;

/// <summary>Routes and seals the packets of the manager and the gateway (SPEC-085 9.1).</summary>
internal sealed class PacketSender(
    GatewayOptions options, Scheduler clock, Backbone backbone, JoinSessions joins, ITransportListener listener)
{
    private readonly Ccm _ccm = new(Ccm.MicLength);
    private readonly IAesCipher _joinCipher = options.Aes.CreateCipher();

    /// <summary>
    /// Sends a TPDU by the device's graph. A source route is used only while the device joins or its graph is not
    /// whole, and to probe for another way than one that failed. Returns the way, or null if none has room for it.
    /// </summary>
    public WayDown? Send(
        DeviceRecord device, PeerSession session, byte[] tpdu, WayDown? failed = null, int slotsOld = 0)
    {
        DeviceRecord last = ProxyOf(device) ?? device;
        bool Fits(WayDown? way) =>
            way != null && Address(device, way, session.Peer).EmittedHeaderLength + tpdu.Length <= Dlpdu.MaxPayload;

        bool isJoinOrProbe = last != device || failed != null || device.IsSuspect;
        WayDown? way = isJoinOrProbe ? WayDown.BySourceRoute(last, failed) : null;
        way = Fits(way) ? way : WayDown.ByGraph(last) ?? WayDown.BySourceRoute(last);
        if (way == null || !Fits(way))
        {
            return null;
        }

        if (session.Counter == ReplayWindow.LastCounter)
        {
            // No nonce may be used twice, and only a new join brings new counters.
            clock.At(clock.Now, () => listener.OnSessionFailed(device, SessionFailure.CounterSpent));
            return null;
        }

        Npdu header = Address(device, way, session.Peer);
        header.Counter = ++session.Counter;
        header.AsnSnippet = (header.AsnSnippet - slotsOld) & 0xFFFF;
        way.AccessPoint.AccessPoint?.Transmit(Seal(header, tpdu, session.Cipher), PriorityOf(session), way);
        return way;
    }

    /// <summary>Sends a TPDU from every access point along the broadcast graph.</summary>
    public void Broadcast(PeerSession session, byte[] tpdu)
    {
        Npdu header = Address(Nickname.Broadcast, Routes.BroadcastGraph, session.Peer);
        header.Counter = ++session.Counter;
        byte[] packet = Seal(header, tpdu, session.Cipher);
        foreach (AccessPoint accessPoint in backbone.AccessPoints)
        {
            accessPoint.Transmit(packet, PriorityOf(session), new WayDown(accessPoint.Record, [], header.GraphId, []));
        }
    }

    public byte[] SealJoinResponse(DeviceRecord device, WayDown way, long counter, byte[] tpdu)
    {
        Npdu header = Address(device, way, Nickname.Manager);
        header.Destination = device.LongAddress;
        header.LongDestination = header.JoinKeyed = true;
        header.Counter = counter;
        _joinCipher.SetKey(joins.KeyOf(device.LongAddress), 0);
        return Seal(header, tpdu, _joinCipher);
    }

    private static Priority PriorityOf(PeerSession session) =>
        session.Peer == Nickname.Manager ? Priority.Command : Priority.Normal;

    private static DeviceRecord? ProxyOf(DeviceRecord device) =>
        device.State == DeviceState.Joining ? device.Proxy : null;

    private Npdu Address(int destination, int graph, int source) => new()
    {
        Ttl = Npdu.DefaultTtl,
        AsnSnippet = (int)(backbone.Asn & 0xFFFF),
        GraphId = graph,
        Destination = destination,
        Source = source,
        Proxy = Nickname.None,
    };

    private Npdu Address(DeviceRecord device, WayDown way, int source)
    {
        Npdu header = Address(device.Nickname, way.Graph, source);
        header.Proxy = ProxyOf(device)?.Nickname ?? Nickname.None;
        foreach (DeviceRecord relay in way.Relays)
        {
            header.Route[header.RouteLength++] = (ushort)relay.Nickname;
        }

        return header;
    }

    private byte[] Seal(Npdu header, byte[] tpdu, IAesCipher key)
    {
        var packet = new byte[header.EmittedHeaderLength + tpdu.Length];
        header.Seal(packet, tpdu, 0, tpdu.Length, _ccm, key);
        return packet;
    }
}
