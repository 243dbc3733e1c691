using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Radio;
using WirelessHart.Protocol.Security;
using WirelessHart.Stack.DataLink;

namespace WirelessHart.Stack.Network;

/// <summary>Chooses a packet's next hop, by SPEC-085 Tables 19 and 20.</summary>
internal sealed class Router(WirelessNode node)
{
    // Attempts on one neighbour before the graph is tried, and before a packet with no other way is given up.
    private const int AttemptsBeforeGraph = 3;
    private const int AttemptsInAll = 12;

    private const int NoCache = -1;

    // A SmartMesh manager gives a relay a join link for its broadcasts and its downstream packets.
    private const int DownstreamCells = Packet.BroadcastCells | Packet.JoinCells;

    private readonly Npdu _queued = new();

    // The neighbours of the last graph used: nearly all packets take the same one, and a search costs far more.
    private readonly Packet _graphHop = new(0, 0);
    private int _cachedGraph = NoCache;

    public void ForgetCachedGraph() => _cachedGraph = NoCache;

    /// <summary>The neighbours that take this node's packets for the manager.</summary>
    public int CountParents() => node.Routes.To(Nickname.Manager) is { } route ? FindGraphPeers(route.GraphId) : 0;

    /// <summary>Brings <see cref="Neighbor.IsParent"/> up to date.</summary>
    public void FindParents()
    {
        int graph = node.Routes.GraphTo(Nickname.Manager);
        for (int index = 0; index < node.Neighbors.Count; index++)
        {
            Neighbor neighbor = node.Neighbors.Entries[index];
            neighbor.IsParent = neighbor.TransmitLinks > 0 && IsOnGraph(graph, neighbor.Nickname);
        }
    }

    /// <summary>Whether a graph leads on through one of the node's parents.</summary>
    public bool LeadsUpstream(int graph)
    {
        for (int index = FindGraphPeers(graph) - 1; index >= 0; index--)
        {
            if (node.Neighbors.Find(_graphHop.Peers[index]) is { IsParent: true })
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Arms a packet. If it has nowhere to go, releases it, raises any alarm and returns false.</summary>
    public bool Route(Packet packet, Npdu header)
    {
        packet.ClearHop();
        packet.Flags &= ~(PacketFlags.Direct | PacketFlags.ToEveryPeer);
        if (node.IsJoined ? ChooseHop(packet, header) : ChooseJoiningHop(packet))
        {
            node.Queue.Arm(packet);
            return true;
        }

        GiveUp(packet, header);
        return false;
    }

    /// <summary>Routes the waiting packets again, after the tables have changed.</summary>
    public void Reroute()
    {
        for (int place = 0; place < PacketQueue.BroadcastPlace; place++)
        {
            Packet packet = node.Queue.Packets[place];
            if (!node.Queue.Holds(place) || (packet.Flags & PacketFlags.ToEveryPeer) != 0)
            {
                continue;
            }

            if (packet.Type == FrameType.Data)
            {
                RouteAgain(packet);
            }
            else if (packet.Type == FrameType.KeepAlive && !node.Neighbors.CanSendTo(packet.Peers[0]))
            {
                node.Queue.Release(place);
            }
        }
    }

    /// <summary>Call when a neighbour that the packet has to reach did not take it.</summary>
    public void OnUnanswered(Packet packet, int neighbor)
    {
        _queued.Parse(packet.Buffer, packet.Length);
        if ((packet.Flags & PacketFlags.ToEveryPeer) != 0)
        {
            if (packet.Failures >= AttemptsInAll && !ServeOtherPeers(packet, neighbor))
            {
                node.Queue.Release(packet, sent: false);
            }
        }
        else if (packet.Failures >= AttemptsInAll)
        {
            GiveUp(packet, _queued);
        }
        else if (packet.Failures >= AttemptsBeforeGraph && _queued.Proxy != node.Link.Nickname
            && FindGraphPeers(_queued.GraphId) > 0)
        {
            packet.Flags |= PacketFlags.DirectFailed;
            Route(packet, _queued);
        }
    }

    /// <summary>Strikes off one of the peers that are each to get a copy. Returns false if none is left.</summary>
    public bool ServeOtherPeers(Packet packet, int done)
    {
        int count = packet.PeerCount;
        packet.PeerCount = packet.Failures = 0;
        for (int index = 0; index < count; index++)
        {
            if (packet.Peers[index] != done)
            {
                packet.AddPeer(packet.Peers[index]);
            }
        }

        _queued.Parse(packet.Buffer, packet.Length);
        if (AddNextPeers(packet, _queued.GraphId))
        {
            node.Queue.Arm(packet);
        }

        return packet.PeerCount > 0;
    }

    private static bool IsBroadcast(Npdu header) => !header.LongDestination && header.Destination == Nickname.Broadcast;

    // Sums up the cells that a packet may use, to tell whether the module needs to hear of it again.
    private static long Fingerprint(Packet packet)
    {
        long sum = packet.OpenCells;
        for (int index = 0; index < packet.PeerCount; index++)
        {
            sum = (sum * 65537) + packet.Peers[index];
        }

        return sum;
    }

    // Arming again may send a packet twice, so it is done only for a new hop.
    private void RouteAgain(Packet packet)
    {
        long before = Fingerprint(packet);
        int toArm = node.Queue.ToArm;
        _queued.Parse(packet.Buffer, packet.Length);
        if (Route(packet, _queued) && Fingerprint(packet) == before)
        {
            node.Queue.ToArm = toArm;
        }
    }

    // Until it has joined, a device sends to its advertiser and to whoever the manager has linked it with.
    private bool ChooseJoiningHop(Packet packet)
    {
        for (int index = 0; index < node.Neighbors.LinkedCount; index++)
        {
            if (node.Neighbors.Entries[index].TransmitLinks > 0)
            {
                packet.AddPeer(node.Neighbors.Entries[index].Nickname);
            }
        }

        return packet.PeerCount > 0;
    }

    private bool ChooseHop(Packet packet, Npdu header)
    {
        if (header.Proxy != Nickname.None && header.Proxy == node.Link.Nickname)
        {
            packet.Flags |= PacketFlags.Direct;
            packet.Destination = header.Destination;
            packet.ArmFlags = header.LongDestination ? RadioLink.ArmLongDestination : 0;
            packet.OpenCells = Packet.JoinCells;
            return node.Schedule.HasOpenLink(Packet.JoinCells, -1);
        }

        bool mayGoDirect = (packet.Flags & PacketFlags.DirectFailed) == 0;
        if (mayGoDirect && header.RouteLength > 0 && ToNeighbor(packet, NextOnSourceRoute(header)))
        {
            return true;
        }

        // Table 20 has no row for a packet with no route at all, or for a broadcast frame outside a superframe.
        bool flooded = (packet.Flags & PacketFlags.Flooded) != 0, inSuperframe = header.GraphId < Npdu.FirstTableGraph;
        if (header.RouteLength == 0 && node.Backbone == null
            && (flooded ? !inSuperframe : header.GraphId == Npdu.NoGraph))
        {
            return false;
        }

        int target = LastHop(header);
        if (mayGoDirect && target is not (Nickname.Manager or Nickname.Gateway)
            && (node.Neighbors.CanSendTo(target) || flooded || FindGraphPeers(header.GraphId) == 0)
            && ToNeighbor(packet, target))
        {
            return true;
        }

        if (flooded)
        {
            packet.OpenCells = DownstreamCells;
            packet.ArmFlags = RadioLink.ArmOneSuperframe;
            packet.Superframe = header.GraphId;
            return inSuperframe && node.Schedule.HasOpenLink(DownstreamCells, header.GraphId);
        }

        if (IsBroadcast(header))
        {
            packet.Flags |= PacketFlags.ToEveryPeer;
            packet.Destination = Nickname.None;
            return AddNextPeers(packet, header.GraphId);
        }

        int count = FindGraphPeers(header.GraphId);
        Array.Copy(_graphHop.Peers, packet.Peers, count);
        packet.PeerCount = count;
        return count > 0;
    }

    // The module takes a few peers at a time, so a broadcast goes round its graph in ascending order of nickname.
    // Its destination, which only open cells use, holds the last one listed.
    private bool AddNextPeers(Packet packet, int graph)
    {
        while (packet.PeerCount < RadioLink.MaxPeers)
        {
            int next = Nickname.Broadcast;
            for (int index = 0; index < node.Neighbors.LinkedCount; index++)
            {
                Neighbor each = node.Neighbors.Entries[index];
                if (each.Nickname > packet.Destination && each.Nickname < next && each.TransmitLinks > 0
                    && IsOnGraph(graph, each.Nickname))
                {
                    next = each.Nickname;
                }
            }

            if (next == Nickname.Broadcast)
            {
                break;
            }

            packet.AddPeer(next);
            packet.Destination = next;
        }

        return packet.PeerCount > 0;
    }

    // The neighbour that ends the packet's way: its proxy, or its destination.
    private static int LastHop(Npdu header) =>
        header.Proxy != Nickname.None ? header.Proxy : header.LongDestination ? Nickname.None : (int)header.Destination;

    private int NextOnSourceRoute(Npdu header)
    {
        for (int hop = 0; hop < header.RouteLength; hop++)
        {
            if (header.Route[hop] == node.Link.Nickname)
            {
                return hop + 1 < header.RouteLength ? header.Route[hop + 1] : Nickname.None;
            }
        }

        return header.Route[0];
    }

    private bool ToNeighbor(Packet packet, int nickname)
    {
        Neighbor? neighbor = node.Neighbors.Find(nickname);
        if (neighbor == null || neighbor.Links == 0
            || (neighbor.TransmitLinks == 0 && !node.Schedule.HasOpenLink(DownstreamCells, -1)))
        {
            return false;
        }

        packet.Flags |= PacketFlags.Direct;
        packet.Destination = nickname;
        packet.OpenCells = neighbor.TransmitLinks == 0 ? DownstreamCells : 0;
        packet.AddPeer(nickname);
        return true;
    }

    private int FindGraphPeers(int graph)
    {
        if (graph == _cachedGraph)
        {
            return _graphHop.PeerCount;
        }

        _cachedGraph = graph;
        _graphHop.PeerCount = 0;
        AddGraphPeers(graph, silent: false);
        AddGraphPeers(graph, silent: true);
        return _graphHop.PeerCount;
    }

    // The module takes only a few, and dead parents must not keep out a new one.
    private void AddGraphPeers(int graph, bool silent)
    {
        for (int index = 0; index < node.Neighbors.LinkedCount; index++)
        {
            Neighbor neighbor = node.Neighbors.Entries[index];
            if (neighbor.TransmitLinks > 0 && neighbor.Misses >= Neighbor.SilentAfter == silent
                && IsOnGraph(graph, neighbor.Nickname))
            {
                _graphHop.AddPeer(neighbor.Nickname);
            }
        }
    }

    private bool IsOnGraph(int graph, int neighbor)
    {
        if (graph >= Npdu.FirstTableGraph)
        {
            return node.Graphs.Find(graph, neighbor) >= 0;
        }

        Schedule schedule = node.Schedule;
        for (int link = 0; link < schedule.End; link++)
        {
            if (schedule.Peers[link] == neighbor && schedule.SuperframeIds[link] == graph && schedule.Transmits(link)
                && schedule.Type(link) == LinkType.Normal)
            {
                return true;
            }
        }

        return false;
    }

    // A broadcast simply ends with its graph. No alarm is raised over the node's own packets, such as an alarm.
    private void GiveUp(Packet packet, Npdu header)
    {
        bool direct = (packet.Flags & PacketFlags.Direct) != 0;
        int unreachable = direct ? (int)packet.Destination
            : header.RouteLength > 0 ? NextOnSourceRoute(header)
            : Nickname.None;
        int mic = Bytes.ReadInt32(packet.Buffer, header.HeaderLength - Ccm.MicLength);
        node.Queue.Release(packet, sent: false);
        bool hasGraph = header.GraphId != Npdu.NoGraph, flooded = (packet.Flags & PacketFlags.Flooded) != 0;
        if (IsBroadcast(header) || (flooded && header.GraphId < Npdu.FirstTableGraph))
        {
            return;
        }

        node.Counters.Discarded++;
        if (!node.IsJoined || header.Proxy == node.Link.Nickname || header.Source == node.Link.Nickname
            || (hasGraph ? flooded : header.RouteLength == 0))
        {
            return;
        }

        if (header.RouteLength > 0)
        {
            node.Health.AlarmSourceRoute(unreachable != Nickname.None ? unreachable : LastHop(header), mic);
        }
        else
        {
            node.Health.Alarm(CommandNumber.GraphRouteFailed, header.GraphId);
        }
    }
}
