using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Radio;
using WirelessHart.Protocol.Security;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.DataLink;

/// <summary>
/// Keeps the module's tables equal to the host's. Changes are marked, not queued, and each record is written from the
/// state of the moment: nothing can overflow, and after a reset of the module it is enough to mark everything.
/// </summary>
internal sealed class RadioMirror(WirelessNode node)
{
    private const int ConfigureLength = 19;
    private const int CellLength = 11;
    private const int KeyRecordLength = Ccm.KeyLength + Advertisement.AsnLength;

    // How often the module mentions a neighbour whose broadcasts it hears.
    private const int HeardInterval = 1000;

    /// <summary>The body of the Search record; all zero for none.</summary>
    public readonly ByteWriter Search = new(9) { Length = 9 };

    /// <summary>The body of a Synchronise record, or of an access point's StartNetwork.</summary>
    public readonly ByteWriter Clock = new(9);

    public RadioChanges Pending;

    /// <summary>The back-off for shared cells with no peer that the module has yet to be told.</summary>
    public int OpenBackOff = Neighbor.NoBackOff;

    public void Mark(RadioChanges changes) => Pending |= changes;

    /// <summary>Call when the module has forgotten everything.</summary>
    public void MarkAll()
    {
        Pending = (Pending & ~RadioChanges.Clock) | RadioChanges.Settings | RadioChanges.NetworkKey
            | RadioChanges.Search | RadioChanges.TimeSources | RadioChanges.Admission | RadioChanges.Frames;
        node.Admission.Received = 0;
        node.Queue.ToArm = node.Queue.InUse;
        node.Queue.ToCancel = 0;
        for (int link = 0; link < node.Schedule.End; link++)
        {
            node.Schedule.MarkChanged(link);
        }
    }

    /// <summary>Writes as many of the pending changes as fit in one message.</summary>
    public void Fill(RadioLinkChannel channel)
    {
        int first = (Pending & RadioChanges.Configuration) != 0 ? 1 : (int)RadioChanges.Admission;
        for (int bit = first; bit <= (int)Pending; bit <<= 1)
        {
            if (((int)Pending & bit) != 0)
            {
                if (!Write((RadioChanges)bit, channel))
                {
                    return;
                }

                Pending &= ~(RadioChanges)bit;
            }
        }
    }

    // EN 300 328 allows a tenth of the time at 100 mW radiated, more in proportion at less, and sets no limit below
    // 10 mW. The longest frame fills 43 % of a slot.
    private static int EuRestingSlots(int dbm) => dbm < 10 ? 0 : dbm <= 16 ? 1 : dbm <= 18 ? 2 : dbm == 19 ? 3 : 4;

    private static bool WriteBody(RadioLinkChannel channel, RecordType type, byte[] body, int length)
    {
        if (!channel.BeginRecord(type, length))
        {
            return false;
        }

        channel.Outgoing.Copy(body, 0, length);
        channel.EndRecord();
        return true;
    }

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
        RadioChanges.Clock => WriteBody(
            channel, node.Backbone == null ? RecordType.Synchronise : RecordType.StartNetwork,
            Clock.Buffer, Clock.Length),
        RadioChanges.Search => WriteBody(channel, RecordType.Search, Search.Buffer, Search.Length),
        RadioChanges.TimeSources => WriteTimeSources(channel),
        RadioChanges.Cells => WriteCells(channel),
        RadioChanges.BackOffs => WriteBackOffs(channel),
        RadioChanges.Test => WriteBody(
            channel, node.Radio.Test.Type, node.Radio.Test.Body, node.Radio.Test.Body.Length),
        _ => WriteBody(channel, RecordType.ReadStatus, Clock.Buffer, 0),
    };

    private bool WriteSettings(RadioLinkChannel channel)
    {
        if (!channel.BeginRecord(RecordType.Configure, ConfigureLength))
        {
            return false;
        }

        LinkSettings link = node.Link;
        int power = node.Settings.SignedByte(Setting.TxPower);
        int radiated = power + node.Settings.SignedByte(Setting.AntennaGain);
        int rest = node.Settings.Byte(Setting.EuCompliantMode) != 0 ? EuRestingSlots(radiated) : 0;

        // SPEC-155 7.37: there is no CCA before the node has joined.
        channel.Outgoing.UInt16(link.NetworkId).UInt16(link.Nickname).Integer(link.LongAddress, 8)
            .UInt16(link.ChannelMap).Byte(power).Byte(node.IsJoined ? link.CcaMode : 0).Byte(rest)
            .UInt16(HeardInterval);
        channel.EndRecord();
        return true;
    }

    private bool WriteKeys(RadioLinkChannel channel)
    {
        LinkSettings link = node.Link;
        link.SwitchKeyIfDue(node.Asn);
        return !link.HasNetworkKey || (WriteKey(channel, link.NetworkKey, 0)
            && (link.PendingKeyAsn == 0 || WriteKey(channel, link.PendingKey, link.PendingKeyAsn)));
    }

    private bool WriteTimeSources(RadioLinkChannel channel)
    {
        if (!channel.BeginRecord(RecordType.TimeSources, 2 * RadioLink.MaxTimeSources))
        {
            return false;
        }

        for (int index = 0, count = 0; index < node.Neighbors.LinkedCount && count < RadioLink.MaxTimeSources; index++)
        {
            if (node.Neighbors.Entries[index].IsTimeSource)
            {
                channel.Outgoing.UInt16(node.Neighbors.Entries[index].Nickname);
                count++;
            }
        }

        channel.EndRecord();
        return true;
    }

    private bool WriteCells(RadioLinkChannel channel)
    {
        Schedule schedule = node.Schedule;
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

        node.Admission.Emit(channel.Outgoing);
        channel.EndRecord();
        return true;
    }

    private bool WriteBackOffs(RadioLinkChannel channel)
    {
        for (int index = 0; index < node.Neighbors.LinkedCount; index++)
        {
            Neighbor neighbor = node.Neighbors.Entries[index];
            if (!WriteBackOff(channel, neighbor.Nickname, neighbor.PendingBackOff))
            {
                return false;
            }

            neighbor.PendingBackOff = Neighbor.NoBackOff;
        }

        if (!WriteBackOff(channel, Nickname.Broadcast, OpenBackOff))
        {
            return false;
        }

        OpenBackOff = Neighbor.NoBackOff;
        return true;
    }

    private bool WriteFrames(RadioLinkChannel channel)
    {
        PacketQueue queue = node.Queue;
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

        long interval = packet.Type == FrameType.Advertise ? node.Advertiser.Interval / Time.Slot : 0;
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
