using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;
using WirelessHart.Stack.Commands;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Network;

/// <summary>
/// Seals the node's packets, opens those meant for it and forwards the rest (SPEC-085 9.1 and 9.3.3).
/// </summary>
internal sealed class NetworkLayer(WirelessNode node)
{
    // The host only estimates the ASN, so a packet may seem to come from just ahead.
    private const int SeemsAhead = 0xFF00;

    /// <summary>How long the packet that is being sent has already waited.</summary>
    public int SlotsHeld;

    /// <summary>The tag of the packet that <see cref="Send"/> queued last.</summary>
    public int LastTag;

    private readonly Ccm _ccm = new(Ccm.MicLength);
    private readonly Npdu _incoming = new();
    private readonly Npdu _outgoing = new();
    private readonly byte[] _packet = new byte[Dlpdu.MaxPayload];

    /// <summary>Takes a packet that came from a neighbour under the network key.</summary>
    public void OnPacket(byte[] buffer, int offset, int length, Priority priority, bool flooded, int neighbor)
    {
        if (!Load(buffer, offset, length))
        {
            return;
        }

        Npdu header = _incoming;
        bool broadcast = !header.LongDestination && header.Destination == Nickname.Broadcast;
        bool ours = IsOurs(header);
        if (node.Backbone != null)
        {
            node.Backbone.Deliver(_packet, length);
        }
        else if (!ours && neighbor == node.Schedule.Handheld)
        {
            // SPEC-155 6.3: a handheld reaches only the device that it is linked with.
            node.Counters.Discarded++;
        }
        else if (!ours && !broadcast)
        {
            Forward(_packet, 0, length, priority, flooded);
        }
        else if (!broadcast)
        {
            Terminate(length);
        }
        else if (header.JoinKeyed)
        {
            node.Counters.NotOfAJoin++;
        }
        else
        {
            // The replay window stops a broadcast from circling. One with no session here is bounded by its TTL.
            Session? session = Authenticate(length, broadcast: true);
            if (session != null || node.Sessions.Find(SessionType.Broadcast, (int)header.Source) == null)
            {
                Forward(buffer, offset, length, priority, flooded);
            }

            Deliver(session, length);
        }
    }

    /// <summary>
    /// Takes a packet that came under the well-known key, from a long address or (0) from a nickname.
    /// </summary>
    public void OnJoinFrame(byte[] buffer, int offset, int length, Priority priority, long sender)
    {
        if (!Load(buffer, offset, length))
        {
            return;
        }

        Npdu header = _incoming;
        if (sender == 0 && IsOurs(header))
        {
            // SPEC-085 9.1.2.1: a proxy may bring any packet for a joining device, and its own MIC vouches for it.
            Terminate(length);
        }
        else if (sender == 0 || !header.JoinKeyed || !header.LongSource || header.Source != sender
            || header.LongDestination || header.Destination != Nickname.Manager || header.Proxy != Nickname.None
            || header.RouteLength > 0)
        {
            node.Counters.NotOfAJoin++;
        }
        else if (node.Backbone != null)
        {
            node.Backbone.Deliver(_packet, length);
        }
        else if (!node.Router.LeadsUpstream(header.GraphId) || Blacklist.Find(node, sender) >= 0
            || (priority != Priority.Normal && node.Queue.Forwarding >= PacketQueue.ForwardingPlaces / 2))
        {
            // A stranger must neither steer its packet nor, by the priority it claims, crowd out the network's own.
            node.Counters.NotOfAJoin++;
        }
        else
        {
            Forward(_packet, 0, length, Priority.Normal, flooded: false);
        }
    }

    /// <summary>Sends a packet from the wire behind an access point. Returns false if there is no room now.</summary>
    public bool SendFromBackbone(byte[] packet, int length, Priority priority)
    {
        if (length > Dlpdu.MaxPayload || !Load(packet, 0, length))
        {
            node.Counters.Malformed += length > Dlpdu.MaxPayload ? 1 : 0;
        }
        else if (IsOurs(_incoming))
        {
            Terminate(length);
        }
        else if (node.Queue.Forwarding == PacketQueue.ForwardingPlaces)
        {
            return false;
        }
        else
        {
            bool flooded = _incoming.Destination == Nickname.Broadcast && _incoming.GraphId < Npdu.FirstTableGraph;
            Forward(packet, 0, length, priority, flooded);
        }

        return true;
    }

    /// <summary>
    /// Seals and queues a TPDU, on the given route or else the peer's default one. Urgency, 0 to 2, orders packets of
    /// one priority.
    /// </summary>
    public SendResult Send(Session session, Route? route, Priority priority, int urgency, ByteWriter tpdu)
    {
        Npdu header = _outgoing;
        route ??= DefaultRoute(session.Peer);
        int handheld = session.Peer == node.Schedule.Handheld ? node.Schedule.Superframes.FindHandheld() : -1;
        if (route == null && handheld < 0 && node.IsJoined && node.Backbone == null)
        {
            return SendResult.NoRoute;
        }

        if (session.Counter == Session.LastCounter)
        {
            // No nonce may be used twice, and only a new join brings new keys for certain.
            node.Membership.Leave();
            return SendResult.NoSession;
        }

        Address(session.Peer, route, joinKeyed: false);
        header.GraphId = handheld >= 0 ? node.Schedule.Superframes.Ids[handheld] : header.GraphId;
        if (header.EmittedHeaderLength + tpdu.Length > Dlpdu.MaxPayload)
        {
            return SendResult.TooLong;
        }

        Packet? packet = node.Queue.TakeOwn(priority);
        if (packet == null)
        {
            return SendResult.NoRoom;
        }

        SwitchKeyIfDue(session);
        header.Counter = ++session.Counter;
        packet.Rank += urgency;
        LastTag = packet.Tag;
        return SealAndRoute(packet, tpdu, session.Cipher) ? SendResult.Queued : SendResult.NoRoute;
    }

    /// <summary>The longest TPDU that a route, or else the peer's default one, can carry.</summary>
    public int TpduRoom(int peer, Route? route = null)
    {
        Address(peer, route ?? DefaultRoute(peer), joinKeyed: false);
        return Dlpdu.MaxPayload - _outgoing.EmittedHeaderLength;
    }

    public void SendJoinRequest(ByteWriter tpdu, long counter)
    {
        if (node.Queue.TakeOwn(Priority.Normal) is { } packet)
        {
            Address(Nickname.Manager, null, joinKeyed: true);
            _outgoing.Counter = counter;
            packet.Flags |= PacketFlags.JoinRequest;
            SealAndRoute(packet, tpdu, JoinCipher());
        }
    }

    private bool IsOurs(Npdu header) => header.LongDestination
        ? header.Destination == node.Link.LongAddress
        : header.Destination == node.Link.Nickname && header.Destination != Nickname.None;

    private void Terminate(int length)
    {
        if (_incoming.JoinKeyed)
        {
            OnJoinResponse(length);
        }
        else
        {
            Deliver(Authenticate(length, broadcast: false), length);
        }
    }

    private void Deliver(Session? session, int length)
    {
        if (session == null)
        {
            return;
        }

        Npdu header = _incoming;
        node.Counters.Terminated++;
        if (session.Peer is Nickname.Manager or Nickname.Gateway)
        {
            node.Statistics.OnLatency(Age((int)node.Asn));
        }

        node.Membership.OnPacketReceived(header.Proxy != Nickname.None);
        node.Transport.OnTpdu(session, _packet, header.HeaderLength, length - header.HeaderLength);
    }

    // SPEC-085 6.2.2.4: the gateway lies on the graph to the manager, so that serves until it has a route of its own.
    private Route? DefaultRoute(int peer) =>
        node.Routes.To(peer) ?? (peer == Nickname.Gateway ? node.Routes.To(Nickname.Manager) : null);

    private IAesCipher JoinCipher()
    {
        node.Sessions.SpareCipher.SetKey(node.Settings.Values, NodeSettings.OffsetOf(Setting.JoinKey));
        return node.Sessions.SpareCipher;
    }

    private bool Load(byte[] buffer, int offset, int length)
    {
        Array.Copy(buffer, offset, _packet, 0, length);
        bool readable = _incoming.Parse(_packet, length);
        node.Counters.Malformed += readable ? 0 : 1;
        return readable;
    }

    private void Address(int destination, Route? route, bool joinKeyed)
    {
        Npdu header = _outgoing;
        header.Ttl = node.Settings.Byte(Setting.Ttl);
        header.Destination = destination;
        header.JoinKeyed = header.LongSource = joinKeyed;
        header.Source = joinKeyed ? node.Link.LongAddress : node.Link.Nickname;
        header.GraphId = route != null ? route.GraphId : node.Join.GraphId;
        header.RouteLength = route != null ? route.HopCount : 0;
        if (route is { HopCount: > 0 })
        {
            Array.Copy(route.Hops, header.Route, route.HopCount);
        }
    }

    private bool SealAndRoute(Packet packet, ByteWriter tpdu, IAesCipher key)
    {
        packet.Birth = (int)node.Asn - SlotsHeld;
        packet.ExpiresAt = node.WakeAt(node.Now + node.Timers[TimerType.MaxPacketAge] - (SlotsHeld * Time.Slot));
        _outgoing.AsnSnippet = packet.Birth & 0xFFFF;
        packet.Length = _outgoing.Seal(packet.Buffer, tpdu.Buffer, 0, tpdu.Length, _ccm, key);
        node.Counters.Generated++;
        if (node.Backbone == null)
        {
            return node.Router.Route(packet, _outgoing);
        }

        node.Backbone.Deliver(packet.Buffer, packet.Length);
        node.Queue.Release(packet, sent: true);
        return true;
    }

    // The slots since the incoming packet was made.
    private int Age(int asn)
    {
        int age = (asn - _incoming.AsnSnippet) & 0xFFFF;
        return age >= SeemsAhead ? 0 : age;
    }

    private void Forward(byte[] buffer, int offset, int length, Priority priority, bool flooded)
    {
        Npdu header = _incoming;
        int asn = (int)node.Asn, age = Age(asn);
        long lifeLeft = node.Timers[TimerType.MaxPacketAge] - (age * Time.Slot);
        Packet? packet = header.Ttl > 1 && lifeLeft > 0 && node.IsJoined ? node.Queue.TakeForwarding(priority) : null;
        if (packet == null)
        {
            node.Counters.Discarded++;
            return;
        }

        Array.Copy(buffer, offset, packet.Buffer, 0, length);
        packet.Buffer[Npdu.TtlOffset] = (byte)(header.Ttl == Npdu.EndlessTtl ? header.Ttl : header.Ttl - 1);
        packet.Length = length;
        packet.Birth = asn - age;
        packet.ExpiresAt = node.WakeAt(node.Now + lifeLeft);
        packet.Flags = flooded ? PacketFlags.Flooded : PacketFlags.None;
        node.Counters.Forwarded += node.Router.Route(packet, header) ? 1 : 0;
    }

    public void SwitchKeyIfDue(Session session)
    {
        if (session.SwitchAsn != Time.Never && node.Asn >= session.SwitchAsn)
        {
            session.SwitchKey(2 * node.Timers[TimerType.MaxPacketAge] / Time.Slot);
        }
    }

    // Returns the session of a packet that is authentic and new, having deciphered it.
    private Session? Authenticate(int length, bool broadcast)
    {
        Npdu header = _incoming;
        Session? session = header.LongSource
            ? null
            : node.Sessions.Find(broadcast ? SessionType.Broadcast : SessionType.Unicast, (int)header.Source);
        if (session == null)
        {
            node.Counters.UnknownSessions++;
            return null;
        }

        header.Counter = session.Window.Expand((int)header.Counter);
        if (!session.Window.IsFresh(header.Counter))
        {
            node.Counters.Replays++;
            return null;
        }

        SwitchKeyIfDue(session);
        if (!header.Open(_packet, length, _ccm, session.Cipher) && !OpenWithOtherKey(session, length))
        {
            node.Counters.SessionMicFailures++;
            return null;
        }

        node.Counters.MissedPackets += broadcast ? 0 : session.Window.Missed(header.Counter);
        session.Window.Accept(header.Counter);
        return session;
    }

    private bool OpenWithOtherKey(Session session, int length)
    {
        if (node.Asn >= session.OtherKeyEndAsn)
        {
            return false;
        }

        node.Sessions.SpareCipher.SetKey(session.OtherKey, 0);
        return _incoming.Open(_packet, length, _ccm, node.Sessions.SpareCipher);
    }

    private void OnJoinResponse(int length)
    {
        Npdu header = _incoming;
        if (header.LongSource || header.Source != Nickname.Manager || !node.Join.Awaits(header.Counter))
        {
            node.Counters.NotOfAJoin++;
        }
        else if (!header.Open(_packet, length, _ccm, JoinCipher()))
        {
            node.Counters.SessionMicFailures++;
        }
        else
        {
            node.Counters.Terminated++;
            node.Join.OnResponse(
                header.Counter, header.Proxy, _packet, header.HeaderLength, length - header.HeaderLength);
        }
    }
}
