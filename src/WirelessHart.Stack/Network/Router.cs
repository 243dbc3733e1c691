using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Security;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.DataLink;

namespace WirelessHart.Stack.Network;

/// <summary>Arms a packet for its next hop, tries another way if that fails, and at last gives it up.</summary>
internal sealed class Router(
    NodeState state, NodeCounters counters, LinkSettings linkSettings, NeighborTable neighbors, PacketQueue queue,
    GraphPeers graphPeers, GraphBroadcast broadcasts, NextHop nextHop, INetworkListener listener)
{
    // Attempts on one neighbour before the graph is tried, and before a packet with no other way is given up.
    private const int AttemptsBeforeGraph = 3;
    private const int AttemptsInAll = 12;

    private readonly Npdu _queued = new();

    /// <summary>Arms a packet with no hop. If it has nowhere to go, releases it and returns false.</summary>
    public bool Route(Packet packet, Npdu header)
    {
        if (nextHop.Choose(packet, header))
        {
            queue.Arm(packet);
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
            Packet packet = queue.Packets[place];
            if (!queue.Holds(place) || (packet.Flags & PacketFlags.ToEveryPeer) != 0)
            {
                continue;
            }

            if (packet.Type == FrameType.Data)
            {
                RearmIfMoved(packet);
            }
            else if (packet.Type == FrameType.KeepAlive && !neighbors.CanSendTo(packet.Peer(0)))
            {
                queue.Release(place);
            }
        }
    }

    /// <summary>
    /// Takes the outcome of an attempt to reach a neighbour that the packet is bound for. Returns whether a broadcast
    /// has more neighbours to reach.
    /// </summary>
    public bool OnAttempt(Packet packet, int neighbor, bool sent)
    {
        _queued.Parse(packet.Buffer, packet.Length);
        if ((packet.Flags & PacketFlags.ToEveryPeer) != 0)
        {
            return (!sent && packet.Failures < AttemptsInAll) || ServeOthers(packet, neighbor, sent);
        }

        if (packet.Failures >= AttemptsInAll)
        {
            GiveUp(packet, _queued);
        }
        else if (packet.Failures >= AttemptsBeforeGraph && _queued.Proxy != linkSettings.Nickname
            && graphPeers.Find(_queued.GraphId) > 0)
        {
            packet.Flags |= PacketFlags.DirectFailed;
            RouteAgain(packet);
        }

        return false;
    }

    // Sums up the cells that a packet may use, to tell whether the module needs to hear of it again.
    private static long Fingerprint(Packet packet)
    {
        long sum = packet.OpenCells;
        for (int index = 0; index < packet.PeerCount; index++)
        {
            sum = (sum * 65537) + packet.Peer(index);
        }

        return sum;
    }

    private bool ServeOthers(Packet packet, int done, bool sent)
    {
        bool more = broadcasts.StrikeOff(packet, _queued.GraphId, done);
        if (more)
        {
            queue.Arm(packet);
        }
        else if (!sent)
        {
            queue.Release(packet, sent: false);
        }

        return more;
    }

    private bool RouteAgain(Packet packet)
    {
        packet.ClearHop();
        packet.Flags &= ~PacketFlags.Direct;
        return Route(packet, _queued);
    }

    // The module hears of a packet again only if its hop is new, since arming it again may send it twice.
    private void RearmIfMoved(Packet packet)
    {
        long before = Fingerprint(packet);
        int toArm = queue.ToArm;
        _queued.Parse(packet.Buffer, packet.Length);
        if (RouteAgain(packet) && Fingerprint(packet) == before)
        {
            queue.ToArm = toArm;
        }
    }

    // Releases a packet, and reports the failed route of one that is not the node's own. A broadcast simply ends.
    private void GiveUp(Packet packet, Npdu header)
    {
        bool direct = (packet.Flags & PacketFlags.Direct) != 0;
        int unreachable = direct ? (int)packet.Destination
            : header.RouteLength > 0 ? nextHop.NextOnSourceRoute(header)
            : Nickname.None;
        int mic = Bytes.ReadInt32(packet.Buffer, header.HeaderLength - Ccm.MicLength);
        queue.Release(packet, sent: false);
        bool hasGraph = header.GraphId != Npdu.NoGraph, flooded = (packet.Flags & PacketFlags.Flooded) != 0;
        if (header.IsBroadcast || (flooded && header.GraphId < Npdu.FirstTableGraph))
        {
            return;
        }

        counters.Discarded++;
        if (!state.IsJoined || header.Proxy == linkSettings.Nickname || header.Source == linkSettings.Nickname
            || (hasGraph ? flooded : header.RouteLength == 0))
        {
            return;
        }

        if (header.RouteLength > 0)
        {
            listener.OnSourceRouteFailed(unreachable != Nickname.None ? unreachable : NextHop.LastHop(header), mic);
        }
        else
        {
            listener.OnGraphRouteFailed(header.GraphId);
        }
    }
}
