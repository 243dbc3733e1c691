using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Radio;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Basics;

namespace WirelessHart.Stack.DataLink;

/// <summary>Arms the advertisement, which the module then repeats in free transmit cells by itself.</summary>
internal sealed class Advertiser(
    Scheduler scheduler, NodeState state, Timers timers, TableChanges tables, LinkSettings linkSettings,
    Schedule schedule, PacketQueue queue, Advertisement advertisement, ByteWriter scratch)
    : TimedPart(scheduler)
{
    private long _activeInterval;

    /// <summary>When active advertising ends; 0 while there is none.</summary>
    public long ActiveUntil { get; private set; }

    /// <summary>The time between advertisements.</summary>
    public long Interval =>
        Time.Earlier(ActiveUntil != 0 ? _activeInterval : Time.Never, timers[TimerType.Advertise]);

    /// <summary>Advertises at least this often for a while, as the manager granted (SPEC-155 7.3).</summary>
    public void Hasten(long until, long interval)
    {
        ActiveUntil = until;
        _activeInterval = interval;
        tables.MarkChanged();
    }

    public override void OnDue()
    {
        if (ActiveUntil != 0 && IsDue(ActiveUntil))
        {
            Hasten(0, 0);
        }
    }

    /// <summary>Brings the advertisement up to date. A new device is to send its join request on this graph.</summary>
    public void Refresh(int graph)
    {
        if (state.Current != MoteState.Operational || state.IsLeaving || graph == Npdu.NoGraph
            || Interval == Timers.Off || !ListJoinLinks())
        {
            queue.Release(PacketQueue.AdvertisementPlace);
            return;
        }

        advertisement.Asn = 0;
        advertisement.SecurityLevel = linkSettings.SecurityLevel;
        advertisement.JoinPriority = linkSettings.JoinPriority;
        advertisement.ChannelMapBits = Hopping.ChannelCount;
        advertisement.ChannelMap = linkSettings.ChannelMap;
        advertisement.GraphId = graph;
        advertisement.Emit(scratch.Clear());

        Packet packet = queue.Take(PacketQueue.AdvertisementPlace, FrameType.Advertise);
        Array.Copy(scratch.Buffer, packet.Buffer, scratch.Length);
        packet.Length = scratch.Length;
        packet.SetInterval((int)Time.Earlier(Interval / Time.Slot, ushort.MaxValue));
        packet.AllowOpenCells(
            Packet.NormalCells | Packet.BroadcastCells | Packet.JoinCells,
            RadioLink.ArmStampAsn | RadioLink.ArmRepeat | RadioLink.ArmAnyDedicatedCell);
        queue.Arm(packet);
    }

    // Returns true if a new device could both send and hear.
    private bool ListJoinLinks()
    {
        LinkOptions listed = LinkOptions.None;
        advertisement.ClearLinks();
        for (int link = 0; link < schedule.End; link++)
        {
            if (schedule.IsWritten(link) && schedule.Type(link) == LinkType.Join && schedule.Period(link) != 0
                && advertisement.AddLink(
                    schedule.SuperframeIds[link], schedule.Period(link), schedule.Slots[link],
                    schedule.ChannelOffsets[link], !schedule.Transmits(link)))
            {
                listed |= schedule.Transmits(link) ? LinkOptions.Transmit : LinkOptions.Receive;
            }
        }

        return listed == (LinkOptions.Transmit | LinkOptions.Receive);
    }
}
