using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Security;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Network;

/// <summary>Delivers the packets that are meant for the node, and forwards the rest (SPEC-085 9.3.3).</summary>
internal sealed class NetworkLayer(
    Scheduler scheduler, NodeState state, NetworkClock clock, Timers timers, NodeCounters counters,
    NodeSettings settings, LinkSettings linkSettings, Schedule schedule, PacketQueue queue, SessionTable sessions,
    GraphPeers graphPeers, Router router, SessionSecurity security, IBackbone? backbone, INetworkListener listener)
{
    // The host only estimates the ASN, so a packet may seem to come from just ahead.
    private const int SeemsAhead = 0xFF00;

    private const int RecentPackets = 16;

    // The MIC and TTL of some packets that were forwarded last.
    private readonly int[] _recent = new int[RecentPackets];

    private readonly Npdu _incoming = new();
    private readonly byte[] _packet = new byte[Dlpdu.MaxPayload];

    /// <summary>Takes a packet that came from a neighbour under the network key.</summary>
    public void OnPacket(byte[] buffer, int offset, int length, Priority priority, bool flooded, int neighbor)
    {
        if (!Load(buffer, offset, length))
        {
            return;
        }

        if (backbone != null)
        {
            backbone.Deliver(_packet, length);
        }
        else if (IsOurs(_incoming))
        {
            Terminate(length);
        }
        else if (neighbor == schedule.Handheld)
        {
            // SPEC-155 6.3: a handheld reaches only the device that it is linked with.
            counters.Discarded++;
        }
        else if (_incoming.IsBroadcast)
        {
            OnBroadcast(buffer, offset, length, priority, flooded);
        }
        else if (IsCopy())
        {
            counters.Replays++;
        }
        else
        {
            Forward(buffer, offset, length, priority, flooded);
        }
    }

    /// <summary>
    /// Takes a packet that came under the well-known key, from a long address or (0) from a nickname.
    /// </summary>
    public void OnJoinFrame(byte[] buffer, int offset, int length, Priority priority, long source)
    {
        if (!Load(buffer, offset, length))
        {
            return;
        }

        Npdu header = _incoming;
        if (source == 0 && IsOurs(header))
        {
            // SPEC-085 9.1.2.1: a proxy may bring any packet for a joining device, and its own MIC vouches for it.
            Terminate(length);
        }
        else if (source == 0 || !header.JoinKeyed || !header.LongSource || header.Source != source
            || header.LongDestination || header.Destination != Nickname.Manager || header.Proxy != Nickname.None
            || header.RouteLength > 0)
        {
            counters.NotOfAJoin++;
        }
        else if (backbone != null)
        {
            backbone.Deliver(_packet, length);
        }
        else if (!graphPeers.LeadsUpstream(header.GraphId) || Blacklist.Find(settings, source) >= 0
            || (priority != Priority.Normal && queue.Forwarding >= PacketQueue.ForwardingPlaces / 2))
        {
            // A stranger must neither steer its packet nor, by the priority it claims, crowd out the network's own.
            counters.NotOfAJoin++;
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
            counters.Malformed += length > Dlpdu.MaxPayload ? 1 : 0;
        }
        else if (IsOurs(_incoming))
        {
            Terminate(length);
        }
        else if (queue.Forwarding == PacketQueue.ForwardingPlaces)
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

    private bool IsOurs(Npdu header) => header.LongDestination
        ? header.Destination == linkSettings.LongAddress
        : header.Destination == linkSettings.Nickname && header.Destination != Nickname.None;

    // Each lost ACK makes a copy of a packet, and over many hops the copies of copies would crowd out all else. A
    // packet that comes round again after a change of parents has a lower TTL, and a join response is repeated on
    // purpose.
    private bool IsCopy()
    {
        int mark = Bytes.ReadInt32(_packet, _incoming.HeaderLength - Ccm.MicLength) ^ _incoming.Ttl;
        int place = (mark >> 8) & (RecentPackets - 1), last = _recent[place];
        _recent[place] = mark;
        return mark == last && !_incoming.JoinKeyed;
    }

    // The replay window stops a broadcast from circling. One with no session here is bounded by its TTL.
    private void OnBroadcast(byte[] buffer, int offset, int length, Priority priority, bool flooded)
    {
        if (_incoming.JoinKeyed)
        {
            counters.NotOfAJoin++;
            return;
        }

        Session? session = security.Open(_incoming, _packet, length, broadcast: true);
        if (session != null || sessions.Find(SessionType.Broadcast, (int)_incoming.Source) == null)
        {
            Forward(buffer, offset, length, priority, flooded);
        }

        Deliver(session, length);
    }

    private void Terminate(int length)
    {
        if (_incoming.JoinKeyed)
        {
            OnJoinResponse(length);
        }
        else
        {
            Deliver(security.Open(_incoming, _packet, length, broadcast: false), length);
        }
    }

    private void Deliver(Session? session, int length)
    {
        if (session != null)
        {
            int start = _incoming.HeaderLength;
            counters.Terminated++;
            listener.OnTpdu(
                session, _packet, start, length - start, Age((int)clock.Asn), _incoming.Proxy != Nickname.None);
        }
    }

    private bool Load(byte[] buffer, int offset, int length)
    {
        Array.Copy(buffer, offset, _packet, 0, length);
        if (_incoming.Parse(_packet, length))
        {
            return true;
        }

        counters.Malformed++;
        return false;
    }

    // The slots since the incoming packet was made.
    private int Age(int asn)
    {
        int age = (asn - _incoming.AsnSnippet) & 0xFFFF;
        return age >= SeemsAhead ? 0 : age;
    }

    private void Forward(byte[] buffer, int offset, int length, Priority priority, bool flooded)
    {
        int asn = (int)clock.Asn, age = Age(asn), ttl = _incoming.Ttl;
        long lifeLeft = timers[TimerType.MaxPacketAge] - (age * Time.Slot);
        Packet? packet = ttl > 1 && lifeLeft > 0 && state.IsJoined ? queue.TakeForwarding(priority) : null;
        if (packet == null)
        {
            counters.Discarded++;
            return;
        }

        Array.Copy(buffer, offset, packet.Buffer, 0, length);
        packet.Buffer[Npdu.TtlOffset] = (byte)(ttl == Npdu.EndlessTtl ? ttl : ttl - 1);
        packet.Length = length;
        packet.Birth = asn - age;
        queue.WakeAt(scheduler.Now + lifeLeft);
        if (flooded)
        {
            packet.Flags = PacketFlags.Flooded;
        }

        if (router.Route(packet, _incoming))
        {
            counters.Forwarded++;
        }
    }

    private void OnJoinResponse(int length)
    {
        Npdu header = _incoming;
        if (header.LongSource || header.Source != Nickname.Manager || !listener.AwaitsJoinResponse(header.Counter))
        {
            counters.NotOfAJoin++;
        }
        else if (security.OpenJoinKeyed(header, _packet, length))
        {
            counters.Terminated++;
            listener.OnJoinResponse(
                header.Counter, header.Proxy, _packet, header.HeaderLength, length - header.HeaderLength);
        }
    }
}
