using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Radio;

namespace WirelessHart.Stack.DataLink;

/// <summary>Acts on the frames that the module received, and on how its attempts to send went.</summary>
internal sealed class DataLinkLayer(WirelessNode node)
{
    private const int NetworkKeyBit = 0x08;

    // The back-off exponent of the shared links that name no neighbour.
    private int _openExponent;

    /// <summary>Takes the body of a Received record. Returns false if it is cut short.</summary>
    public bool OnReceived(byte[] body, int offset, int length)
    {
        int flags = length > RadioLink.ReceivedFixedLength ? body[offset + 7] : 0;
        bool longSource = (flags & RadioLink.ReceivedLongSource) != 0;
        bool broadcast = (flags & RadioLink.ReceivedBroadcast) != 0;
        int sourceAt = offset + RadioLink.ReceivedFixedLength, payload = sourceAt + (longSource ? 8 : 2);
        int count = offset + length - payload;
        if (count is < 0 or > Dlpdu.MaxPayload)
        {
            return false;
        }

        int specifier = body[offset + 6];
        var type = (FrameType)(specifier & 7);
        var priority = (Priority)((specifier >> 4) & 3);
        if (type == FrameType.Data)
        {
            node.Admission.Received++;
            node.Mirror.Pending |= RadioChanges.Admission;
        }

        if ((specifier & NetworkKeyBit) == 0 || longSource)
        {
            // Anyone can sign with the well-known key, so such a frame says nothing about a neighbour.
            if (type == FrameType.Data)
            {
                node.Network.OnJoinFrame(
                    body, payload, count, priority, longSource ? Bytes.Read(body, sourceAt, 8) : 0);
            }
            else if (type != FrameType.KeepAlive)
            {
                node.Counters.NotOfAJoin++;
            }

            return true;
        }

        int source = (body[sourceAt] << 8) | body[sourceAt + 1];
        Neighbor? neighbor = Hear(source, body[offset + 5]);
        if (neighbor != null)
        {
            neighbor.Received++;
            if (!broadcast)
            {
                if ((node.Queue.InUse & PacketQueue.KeepAliveBits) != 0)
                {
                    node.Upkeep.WithdrawKeepAlive(neighbor);
                }

                neighbor.LastExchange = node.Now;
                neighbor.Misses = 0;
            }
        }

        if (type == FrameType.Data)
        {
            node.Network.OnPacket(body, payload, count, priority, broadcast, source);
        }
        else if (type == FrameType.Disconnect && neighbor != null)
        {
            node.Upkeep.OnNeighborLeft(neighbor);
        }

        return true;
    }

    public Neighbor? Hear(int source, int rslByte) => source is Nickname.None or Nickname.Broadcast || !node.Clock.IsSet
        ? null
        : node.Neighbors.Hear(source, (rslByte ^ 0x80) - 0x80);

    /// <summary>Takes the body of a Sent record.</summary>
    public void OnSent(byte[] body, int offset)
    {
        var outcome = (SendOutcome)(body[offset + 7] & ~RadioLink.SentOnSharedCell);
        bool shared = (body[offset + 7] & RadioLink.SentOnSharedCell) != 0;
        int destination = (body[offset + 10] << 8) | body[offset + 11];
        Neighbor? neighbor = node.Neighbors.Find(destination);
        Packet? packet = node.Queue.Find((body[offset] << 8) | body[offset + 1]);
        if (neighbor != null)
        {
            Count(neighbor, outcome, body[offset + 9]);
        }

        if (shared && outcome >= SendOutcome.NoAck)
        {
            BackOff(neighbor);
        }
        else if (outcome == SendOutcome.NoAck && neighbor is { BackOffExponent: > 0 })
        {
            // A miss on a dedicated link cannot be a collision, so collisions were not the trouble.
            DrawBackOff(neighbor, 0);
        }
        else if (shared && outcome == SendOutcome.Acknowledged)
        {
            _openExponent = 0;
        }

        if (packet == null)
        {
            return;
        }

        if (outcome > SendOutcome.TooLong)
        {
            OnNotSent(packet, outcome, destination);
        }
        else if ((packet.Flags & PacketFlags.ToEveryPeer) == 0 || !node.Router.ServeOtherPeers(packet, destination))
        {
            node.Counters.Discarded += outcome == SendOutcome.TooLong ? 1 : 0;
            node.Queue.Release(packet, sent: true);
            OnGone(packet);
        }
    }

    /// <summary>Draws the chances that the shared links to a neighbour pass over.</summary>
    public void DrawBackOff(Neighbor neighbor, int exponent)
    {
        neighbor.BackOffExponent = exponent < node.Link.MaxBackOffExponent ? exponent : node.Link.MaxBackOffExponent;
        neighbor.PendingBackOff = node.Ports.Random.Below(1 << neighbor.BackOffExponent);
        node.Mirror.Mark(RadioChanges.BackOffs);
    }

    private void Count(Neighbor neighbor, SendOutcome outcome, int rslByte)
    {
        if (outcome is SendOutcome.Acknowledged or SendOutcome.Refused)
        {
            neighbor.Transmitted++;
            neighbor.LastExchange = node.Now;
            neighbor.Misses = 0;
            neighbor.Measure((rslByte ^ 0x80) - 0x80);
        }
        else if (outcome == SendOutcome.NoAck)
        {
            neighbor.Transmitted++;
            neighbor.Failed++;
            if (++neighbor.Misses == Neighbor.SilentAfter)
            {
                node.OnTablesChanged();
            }
            else if (!node.IsJoined)
            {
                // The join procedure judges the clock by the misses.
                node.WakeAt(node.Now);
            }
        }
    }

    // The module holds the cell's peer until it is told, and the record does not say whether the cell was open.
    private void BackOff(Neighbor? neighbor)
    {
        if (neighbor != null)
        {
            DrawBackOff(neighbor, neighbor.BackOffExponent + 1);
        }

        _openExponent += _openExponent < LinkSettings.DefaultBackOffExponent ? 1 : 0;
        node.Mirror.OpenBackOff = node.Ports.Random.Below(1 << _openExponent);
        node.Mirror.Mark(RadioChanges.BackOffs);
    }

    private void OnNotSent(Packet packet, SendOutcome outcome, int destination)
    {
        packet.Failures += outcome == SendOutcome.NoAck ? 1 : 0;
        if (packet.Type == FrameType.KeepAlive)
        {
            node.Upkeep.OnKeepAliveFailed(packet);
        }
        else if ((packet.Flags & (PacketFlags.Direct | PacketFlags.ToEveryPeer)) != 0)
        {
            node.Router.OnUnanswered(packet, destination);
        }
    }

    private void OnGone(Packet packet)
    {
        if ((packet.Flags & PacketFlags.JoinRequest) != 0)
        {
            node.Join.OnRequestSent();
        }
        else if (packet.Type != FrameType.Data)
        {
            node.WakeAt(node.Now);
        }
    }
}
