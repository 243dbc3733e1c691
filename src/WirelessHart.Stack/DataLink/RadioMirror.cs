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
    NeighborTable neighbors, Schedule schedule, PacketQueue queue, Admission admission, BackOff backOff)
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
        // Traffic changes only these two, and an admission always fits an empty message.
        RadioChanges pending = updates.Pending;
        if ((pending & ~(RadioChanges.Admission | RadioChanges.Frames)) != 0)
        {
            FillInOrder(channel);
            return;
        }

        if ((pending & RadioChanges.Admission) != 0)
        {
            admission.Write(channel);
        }

        updates.Pending = WriteFrames(channel) ? RadioChanges.None : RadioChanges.Frames;
    }

    private void FillInOrder(RadioLinkChannel channel)
    {
        for (int bit = 1; bit <= (int)updates.Pending; bit <<= 1)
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
        RadioChanges.Admission => admission.Write(channel),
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
        int place = (left & PacketQueue.ForwardingBits) != 0 ? 0 : PacketQueue.ForwardingPlaces;
        for (; left != 0; place++)
        {
            if ((left & (1 << place)) == 0)
            {
                continue;
            }

            bool arms = (queue.ToArm & (1 << place)) != 0;
            if (!(arms ? queue.Packets[place].WriteArm(channel) : queue.Packets[place].WriteCancel(channel)))
            {
                queue.ToArm &= left;
                queue.ToCancel &= left;
                return false;
            }

            left &= left - 1;
        }

        queue.ToArm = queue.ToCancel = 0;
        return true;
    }
}
