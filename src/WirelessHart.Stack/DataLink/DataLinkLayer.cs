using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Radio;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.Radio;

namespace WirelessHart.Stack.DataLink;

/// <summary>Acts on the frames that the module received, and on how its attempts to send went.</summary>
internal sealed class DataLinkLayer(
    Scheduler scheduler, NodeState state, NodeCounters counters, TableChanges tables, RadioUpdates updates,
    NeighborTable neighbors, PacketQueue queue, Admission admission, BackOff backOff, NeighborUpkeep upkeep,
    RadioMirror mirror, HeardAdvertisement heard, IDataLinkListener listener)
    : IRadioListener
{
    public void OnOpened() => mirror.MarkAll();

    public void WriteUpdates(RadioLinkChannel channel) => mirror.Fill(channel);

    public bool OnReceived(byte[] body, int offset, int length)
    {
        int flags = length > RadioLink.ReceivedFixedLength ? body[offset + 7] : 0;
        bool longSource = (flags & RadioLink.ReceivedLongSource) != 0;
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
            admission.Received++;
            updates.Pending |= RadioChanges.Admission;
        }

        if ((specifier & Dlpdu.NetworkKeyBit) == 0 || longSource)
        {
            // Anyone can sign with the well-known key, so such a frame says nothing about a neighbour.
            if (type == FrameType.Data)
            {
                listener.OnJoinFrame(body, payload, count, priority, longSource ? Bytes.Read(body, sourceAt, 8) : 0);
            }
            else if (type != FrameType.KeepAlive)
            {
                counters.NotOfAJoin++;
            }

            return true;
        }

        bool broadcast = (flags & RadioLink.ReceivedBroadcast) != 0;
        int source = (body[sourceAt] << 8) | body[sourceAt + 1];
        Neighbor? neighbor = neighbors.Hear(source, (body[offset + 5] ^ 0x80) - 0x80);
        if (neighbor != null)
        {
            neighbor.Received++;
            if (!broadcast)
            {
                if ((queue.InUse & PacketQueue.KeepAliveBits) != 0)
                {
                    upkeep.WithdrawKeepAlive(neighbor);
                }

                neighbor.LastExchange = scheduler.Now;
                neighbor.Misses = 0;
            }
        }

        if (type == FrameType.Data)
        {
            listener.OnPacket(body, payload, count, priority, broadcast, source);
        }
        else if (type == FrameType.Disconnect && neighbor != null)
        {
            upkeep.OnNeighborLeft(neighbor);
        }

        return true;
    }

    public void OnSent(byte[] body, int offset)
    {
        var outcome = (SendOutcome)(body[offset + 7] & ~RadioLink.SentOnSharedCell);
        int destination = (body[offset + 10] << 8) | body[offset + 11];
        Neighbor? neighbor = neighbors.Find(destination);
        Packet? packet = queue.Find((body[offset] << 8) | body[offset + 1]);
        if (neighbor != null && outcome is SendOutcome.Acknowledged or SendOutcome.Refused)
        {
            neighbor.Transmitted++;
            neighbor.LastExchange = scheduler.Now;
            neighbor.Misses = 0;
            neighbor.Measure((body[offset + 9] ^ 0x80) - 0x80);
        }
        else if (neighbor != null && outcome == SendOutcome.NoAck)
        {
            CountMiss(neighbor);
        }

        if ((body[offset + 7] & RadioLink.SentOnSharedCell) != 0)
        {
            backOff.OnSharedAttempt(neighbor, outcome);
        }
        else if (outcome == SendOutcome.NoAck && neighbor != null)
        {
            backOff.OnDedicatedMiss(neighbor);
        }

        if (packet == null)
        {
            return;
        }

        if (outcome > SendOutcome.TooLong)
        {
            OnNotSent(packet, outcome, destination);
        }
        else if ((packet.Flags & PacketFlags.ToEveryPeer) == 0 || !listener.OnAttempt(packet, destination, sent: true))
        {
            OnGone(packet, outcome);
        }
    }

    public void OnHeard(byte[] body, int offset) =>
        neighbors.Hear(Bytes.ReadUInt16(body, offset + 6), Bytes.ReadSByte(body, offset + 5));

    public bool OnAdvertised(byte[] body, int offset, int length)
    {
        bool readable = heard.Parse(body, offset, length);
        if (readable)
        {
            listener.OnAdvertisement(heard);
        }

        return readable;
    }

    private void CountMiss(Neighbor neighbor)
    {
        neighbor.Transmitted++;
        neighbor.Failed++;
        if (++neighbor.Misses == Neighbor.SilentAfter)
        {
            tables.MarkChanged();
        }
        else if (!state.IsJoined)
        {
            // The join procedure judges the clock by the misses.
            scheduler.WakeAll();
        }
    }

    private void OnNotSent(Packet packet, SendOutcome outcome, int destination)
    {
        packet.Failures += outcome == SendOutcome.NoAck ? 1 : 0;
        if (packet.Type == FrameType.KeepAlive)
        {
            upkeep.OnKeepAliveFailed(packet);
        }
        else if ((packet.Flags & (PacketFlags.Direct | PacketFlags.ToEveryPeer)) != 0)
        {
            listener.OnAttempt(packet, destination, sent: false);
        }
    }

    private void OnGone(Packet packet, SendOutcome outcome)
    {
        queue.Release(packet, sent: true);
        if (outcome == SendOutcome.TooLong)
        {
            counters.Discarded++;
        }

        if ((packet.Flags & PacketFlags.JoinRequest) != 0)
        {
            listener.OnJoinRequestSent();
        }
        else if (packet.Type != FrameType.Data)
        {
            upkeep.Wake();
        }
    }
}
