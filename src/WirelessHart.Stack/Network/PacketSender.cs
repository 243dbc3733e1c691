using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Security;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Network;

/// <summary>Makes the node's own packets, and hands them to the router or the backbone (SPEC-085 9.3.3.1).</summary>
internal sealed class PacketSender(
    Scheduler scheduler, NodeState state, NetworkClock clock, Timers timers, NodeCounters counters,
    NodeSettings settings, LinkSettings linkSettings, Schedule schedule, PacketQueue queue, RouteTable routes,
    Router router, SessionSecurity security, IBackbone? backbone, INetworkListener listener)
{
    /// <summary>How long the packet that is being sent has already waited.</summary>
    public int SlotsHeld;

    /// <summary>The tag of the packet that <see cref="Send"/> queued last.</summary>
    public int LastTag;

    private readonly Npdu _header = new();

    /// <summary>
    /// Seals and queues a TPDU, on the given route or else the peer's default one. Urgency, 0 to 2, orders packets of
    /// one priority.
    /// </summary>
    public SendResult Send(Session session, Route? route, Priority priority, int urgency, ByteWriter tpdu)
    {
        route ??= routes.DefaultTo(session.Peer);
        int handheld = session.Peer == schedule.Handheld ? schedule.Superframes.FindHandheld() : -1;
        if (route == null && handheld < 0 && state.IsJoined && backbone == null)
        {
            return SendResult.NoRoute;
        }

        if (session.Counter == ReplayWindow.LastCounter)
        {
            listener.OnCounterExhausted();
            return SendResult.NoSession;
        }

        Address(session.Peer, route, joinKeyed: false);
        if (handheld >= 0)
        {
            _header.GraphId = schedule.Superframes.Ids[handheld];
        }

        if (_header.EmittedHeaderLength + tpdu.Length > Dlpdu.MaxPayload)
        {
            return SendResult.TooLong;
        }

        Packet? packet = Take(priority, urgency);
        if (packet == null)
        {
            return SendResult.NoRoom;
        }

        packet.Length = security.Seal(session, _header, tpdu, packet.Buffer);
        LastTag = packet.Tag;
        return Dispatch(packet) ? SendResult.Queued : SendResult.NoRoute;
    }

    /// <summary>The longest TPDU that a route, or else the peer's default one, can carry.</summary>
    public int TpduRoom(int peer, Route? route)
    {
        Address(peer, route ?? routes.DefaultTo(peer), joinKeyed: false);
        return Dlpdu.MaxPayload - _header.EmittedHeaderLength;
    }

    public void SendJoinRequest(ByteWriter tpdu, long counter)
    {
        if (Take(Priority.Normal, 0) is { } packet)
        {
            Address(Nickname.Manager, null, joinKeyed: true);
            _header.Counter = counter;
            packet.Flags |= PacketFlags.JoinRequest;
            packet.Length = security.SealJoinKeyed(_header, tpdu, packet.Buffer);
            Dispatch(packet);
        }
    }

    private void Address(int destination, Route? route, bool joinKeyed)
    {
        Npdu header = _header;
        header.Ttl = settings.Byte(Setting.Ttl);
        header.Destination = destination;
        header.JoinKeyed = header.LongSource = joinKeyed;
        header.Source = joinKeyed ? linkSettings.LongAddress : linkSettings.Nickname;
        header.GraphId = route != null ? route.GraphId : routes.JoinGraph;
        header.RouteLength = route != null ? route.HopCount : 0;
        if (route is { HopCount: > 0 })
        {
            Array.Copy(route.Hops, header.Route, route.HopCount);
        }
    }

    // Takes a place in the queue, and dates the packet.
    private Packet? Take(Priority priority, int urgency)
    {
        Packet? packet = queue.TakeOwn(priority, urgency);
        if (packet != null)
        {
            int birth = (int)clock.Asn - SlotsHeld;
            packet.Birth = birth;
            queue.WakeAt(scheduler.Now + timers[TimerType.MaxPacketAge] - (SlotsHeld * Time.Slot));
            _header.AsnSnippet = birth & 0xFFFF;
            counters.Generated++;
        }

        return packet;
    }

    private bool Dispatch(Packet packet)
    {
        if (backbone == null)
        {
            return router.Route(packet, _header);
        }

        backbone.Deliver(packet.Buffer, packet.Length);
        queue.Release(packet, sent: true);
        return true;
    }
}
