using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Stack.Commands;

/// <summary>Commands 814 to 816, for the one device list that means something to a field device.</summary>
internal sealed class BlacklistCommands(NodeSettings settings, SettingsStore store)
{
    // Common Table 55.
    private const int ListCode = 2;

    private const int Capacity = Blacklist.Capacity;
    private const int IdLength = Blacklist.IdLength;
    private const int HeaderLength = 6;

    private const int ListConflict = 66;

    public int Read(CommandReader request, ByteWriter response, int room)
    {
        if (request.Byte(0) != ListCode)
        {
            return HartCode.InvalidSelection;
        }

        int total = Blacklist.Count(settings), first = request.UInt16(2);
        int count = request.Byte(1) > 0 ? request.Byte(1) : 1;
        int fitting = (room - HeaderLength) / IdLength;
        first = first < total ? first : total > 0 ? total - 1 : 0;
        count = count < total - first ? count : total - first;
        count = count < fitting ? count : fitting;
        response.Byte(ListCode).Byte(count).UInt16(first).UInt16(total)
            .Copy(settings.Values, Blacklist.OffsetOf(first), count * IdLength);
        return first == request.UInt16(2) && count == request.Byte(1) ? HartCode.Success : HartCode.SetToNearestValue;
    }

    public int Add(CommandReader request, ByteWriter response)
    {
        long id = request.Integer(1, IdLength);
        int count = Blacklist.Count(settings);
        int code = request.Byte(0) != ListCode || id == 0 ? HartCode.InvalidSelection
            : id == (settings.LongAddress & Nickname.UniqueIdMask) ? ListConflict
            : Blacklist.Find(settings, id) >= 0 ? WirelessCode.AlreadyListed
            : count == Capacity ? WirelessCode.NoMoreEntries
            : HartCode.Success;
        if (code == HartCode.Success)
        {
            byte[] list = Bytes.Slice(settings.Values, Blacklist.OffsetOf(0), Capacity * IdLength);
            Bytes.Write(list, count * IdLength, IdLength, id);
            code = Keep(list);
        }

        return Echo(request, response, code);
    }

    /// <summary>A unique id of 0 empties the list.</summary>
    public int Delete(CommandReader request, ByteWriter response)
    {
        long id = request.Integer(1, IdLength);
        int index = Blacklist.Find(settings, id);
        if (request.Byte(0) != ListCode || (id != 0 && index < 0))
        {
            return HartCode.InvalidSelection;
        }

        var list = new byte[Capacity * IdLength];
        if (id != 0)
        {
            byte[] old = settings.Values;
            Array.Copy(old, Blacklist.OffsetOf(0), list, 0, index * IdLength);
            Array.Copy(old, Blacklist.OffsetOf(index + 1), list, index * IdLength, (Capacity - index - 1) * IdLength);
        }

        return Echo(request, response, Keep(list));
    }

    private int Keep(byte[] list) =>
        store.Keep(Setting.Blacklist, list, 0) ? HartCode.Success : HartCode.DeviceSpecificError;

    private int Echo(CommandReader request, ByteWriter response, int code)
    {
        request.Echo(response, 1 + IdLength);
        response.UInt16(Capacity - Blacklist.Count(settings));
        return code;
    }
}
