using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Radio;

namespace WirelessHart.Stack.DataLink;

/// <summary>
/// The fixed pool of frames that wait to be sent. The module chooses among them, so there is no order here. Packets
/// of the node's own have separate places, so they never take one that was promised to a neighbour.
/// </summary>
internal sealed class PacketQueue
{
    public const int ForwardingPlaces = 16;
    public const int ForwardingBits = (1 << ForwardingPlaces) - 1;
    public const int OwnPlaces = 10;
    public const int DataPlaces = ForwardingPlaces + OwnPlaces;

    // The frames of the data link itself follow.
    public const int KeepAlivePlaces = 4;
    public const int BroadcastPlace = DataPlaces + KeepAlivePlaces;
    public const int KeepAliveBits = ((1 << KeepAlivePlaces) - 1) << DataPlaces;
    public const int AdvertisementPlace = BroadcastPlace + 1;

    /// <summary>Ranks leave room within a priority for the serial API's three.</summary>
    public const int RanksPerPriority = 4;

    public readonly Packet[] Packets = new Packet[RadioLink.MaxArmedFrames];

    // A bit for each place.
    public int InUse;
    public int ToArm;
    public int ToCancel;

    public int Forwarding;
    public int Own;
    public int Alarms;

    /// <summary>Set this to have the timers run when the next packet leaves.</summary>
    public bool IsAwaited;

    private readonly WirelessNode _node;

    public PacketQueue(WirelessNode node)
    {
        _node = node;
        for (int place = 0; place < Packets.Length; place++)
        {
            Packets[place] = new Packet(place, place is < DataPlaces or AdvertisementPlace ? Dlpdu.MaxPayload : 0);
        }
    }

    public bool Holds(int place) => (InUse & (1 << place)) != 0;

    /// <summary>The packet with this tag, unless it has been released.</summary>
    public Packet? Find(int tag)
    {
        int place = tag & 0xFF;
        return place < Packets.Length && (InUse & (1 << place)) != 0 && Packets[place].Tag == tag
            ? Packets[place]
            : null;
    }

    public Packet? TakeForwarding(Priority priority)
    {
        if (Forwarding == ForwardingPlaces)
        {
            return null;
        }

        _node.Statistics.OnQueueChanging(1);
        Forwarding++;
        Alarms += priority == Priority.Alarm ? 1 : 0;
        return Take(FirstFree(0), FrameType.Data, priority);
    }

    /// <summary>
    /// Whether a packet of the node's own would fit. The last two places are kept for the manager, and two more from
    /// process data, which can wait elsewhere.
    /// </summary>
    public bool HasOwnRoom(Priority priority) =>
        Own < OwnPlaces - (priority == Priority.Command ? 0 : priority == Priority.ProcessData ? 4 : 2);

    public Packet? TakeOwn(Priority priority)
    {
        if (!HasOwnRoom(priority))
        {
            return null;
        }

        _node.Statistics.OnQueueChanging(1);
        Own++;
        return Take(FirstFree(ForwardingPlaces), FrameType.Data, priority);
    }

    public Packet Take(int place, FrameType type, Priority priority)
    {
        Packet packet = Packets[place];
        InUse |= 1 << place;
        packet.Tag = (packet.Tag + 0x100) & 0xFFFF;
        packet.Type = type;
        packet.Priority = priority;
        packet.Rank = type == FrameType.Data ? ((int)priority + 1) * RanksPerPriority : 0;
        packet.Flags = PacketFlags.None;
        packet.Length = packet.Failures = 0;
        packet.ExpiresAt = Time.Never;
        packet.ClearHop();
        return packet;
    }

    /// <summary>Hands a packet to the module, or hands it over again after a change.</summary>
    public void Arm(Packet packet)
    {
        int bit = 1 << (packet.Tag & 0xFF);
        packet.Flags |= (packet.Flags & PacketFlags.Armed) != 0 ? PacketFlags.Rearmed : PacketFlags.Armed;
        ToArm |= bit;
        ToCancel &= ~bit;
        _node.Mirror.Pending |= RadioChanges.Frames;
    }

    /// <summary>Frees a packet's place. <paramref name="sent"/> says that the module has disarmed it.</summary>
    public void Release(Packet packet, bool sent)
    {
        int place = packet.Tag & 0xFF, bit = 1 << place;
        InUse &= ~bit;
        ToArm &= ~bit;
        if ((packet.Flags & (sent ? PacketFlags.Rearmed : PacketFlags.Armed)) != 0)
        {
            ToCancel |= bit;
            _node.Mirror.Pending |= RadioChanges.Frames;
        }

        if (place < ForwardingPlaces)
        {
            _node.Statistics.OnQueueChanging(-1);
            Forwarding--;
            Alarms -= packet.Priority == Priority.Alarm ? 1 : 0;

            // The credit for a lone packet is not worth a message: it goes back with the next one that is received.
            if (Forwarding > 0 || packet.Priority == Priority.Alarm)
            {
                _node.Mirror.Pending |= RadioChanges.Admission;
            }
        }
        else if (place < DataPlaces)
        {
            _node.Statistics.OnQueueChanging(-1);
            Own--;
        }

        if (IsAwaited && place < DataPlaces)
        {
            IsAwaited = false;
            _node.WakeAt(_node.Now);
        }
    }

    public void Release(int place)
    {
        if (Holds(place))
        {
            Release(Packets[place], sent: false);
        }
    }

    public void Clear()
    {
        for (int place = 0; place < Packets.Length; place++)
        {
            Release(place);
        }
    }

    public void RunTimers()
    {
        for (int place = 0, left = InUse & ((1 << DataPlaces) - 1); (left >> place) != 0; place++)
        {
            if ((InUse & (1 << place)) != 0 && _node.IsDue(Packets[place].ExpiresAt))
            {
                _node.Counters.Discarded++;
                Release(place);
            }
        }
    }

    private int FirstFree(int place)
    {
        while ((InUse & (1 << place)) != 0)
        {
            place++;
        }

        return place;
    }
}
