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
        int flags = length > RadioLink.ReceivedFixedLength ? body[offset + 7] : RadioLink.ReceivedLongSource;
        int count = length - (RadioLink.ReceivedFixedLength + 2);
        if ((flags & RadioLink.ReceivedLongSource) != 0 || (body[offset + 6] & Dlpdu.NetworkKeyBit) == 0)
        {
            return OnUntrusted(body, offset, length, (flags & RadioLink.ReceivedLongSource) != 0 ? 8 : 2);
        }

        if (count is < 0 or > Dlpdu.MaxPayload)
        {
            return false;
        }

        int specifier = body[offset + 6], source = (body[offset + 8] << 8) | body[offset + 9];
        bool broadcast = (flags & RadioLink.ReceivedBroadcast) != 0;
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

        if ((FrameType)(specifier & 7) == FrameType.Data)
        {
            admission.Received++;
            updates.Pending |= RadioChanges.Admission;
            listener.OnPacket(body, offset + 10, count, (Priority)((specifier >> 4) & 3), broadcast, source);
        }
        else if ((FrameType)(specifier & 7) == FrameType.Disconnect && neighbor != null)
        {
            upkeep.OnNeighborLeft(neighbor);
        }

        return true;
    }

    public void OnSent(byte[] body, int offset)
    {
        int destination = (body[offset + 10] << 8) | body[offset + 11], result = body[offset + 7];
        var outcome = (SendOutcome)(result & ~RadioLink.SentOnSharedCell);
        Neighbor? neighbor = neighbors.Find(destination);
        if (neighbor != null && outcome is SendOutcome.Acknowledged or SendOutcome.Refused)
        {
            neighbor.Transmitted++;
            neighbor.LastExchange = scheduler.Now;
            neighbor.Misses = 0;
            neighbor.Measure((body[offset + 9] ^ 0x80) - 0x80);
        }

        if (result != (int)SendOutcome.Acknowledged)
        {
            CountTrouble(neighbor, outcome, shared: (result & RadioLink.SentOnSharedCell) != 0);
        }

        Packet? packet = queue.Find((body[offset] << 8) | body[offset + 1]);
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
            queue.Release(packet, sent: true);
            if ((packet.Flags & PacketFlags.JoinRequest) != 0)
            {
                listener.OnJoinRequestSent();
            }
            else if ((packet.Tag & 0xFF) >= PacketQueue.DataPlaces)
            {
                upkeep.Wake();
            }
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

    // Takes a frame under the well-known key or from a long address. Anyone can send one, so it says nothing about a
    // neighbour, and can only be part of a join.
    private bool OnUntrusted(byte[] body, int offset, int length, int sourceLength)
    {
        int sourceAt = offset + RadioLink.ReceivedFixedLength;
        int count = length - RadioLink.ReceivedFixedLength - sourceLength;
        if (count is < 0 or > Dlpdu.MaxPayload)
        {
            return false;
        }

        var type = (FrameType)(body[offset + 6] & 7);
        if (type == FrameType.Data)
        {
            admission.Received++;
            updates.Mark(RadioChanges.Admission);
            listener.OnJoinFrame(
                body, sourceAt + sourceLength, count, (Priority)((body[offset + 6] >> 4) & 3),
                sourceLength == 8 ? Bytes.Read(body, sourceAt, 8) : 0);
        }
        else if (type != FrameType.KeepAlive)
        {
            counters.NotOfAJoin++;
        }

        return true;
    }

    // Takes any outcome but the usual one, an ACK on a dedicated link.
    private void CountTrouble(Neighbor? neighbor, SendOutcome outcome, bool shared)
    {
        counters.Discarded += outcome == SendOutcome.TooLong ? 1 : 0;
        if (neighbor != null && outcome == SendOutcome.NoAck)
        {
            CountMiss(neighbor);
        }

        if (shared)
        {
            backOff.OnSharedAttempt(neighbor, outcome);
        }
        else if (neighbor != null && outcome == SendOutcome.NoAck)
        {
            backOff.OnDedicatedMiss(neighbor);
        }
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
}
