using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Radio;
using WirelessHart.Protocol.Security;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.Radio;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.DataLink;

/// <summary>Writes the records that keep the module's tables equal to the host's.</summary>
internal sealed class RadioMirror(
    NodeState state, NetworkClock clock, NodeSettings settings, RadioUpdates updates, LinkSettings linkSettings,
    NeighborTable neighbors, Schedule schedule, PacketQueue queue, Admission admission, BackOff backOff,
    Advertiser advertiser)
{
    private const int ConfigureLength = 19;
    private const int CellLength = 11;
    private const int KeyRecordLength = Ccm.KeyLength + Advertisement.AsnLength;

    // How often the module mentions a neighbour whose broadcasts it hears.
    private const int HeardInterval = 1000;

    /// <summary>Call when the module has forgotten everything.</summary>
    public void MarkAll()
    {
        updates.Pending = (updates.Pending & ~RadioChanges.Clock) | RadioChanges.Settings | RadioChanges.NetworkKey
            | RadioChanges.Search | RadioChanges.TimeSources | RadioChanges.Admission | RadioChanges.Frames;
        admission.Received = 0;
        queue.ToArm = queue.InUse;
        queue.ToCancel = 0;
        for (int link = 0; link < schedule.End; link++)
        {
            schedule.MarkChanged(link);
        }
    }

    /// <summary>Writes as many of the pending changes as fit in one message.</summary>
    public void Fill(RadioLinkChannel channel)
    {
        int first = (updates.Pending & RadioChanges.Configuration) != 0 ? 1 : (int)RadioChanges.Admission;
        for (int bit = first; bit <= (int)updates.Pending; bit <<= 1)
        {
            if (((int)updates.Pending & bit) != 0)
            {
                if (!Write((RadioChanges)bit, channel))
                {
                    return;
                }

                updates.Pending &= ~(RadioChanges)bit;
            }
        }
    }

    // EN 300 328 allows a tenth of the time at 100 mW radiated, more in proportion at less, and sets no limit below
    // 10 mW. The longest frame fills 43 % of a slot.
    private static int EuRestingSlots(int dbm) => dbm < 10 ? 0 : dbm <= 16 ? 1 : dbm <= 18 ? 2 : dbm == 19 ? 3 : 4;

    private static bool WriteKey(RadioLinkChannel channel, byte[] key, long asn)
    {
        if (!channel.BeginRecord(RecordType.NetworkKey, KeyRecordLength))
        {
            return false;
        }

        channel.Outgoing.Copy(key).Integer(asn, Advertisement.AsnLength);
        channel.EndRecord();
        return true;
    }

    private static bool WriteBackOff(RadioLinkChannel channel, int peer, int skips)
    {
        if (skips == Neighbor.NoBackOff)
        {
            return true;
        }

        if (!channel.BeginRecord(RecordType.BackOff, 3))
        {
            return false;
        }

        channel.Outgoing.UInt16(peer).Byte(skips);
        channel.EndRecord();
        return true;
    }

    private bool Write(RadioChanges change, RadioLinkChannel channel) => change switch
    {
        RadioChanges.Admission => WriteAdmission(channel),
        RadioChanges.Frames => WriteFrames(channel),
        RadioChanges.Settings => WriteSettings(channel),
        RadioChanges.NetworkKey => WriteKeys(channel),
        RadioChanges.TimeSources => WriteTimeSources(channel),
        RadioChanges.Cells => WriteCells(channel),
        RadioChanges.BackOffs => WriteBackOffs(channel),
        _ => updates.Write(change, channel),
    };

    private bool WriteSettings(RadioLinkChannel channel)
    {
        if (!channel.BeginRecord(RecordType.Configure, ConfigureLength))
        {
            return false;
        }

        int power = settings.SignedByte(Setting.TxPower);
        int radiated = power + settings.SignedByte(Setting.AntennaGain);
        int rest = settings.Byte(Setting.EuCompliantMode) != 0 ? EuRestingSlots(radiated) : 0;

        // SPEC-155 7.37: there is no CCA before the node has joined.
        channel.Outgoing.UInt16(linkSettings.NetworkId).UInt16(linkSettings.Nickname)
            .Integer(linkSettings.LongAddress, 8).UInt16(linkSettings.ChannelMap).Byte(power)
            .Byte(state.IsJoined ? linkSettings.CcaMode : 0).Byte(rest).UInt16(HeardInterval);
        channel.EndRecord();
        return true;
    }

    private bool WriteKeys(RadioLinkChannel channel)
    {
        linkSettings.SwitchKeyIfDue(clock.Asn);
        return !linkSettings.HasNetworkKey || (WriteKey(channel, linkSettings.NetworkKey, 0)
            && (linkSettings.PendingKeyAsn == 0
                || WriteKey(channel, linkSettings.PendingKey, linkSettings.PendingKeyAsn)));
    }

    private bool WriteTimeSources(RadioLinkChannel channel)
    {
        if (!channel.BeginRecord(RecordType.TimeSources, 2 * RadioLink.MaxTimeSources))
        {
            return false;
        }

        for (int index = 0, count = 0; index < neighbors.LinkedCount && count < RadioLink.MaxTimeSources; index++)
        {
            if (neighbors.Entries[index].IsTimeSource)
            {
                channel.Outgoing.UInt16(neighbors.Entries[index].Nickname);
                count++;
            }
        }

        channel.EndRecord();
        return true;
    }

    private bool WriteCells(RadioLinkChannel channel)
    {
        for (int link = schedule.NextChanged(); link >= 0; link = schedule.NextChanged())
        {
            if (!channel.BeginRecord(RecordType.Cell, CellLength))
            {
                return false;
            }

            channel.Outgoing.UInt16(link).UInt16(schedule.Period(link)).UInt16(schedule.Slots[link])
                .Byte(schedule.ChannelOffsets[link]).Byte(schedule.Kind(link)).Byte(schedule.SuperframeIds[link])
                .UInt16(schedule.Peers[link]);
            channel.EndRecord();
            schedule.MarkTold(link);
        }

        return true;
    }

    private bool WriteAdmission(RadioLinkChannel channel)
    {
        if (!channel.BeginRecord(RecordType.Admission, 8))
        {
            return false;
        }

        admission.Emit(channel.Outgoing);
        channel.EndRecord();
        return true;
    }

    private bool WriteBackOffs(RadioLinkChannel channel)
    {
        for (int index = 0; index < neighbors.LinkedCount; index++)
        {
            Neighbor neighbor = neighbors.Entries[index];
            if (!WriteBackOff(channel, neighbor.Nickname, neighbor.PendingBackOff))
            {
                return false;
            }

            neighbor.PendingBackOff = Neighbor.NoBackOff;
        }

        if (!WriteBackOff(channel, Nickname.Broadcast, backOff.PendingOpen))
        {
            return false;
        }

        backOff.PendingOpen = Neighbor.NoBackOff;
        return true;
    }

    private bool WriteFrames(RadioLinkChannel channel)
    {
        int left = queue.ToArm | queue.ToCancel;
        int first = (left & PacketQueue.ForwardingBits) != 0 ? 0 : PacketQueue.ForwardingPlaces;
        for (int place = first; left != 0; place++)
        {
            int bit = 1 << place;
            if ((left & bit) == 0)
            {
                continue;
            }

            Packet packet = queue.Packets[place];
            if (!((queue.ToArm & bit) != 0 ? WriteArm(channel, packet) : WriteCancel(channel, packet)))
            {
                return false;
            }

            left &= ~bit;
            queue.ToArm &= ~bit;
            queue.ToCancel &= ~bit;
        }

        return true;
    }

    private static bool WriteCancel(RadioLinkChannel channel, Packet packet)
    {
        if (!channel.BeginRecord(RecordType.Cancel, 2))
        {
            return false;
        }

        channel.Outgoing.UInt16(packet.ArmedTag);
        channel.EndRecord();
        return true;
    }

    private bool WriteArm(RadioLinkChannel channel, Packet packet)
    {
        int addressLength = (packet.ArmFlags & RadioLink.ArmLongDestination) != 0 ? 8 : 2;
        int length = RadioLink.ArmFixedLength + (2 * packet.PeerCount) + addressLength + packet.Length;
        if (!channel.BeginRecord(RecordType.Arm, length))
        {
            return false;
        }

        long interval = packet.Type == FrameType.Advertise ? advertiser.Interval / Time.Slot : 0;
        int repeat = interval < ushort.MaxValue ? (int)interval : ushort.MaxValue;

        // Stored in place: every packet comes this way, and on nanoCLR a call costs more than the field it writes.
        ByteWriter record = channel.Outgoing;
        byte[] body = record.Buffer;
        int at = record.Length;
        body[at] = (byte)(packet.Tag >> 8);
        body[at + 1] = (byte)packet.Tag;
        body[at + 2] = (byte)(((int)packet.Priority << 4) | (int)packet.Type);
        body[at + 3] = (byte)packet.Rank;
        Bytes.WriteInt32(body, at + 4, packet.Birth);
        body[at + 8] = (byte)packet.ArmFlags;
        body[at + 9] = (byte)packet.OpenCells;
        body[at + 10] = (byte)packet.Superframe;
        body[at + 11] = (byte)(repeat >> 8);
        body[at + 12] = (byte)repeat;
        body[at + 13] = (byte)packet.PeerCount;
        at += RadioLink.ArmFixedLength;
        for (int peer = 0; peer < packet.PeerCount; peer++, at += 2)
        {
            Bytes.WriteUInt16(body, at, packet.Peers[peer]);
        }

        Bytes.Write(body, at, addressLength, packet.Destination);
        record.Length = at + addressLength;
        record.Copy(packet.Buffer, 0, packet.Length);
        channel.EndRecord();
        packet.ArmedTag = packet.Tag;
        return true;
    }
}
