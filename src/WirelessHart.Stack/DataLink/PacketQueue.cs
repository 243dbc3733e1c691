using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Radio;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.Radio;

namespace WirelessHart.Stack.DataLink;

/// <summary>
/// The fixed pool of frames that wait to be sent. The module chooses among them, so there is no order here. Packets
/// of the node's own have separate places, so they never take one that was promised to a neighbour.
/// </summary>
internal sealed class PacketQueue(
    Scheduler scheduler, NetworkClock clock, Timers timers, NodeCounters counters, RadioUpdates updates)
    : TimedPart(scheduler)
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

    /// <summary>The last two of its own places are kept for the manager, and two more from process data.</summary>
    public const int PlacesForNormal = OwnPlaces - 2;
    public const int PlacesForProcessData = OwnPlaces - 4;

    // From here on, packets of normal priority are refused.
    private const int CrowdedPlaces = ForwardingPlaces / 2;

    public readonly Packet[] Packets = Allocate();

    // A bit for each place.
    public int InUse;
    public int ToArm;
    public int ToCancel;

    public int Forwarding;
    public int Own;
    public int Alarms;

    /// <summary>Set this to have every timed part run when the next packet leaves.</summary>
    public bool IsAwaited;

    /// <summary>The most packets that have waited at once since <see cref="RestartStatistics"/>.</summary>
    public int MostQueued;

    // The times at which packets left, less those at which they came.
    private long _departuresLessArrivals;
    private long _nextSweep;

    /// <summary>The time that packets have waited since <see cref="RestartStatistics"/>, added up.</summary>
    public long TimeWaited => _departuresLessArrivals + ((Forwarding + Own) * Scheduler.Now);

    public void RestartStatistics()
    {
        MostQueued = Forwarding + Own;
        _departuresLessArrivals = -MostQueued * Scheduler.Now;
    }

    public bool Holds(int place) => (InUse & (1 << place)) != 0;

    /// <summary>The packet with this tag, unless it has been released.</summary>
    public Packet? Find(int tag)
    {
        int place = tag & 0xFF;
        Packet? packet = place < RadioLink.MaxArmedFrames && (InUse & (1 << place)) != 0 ? Packets[place] : null;
        return packet != null && packet.Tag == tag ? packet : null;
    }

    public Packet? TakeForwarding(Priority priority)
    {
        if (Forwarding >= CrowdedPlaces - 1)
        {
            // The upkeep may have to make room.
            Scheduler.WakeAll();
            if (Forwarding == ForwardingPlaces)
            {
                return null;
            }
        }

        Forwarding++;
        if (priority == Priority.Alarm)
        {
            Alarms++;
        }

        return TakeData(0, priority, 0);
    }

    /// <summary>Whether a packet of the node's own would fit. Process data can wait elsewhere, and get least.</summary>
    public bool HasOwnRoom(Priority priority) => Own < (priority == Priority.ProcessData ? PlacesForProcessData
        : priority == Priority.Command ? OwnPlaces
        : PlacesForNormal);

    public Packet? TakeOwn(Priority priority, int urgency)
    {
        if (!HasOwnRoom(priority))
        {
            return null;
        }

        Own++;
        return TakeData(ForwardingPlaces, priority, urgency);
    }

    /// <summary>Takes one of the places for the data link's own frames.</summary>
    public Packet Take(int place, FrameType type, int rank = 0)
    {
        InUse |= 1 << place;
        Packets[place].Reset(type, Priority.Command, rank);
        return Packets[place];
    }

    /// <summary>Hands a packet to the module, or hands it over again after a change.</summary>
    public void Arm(Packet packet)
    {
        int bit = 1 << (packet.Tag & 0xFF);
        packet.Flags |= (packet.Flags & PacketFlags.Armed) != 0 ? PacketFlags.Rearmed : PacketFlags.Armed;
        ToArm |= bit;
        ToCancel &= ~bit;
        updates.Pending |= RadioChanges.Frames;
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
            updates.Pending |= RadioChanges.Frames;
        }

        if (place >= DataPlaces)
        {
            return;
        }

        _departuresLessArrivals += Scheduler.Now;
        if (place >= ForwardingPlaces)
        {
            Own--;
        }
        else if (Alarms > 0 && packet.Priority == Priority.Alarm)
        {
            Forwarding--;
            Alarms--;
            updates.Pending |= RadioChanges.Admission;
        }
        else if (--Forwarding > 0)
        {
            // The credit for a lone packet is not worth a message: it goes back with the next one that is received.
            updates.Pending |= RadioChanges.Admission;
        }

        if (IsAwaited)
        {
            IsAwaited = false;
            Scheduler.WakeAll();
        }
    }

    public void Release(int place)
    {
        if (Holds(place))
        {
            Release(Packets[place], sent: false);
        }
    }

    /// <summary>
    /// Keeps a crowded queue from closing the node for good, and returns when to call again. Requests that are stuck on
    /// their way down are discarded, since their sender repeats them. A node that has lost a parent also keeps its last
    /// place free, or it would refuse the very packet that gives it another, or more links.
    /// </summary>
    public long MakeRoom(bool hasSilentParent)
    {
        if (Forwarding < CrowdedPlaces)
        {
            return Time.Never;
        }

        bool isDue = Scheduler.Now >= _nextSweep;
        int last = 0;
        for (int place = 0; place < ForwardingPlaces; place++)
        {
            Packet packet = Packets[place];
            last = packet.Priority >= Packets[last].Priority ? place : last;
            if (isDue && Holds(place) && (packet.Flags & PacketFlags.Lingering) != 0)
            {
                Discard(place);
            }
            else if (isDue && (packet.Flags & PacketFlags.Downward) != 0)
            {
                packet.Flags |= PacketFlags.Lingering;
            }
        }

        if (hasSilentParent && Forwarding == ForwardingPlaces)
        {
            Discard(last);
        }

        return _nextSweep = isDue ? Scheduler.Now + (timers[TimerType.MaxReply] / 3) : _nextSweep;
    }

    public void Clear()
    {
        for (int place = 0; place < Packets.Length; place++)
        {
            Release(place);
        }
    }

    /// <summary>Discards the packets that have grown too old. Whoever queues one wakes this for its end.</summary>
    public override void OnDue()
    {
        long asn = clock.Asn, lifetime = timers[TimerType.MaxPacketAge];
        for (int place = 0, left = InUse & ((1 << DataPlaces) - 1); (left >> place) != 0; place++)
        {
            if (Holds(place) && IsDue(clock.StartOf(asn - ((int)asn - Packets[place].Birth)) + lifetime))
            {
                Discard(place);
            }
        }
    }

    private static Packet[] Allocate()
    {
        var packets = new Packet[RadioLink.MaxArmedFrames];
        for (int place = 0; place < packets.Length; place++)
        {
            packets[place] = new Packet(place, place is < DataPlaces or AdvertisementPlace ? Dlpdu.MaxPayload : 0);
        }

        return packets;
    }

    private void Discard(int place)
    {
        counters.Discarded++;
        Release(place);
    }

    // Takes the first free place from this one on, for a packet that has been counted already.
    private Packet TakeData(int place, Priority priority, int urgency)
    {
        while ((InUse & (1 << place)) != 0)
        {
            place++;
        }

        _departuresLessArrivals -= Scheduler.Now;
        if (Forwarding + Own > MostQueued)
        {
            MostQueued++;
        }

        InUse |= 1 << place;
        Packets[place].Reset(FrameType.Data, priority, urgency);
        return Packets[place];
    }
}
