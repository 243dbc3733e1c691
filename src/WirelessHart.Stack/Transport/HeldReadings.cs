using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Network;

namespace WirelessHart.Stack.Transport;

/// <summary>
/// Published data that wait for a place in the queue, so that they outlast the repair of the mesh. They are packed,
/// where a place has room for the longest packet, and are sealed only as they go, which keeps a session's counters in
/// order. They age as if they had been sent.
/// </summary>
internal sealed class HeldReadings(
    Scheduler scheduler, NetworkClock clock, Timers timers, NodeCounters counters, PacketQueue queue, RouteTable routes,
    PacketSender sender, PayloadSender payloads)
    : TimedPart(scheduler)
{
    private const int Capacity = 1024;

    // An entry starts with the length of its payload, which follows the header.
    private const int TransportAt = 1;
    private const int UrgencyAt = 2;
    private const int RouteAt = 3;
    private const int PeerAt = 4;
    private const int BirthAt = 6;
    private const int HeaderLength = 10;

    /// <summary>The entries, oldest first.</summary>
    public readonly ByteWriter Entries = new(Capacity);

    /// <summary>Whether a packet of any length would be taken, in any of the application's domains.</summary>
    public bool IsReady =>
        Entries.Length <= Capacity - HeaderLength - Tpdu.MaxLength && queue.HasOwnRoom(Priority.Normal);

    /// <summary>Returns false if there is no room.</summary>
    public bool Add(Timetable timetable, int transport, int urgency, byte[] payload, int offset, int count)
    {
        if (Entries.Room < HeaderLength + count)
        {
            return false;
        }

        Entries.Byte(count).Byte(transport).Byte(urgency).Byte(timetable.RouteId).UInt16(timetable.Peer)
            .Int32((int)clock.Asn).Copy(payload, offset, count);
        queue.IsAwaited = true;
        return true;
    }

    /// <summary>Drops those that are too old, and queues what has room: the most urgent, then the oldest.</summary>
    public void Release()
    {
        while (Entries.Length > 0)
        {
            if (AgeOf(0) * Time.Slot >= timers[TimerType.MaxPacketAge])
            {
                counters.Discarded++;
                Remove(0);
            }
            else if (queue.HasOwnRoom(Priority.ProcessData))
            {
                int next = MostUrgent();
                Send(next);
                Remove(next);
            }
            else
            {
                queue.IsAwaited = true;
                return;
            }
        }
    }

    public override void OnDue() => Release();

    private int AgeOf(int at) => (int)clock.Asn - Bytes.ReadInt32(Entries.Buffer, at + BirthAt);

    private int MostUrgent()
    {
        byte[] bytes = Entries.Buffer;
        int best = 0;
        for (int at = 0; at < Entries.Length; at += HeaderLength + bytes[at])
        {
            best = bytes[at + UrgencyAt] > bytes[best + UrgencyAt] ? at : best;
        }

        return best;
    }

    private void Send(int at)
    {
        byte[] bytes = Entries.Buffer;
        sender.SlotsHeld = AgeOf(at);
        SendResult result = payloads.Send(
            Bytes.ReadUInt16(bytes, at + PeerAt), bytes[at + TransportAt], routes.Find(bytes[at + RouteAt]),
            Priority.ProcessData, bytes[at + UrgencyAt], bytes, at + HeaderLength, bytes[at]);
        sender.SlotsHeld = 0;
        counters.Discarded += result == SendResult.Queued ? 0 : 1;
    }

    private void Remove(int at)
    {
        int length = HeaderLength + Entries.Buffer[at];
        Entries.Length -= length;
        Array.Copy(Entries.Buffer, at + length, Entries.Buffer, at, Entries.Length - at);
    }
}
