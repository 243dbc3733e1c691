using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Basics;
using WirelessHart.Stack.DataLink;
using WirelessHart.Stack.Join;
using WirelessHart.Stack.Radio;
using WirelessHart.Stack.Transport;

namespace WirelessHart.Stack.Commands;

/// <summary>The commands that write superframes, links and time sources (SPEC-155 6.2 and 6.3).</summary>
internal sealed class ScheduleCommands(
    NodeState state, NetworkClock clock, TableChanges tables, RadioUpdates updates, NeighborTable neighbors,
    Schedule schedule, Configuration configuration)
{
    private const int NoHandheldSuperframe = 9;
    private const int InvalidSlotCount = 67;
    private const int InvalidMode = 68;

    private const int UnknownSuperframe = 67;
    private const int InvalidSlot = 68;
    private const int InvalidOptions = 69;
    private const int InvalidChannelOffset = 70;
    private const int InvalidLinkType = 71;
    private const int NoMoreNeighbors = 72;
    private const int InvalidProperty = 66;

    private const int SuperframeLength = 5;
    private const int LastChannelOffset = 63;
    private const int Modes = SuperframeTable.Active | SuperframeTable.Handheld;
    private const LinkOptions Directions = LinkOptions.Transmit | LinkOptions.Receive;

    public int WriteSuperframe(CommandReader request, ByteWriter response, int room)
    {
        SuperframeTable table = schedule.Superframes;
        int id = request.Byte(0), size = request.UInt16(1), mode = request.Byte(3), index = table.Find(id);
        bool handheld = (mode & SuperframeTable.Handheld) != 0;
        bool isFixed = index >= 0 && table.IsActive(index) && !table.Provisional[index];
        int code = ExecutionTime.Check(request, SuperframeLength, room, clock.Asn);
        code = code != HartCode.Success ? code
            : size == 0 ? InvalidSlotCount
            : (mode & ~Modes) != 0 || (handheld && table.HasOtherHandheld(index)) ? InvalidMode
            : isFixed && (size != table.Sizes[index] || handheld != (index == table.FindHandheld()))
                ? HartCode.AccessRestricted
            : index < 0 && table.Count == SuperframeTable.Capacity ? WirelessCode.NoMoreEntries
            : HartCode.Success;
        if (code != HartCode.Success)
        {
            return code;
        }

        // A new superframe that is to start later exists at once, inactive, so that it can be given its links.
        long asn = ExecutionTime.Read(request, SuperframeLength);
        bool later = asn > clock.Asn;
        if (!later || index < 0)
        {
            schedule.WriteSuperframe(id, size, later ? mode & ~SuperframeTable.Active : mode, provisional: false);
            index = table.Find(id);
        }

        table.Provisional[index] = false;
        table.SetPending(index, asn, later ? size : 0, mode);
        schedule.Wake();
        response.Copy(request.Buffer, request.Offset, 4).Byte(SuperframeTable.Capacity - table.Count)
            .Copy(request.Buffer, request.Offset + SuperframeLength, ExecutionTime.Length(request, SuperframeLength));
        return HartCode.Success;
    }

    public int DeleteSuperframe(CommandReader request, ByteWriter response)
    {
        if (schedule.Superframes.Find(request.Byte(0)) < 0)
        {
            return WirelessCode.NotFound;
        }

        schedule.DeleteSuperframe(request.Byte(0));
        response.Byte(request.Byte(0)).Byte(SuperframeTable.Capacity - schedule.Superframes.Count);
        return HartCode.Success;
    }

    public int ReadHandheldSuperframe(ByteWriter response)
    {
        int index = schedule.Superframes.FindHandheld();
        if (index < 0)
        {
            return NoHandheldSuperframe;
        }

        schedule.Superframes.Emit(index, response);
        return HartCode.Success;
    }

    public int RequestHandheldMode(CommandReader request, ByteWriter response)
    {
        SuperframeTable table = schedule.Superframes;
        int index = table.FindHandheld();
        if (index < 0 || table.Ids[index] != request.Byte(0) || (request.Byte(1) & ~Modes) != 0)
        {
            return HartCode.InvalidSelection;
        }

        schedule.ActivateHandheld((request.Byte(1) & SuperframeTable.Active) != 0);
        response.Byte(table.Ids[index]).Byte(table.Modes[index]);
        return HartCode.Success;
    }

    public int AddLink(CommandReader request, ByteWriter response)
    {
        int id = request.Byte(0), slot = request.UInt16(1), peer = request.UInt16(4);
        var options = (LinkOptions)request.Byte(6);
        int index = schedule.Superframes.Find(id), existing = schedule.Find(id, slot, peer);
        int code = peer == Nickname.None ? HartCode.InvalidSelection
            : index < 0 ? UnknownSuperframe
            : slot >= schedule.Superframes.Sizes[index] ? InvalidSlot
            : request.Byte(3) > LastChannelOffset ? InvalidChannelOffset
            : (options & Directions) == 0 || options > (Directions | LinkOptions.Shared) ? InvalidOptions
            : request.Byte(7) > (int)LinkType.Join ? InvalidLinkType
            : existing >= 0 && !schedule.IsProvisional(existing) ? WirelessCode.LinkExists
            : schedule.Remaining == 0 ? WirelessCode.NoMoreEntries
            : HartCode.Success;
        if (code != HartCode.Success)
        {
            return code;
        }

        if (!schedule.Add(id, slot, request.Byte(3), peer, options, (LinkType)request.Byte(7), provisional: false))
        {
            return NoMoreNeighbors;
        }

        // A manager may take over a superframe or a link that the node has from an advertisement.
        schedule.Superframes.Provisional[index] = false;
        if (existing >= 0)
        {
            schedule.Remove(existing);
        }

        response.Copy(request.Buffer, request.Offset, 8).UInt16(schedule.Remaining);
        return HartCode.Success;
    }

    public int DeleteLink(CommandReader request, ByteWriter response)
    {
        int peer = request.UInt16(3);
        if (peer == Nickname.None || !schedule.Delete(request.Byte(0), request.UInt16(1), peer))
        {
            return WirelessCode.NotFound;
        }

        response.Copy(request.Buffer, request.Offset, 5).UInt16(schedule.Remaining);
        return HartCode.Success;
    }

    public int WriteNeighborFlags(CommandReader request, ByteWriter response)
    {
        // An access point accepts the gateway as a time source, and needs no neighbour for a flag that says nothing.
        Neighbor? neighbor = neighbors.Find(request.UInt16(0));
        if (state.IsWiredTo(request.UInt16(0)) || (state.IsAccessPoint && neighbor is not { IsTimeSource: true }
            && (request.Byte(2) & NeighborReports.TimeSourceFlag) == 0))
        {
            response.UInt16(request.UInt16(0)).Byte(request.Byte(2) & NeighborReports.TimeSourceFlag);
            return HartCode.Success;
        }

        int flags = request.Byte(2) & ~NeighborReports.NoLinksFlag;
        if (neighbor == null || neighbor.Links == 0)
        {
            return neighbor == null ? WirelessCode.NotFound : HartCode.AccessRestricted;
        }

        if (flags > NeighborReports.TimeSourceFlag)
        {
            return InvalidProperty;
        }

        if (flags != 0)
        {
            configuration.OnTimeSourceWritten();
        }

        neighbor.IsTimeSource = flags != 0;
        updates.Mark(RadioChanges.TimeSources);
        tables.MarkChanged();
        response.UInt16(neighbor.Nickname).Byte(flags);
        return HartCode.Success;
    }
}
