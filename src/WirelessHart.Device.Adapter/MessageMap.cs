using WirelessHart.Device.Core;
using WirelessHart.Device.Publishing;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device.Adapter;

/// <summary>
/// Commands 101 and 102, and the way of each burst or event command to whoever its message is mapped to. The adapter's
/// own variables can be published in burst messages 0-2 and event 0, which are those of any field device.
/// </summary>
internal sealed class MessageMap(Roster roster, InstrumentBursts bursts, InstrumentEvents events) : DeviceFeature
{
    private const int IsEvent = 0x80;
    private const int Away = 0xFFFF;
    private const int InvalidIndex = 9;

    // It is the device's last feature, so by now the timetables' wanted periods are those of the own messages.
    internal override void Apply()
    {
        bursts.Review(configured: true);
        events.Review(configured: true);
    }

    internal override int Handle(CommandReader request, ByteWriter response) =>
        request.Number is 101 or 102 ? Map(request, response) : Route(request, response);

    private int Map(CommandReader request, ByteWriter response)
    {
        bool isEvent = (request.Byte(0) & IsEvent) != 0;
        MappedMessages messages = isEvent ? events : bursts;
        int number = request.Byte(0) & ~IsEvent;
        if (number >= messages.Count)
        {
            return HartCode.InvalidSelection;
        }

        long mapped = messages.Settings.Select(number).Address;
        if (request.Number == 101)
        {
            int place = roster.Find(mapped);
            response.Byte(request.Byte(0))
                .UInt16(mapped == MappedSettings.Adapter ? 0 : place == Roster.None ? Away : place + 1);
            return HartCode.Success;
        }

        int index = request.UInt16(1);
        if (index > roster.Count)
        {
            return InvalidIndex;
        }

        // A message that passes between the adapter and an instrument is off until a host enables it again.
        long address = index == 0 ? MappedSettings.Adapter : roster.Addresses[index - 1];
        if (address != mapped)
        {
            messages.Settings.Address = address;
            messages.Settings[0] = index == 0 ? (byte)0 : messages.Settings[0];
            messages.Restart(number);
            if (mapped == MappedSettings.Adapter && number < (isEvent ? 1 : Bursts.Count))
            {
                byte[] off = isEvent ? [0, 118, 2, 0, 0] : [0, 109, 2, 0, (byte)number];
                CommandReader own = new CommandReader().Start(off, 0, off.Length);
                own.MoveNext();
                Own(isEvent).Handle(own, new ByteWriter(2));
            }
        }

        return request.Echo(response, 3);
    }

    private int Route(CommandReader request, ByteWriter response)
    {
        // Masters before HART 7 end their requests before the message's number, and mean message 0.
        bool isEvent = request.Number >= 115;
        MappedMessages messages = isEvent ? events : bursts;
        int at = request.Number switch { 107 => ProcessCommands.MostSlots, 108 => 2, 109 => 1, _ => 0 };
        int number = request.Length > at ? request.Byte(at) : 0, start = response.Length;
        bool isOwn = number >= messages.Count || (number < (isEvent ? 1 : Bursts.Count)
            && messages.Settings.Select(number).Address == MappedSettings.Adapter);
        if (!isOwn)
        {
            return request.Length > at || request.Number == 105
                ? messages.Handle(number, request, response)
                : HartCode.TooFewDataBytes;
        }

        // The two commands that read tell how many messages there are.
        int code = Own(isEvent).Handle(request, response);
        if (code == HartCode.Success && request.Number is 105 or 115)
        {
            response.Buffer[start + (isEvent ? 1 : 11)] = (byte)messages.Count;
        }

        return code;
    }

    private DeviceFeature Own(bool isEvent)
    {
        int index = 0;
        while (isEvent ? Device.Features[index] is not EventNotification : Device.Features[index] is not Bursts)
        {
            index++;
        }

        return Device.Features[index];
    }
}
