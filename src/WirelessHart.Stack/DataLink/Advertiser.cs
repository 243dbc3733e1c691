using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Radio;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Stack.DataLink;

/// <summary>Arms the advertisement, which the module then repeats in free transmit cells by itself.</summary>
internal sealed class Advertiser(WirelessNode node)
{
    /// <summary>Also used to read the advertisements of others.</summary>
    public readonly Advertisement Advertisement = new();

    private readonly ByteWriter _payload = new(Dlpdu.MaxPayload);

    private long _activeInterval;

    /// <summary>When active advertising ends; 0 while there is none.</summary>
    public long ActiveUntil { get; private set; }

    /// <summary>The time between advertisements.</summary>
    public long Interval =>
        Time.Earlier(ActiveUntil != 0 ? _activeInterval : Time.Never, node.Timers[TimerType.Advertise]);

    /// <summary>The graph on which a new device is to send its join request.</summary>
    public int Graph => node.Routes.To(Nickname.Manager) is { } route ? route.GraphId
        : node.Backbone != null ? node.Backbone.UpstreamGraph
        : Npdu.NoGraph;

    /// <summary>Advertises at least this often for a while, as the manager granted (SPEC-155 7.3).</summary>
    public void Hasten(long until, long interval)
    {
        ActiveUntil = until;
        _activeInterval = interval;
        node.OnTablesChanged();
    }

    public void RunTimers()
    {
        if (ActiveUntil != 0 && node.IsDue(ActiveUntil))
        {
            Hasten(0, 0);
        }
    }

    /// <summary>Brings the advertisement up to date with the tables.</summary>
    public void Refresh()
    {
        int graph = Graph;
        if (node.State != MoteState.Operational || node.Membership.IsLeaving || graph == Npdu.NoGraph
            || Interval == Timers.Off || !ListJoinLinks())
        {
            node.Queue.Release(PacketQueue.AdvertisementPlace);
            return;
        }

        Advertisement.Asn = 0;
        Advertisement.SecurityLevel = node.Link.SecurityLevel;
        Advertisement.JoinPriority = node.Link.JoinPriority;
        Advertisement.ChannelMapBits = Hopping.ChannelCount;
        Advertisement.ChannelMap = node.Link.ChannelMap;
        Advertisement.GraphId = graph;
        Advertisement.Emit(_payload.Clear());

        Packet packet = node.Queue.Take(PacketQueue.AdvertisementPlace, FrameType.Advertise, Priority.Command);
        Array.Copy(_payload.Buffer, packet.Buffer, _payload.Length);
        packet.Length = _payload.Length;
        packet.ArmFlags = RadioLink.ArmStampAsn | RadioLink.ArmRepeat | RadioLink.ArmAnyDedicatedCell;
        packet.OpenCells = Packet.NormalCells | Packet.BroadcastCells | Packet.JoinCells;
        node.Queue.Arm(packet);
    }

    // Returns true if a new device could both send and hear.
    private bool ListJoinLinks()
    {
        Schedule schedule = node.Schedule;
        LinkOptions listed = LinkOptions.None;
        Advertisement.ClearLinks();
        for (int link = 0; link < schedule.End; link++)
        {
            if (schedule.IsWritten(link) && schedule.Type(link) == LinkType.Join && schedule.Period(link) != 0
                && Advertisement.AddLink(
                    schedule.SuperframeIds[link], schedule.Period(link), schedule.Slots[link],
                    schedule.ChannelOffsets[link], !schedule.Transmits(link)))
            {
                listed |= schedule.Transmits(link) ? LinkOptions.Transmit : LinkOptions.Receive;
            }
        }

        return listed == (LinkOptions.Transmit | LinkOptions.Receive);
    }
}
