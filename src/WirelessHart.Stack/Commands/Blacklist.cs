using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Commands;

/// <summary>
/// Commands 814 to 816, for the one device list that means something to a field device: those whose join requests it
/// does not forward (SPEC-155 6.5.3). The setting holds their unique ids, then zeros.
/// </summary>
internal static class Blacklist
{
    // Common Table 55.
    private const int ListCode = 2;

    private const int Capacity = 8;
    private const int IdLength = 5;
    private const int HeaderLength = 6;

    private const int AlreadyListed = 8;
    private const int NoMoreEntries = 65;
    private const int ListConflict = 66;

    /// <summary>Returns the place of a unique id, or of the long address that ends in it, or −1.</summary>
    public static int Find(WirelessNode node, long address)
    {
        int index = Count(node) - 1;
        long id = address & Nickname.UniqueIdMask;
        while (index >= 0 && Bytes.Read(node.Settings.Values, OffsetOf(index), IdLength) != id)
        {
            index--;
        }

        return index;
    }

    public static int Read(WirelessNode node, CommandReader request, ByteWriter response)
    {
        if (request.Byte(0) != ListCode)
        {
            return HartCode.InvalidSelection;
        }

        int total = Count(node), first = request.UInt16(2), count = request.Byte(1) > 0 ? request.Byte(1) : 1;
        int fitting = (node.Commands.ResponseRoom - HeaderLength) / IdLength;
        first = first < total ? first : total > 0 ? total - 1 : 0;
        count = count < total - first ? count : total - first;
        count = count < fitting ? count : fitting;
        response.Byte(ListCode).Byte(count).UInt16(first).UInt16(total)
            .Copy(node.Settings.Values, OffsetOf(first), count * IdLength);
        return first == request.UInt16(2) && count == request.Byte(1) ? HartCode.Success : HartCode.SetToNearestValue;
    }

    public static int Add(WirelessNode node, CommandReader request, ByteWriter response)
    {
        long id = request.Integer(1, IdLength);
        int count = Count(node);
        int code = request.Byte(0) != ListCode || id == 0 ? HartCode.InvalidSelection
            : id == (node.Settings.LongAddress & Nickname.UniqueIdMask) ? ListConflict
            : Find(node, id) >= 0 ? AlreadyListed
            : count == Capacity ? NoMoreEntries
            : HartCode.Success;
        if (code == HartCode.Success)
        {
            byte[] list = Bytes.Slice(node.Settings.Values, OffsetOf(0), Capacity * IdLength);
            Bytes.Write(list, count * IdLength, IdLength, id);
            code = Keep(node, list);
        }

        return Echo(node, request, response, code);
    }

    /// <summary>A unique id of 0 empties the list.</summary>
    public static int Delete(WirelessNode node, CommandReader request, ByteWriter response)
    {
        long id = request.Integer(1, IdLength);
        int index = Find(node, id);
        if (request.Byte(0) != ListCode || (id != 0 && index < 0))
        {
            return HartCode.InvalidSelection;
        }

        var list = new byte[Capacity * IdLength];
        if (id != 0)
        {
            byte[] old = node.Settings.Values;
            Array.Copy(old, OffsetOf(0), list, 0, index * IdLength);
            Array.Copy(old, OffsetOf(index + 1), list, index * IdLength, (Capacity - index - 1) * IdLength);
        }

        return Echo(node, request, response, Keep(node, list));
    }

    private static int OffsetOf(int index) => NodeSettings.OffsetOf(Setting.Blacklist) + (index * IdLength);

    private static int Count(WirelessNode node)
    {
        int count = 0;
        while (count < Capacity && Bytes.Read(node.Settings.Values, OffsetOf(count), IdLength) != 0)
        {
            count++;
        }

        return count;
    }

    private static int Keep(WirelessNode node, byte[] list) =>
        node.Store.Keep(Setting.Blacklist, list, 0) ? HartCode.Success : HartCode.DeviceSpecificError;

    private static int Echo(WirelessNode node, CommandReader request, ByteWriter response, int code)
    {
        request.Echo(response, 1 + IdLength);
        response.UInt16(Capacity - Count(node));
        return code;
    }
}
