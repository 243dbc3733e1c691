using WirelessHart.Device.Values;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using static WirelessHart.Gateway.Host.Commands.Call;

namespace WirelessHart.Gateway.Host.Commands;

/// <summary>The gateway's own event notifications: commands 115-119 (SPEC-151 7.83 to 7.87).</summary>
internal sealed class EventCommands(HostClients clients, GatewayEvents events)
{
    private const int Adjusted = 8;
    private const int NotAllCleared = 8;
    private const int InvalidNumber = 9;

    // Common Table 35 names data links. As for burst messages, each code but 0 means the one toward the hosts.
    private const int LastControlCode = 4;

    public int ReadSummary(Call call)
    {
        int number = call.Request.Byte(0);
        (EventSettings settings, EventWatch watch) = (events.SettingsOf(number), events.WatchOf(number));
        return !events.IsOwn(number) ? HartCode.InvalidSelection
            : Done(call.Response.Byte(number).Byte(HostPublisher.Capacity)
                .Byte((watch.PendingKinds << 4) | settings.Control).Integer(watch.FirstPendingAt, 4)
                .Int32(settings.Retry).Int32(settings.LongestPeriod).Int32(settings.Debounce).Copy(settings.Mask)
                .Copy(new byte[EventSettings.LongestMask - settings.Mask.Length]));
    }

    public int WriteMask(Call call)
    {
        byte[] mask = call.BytesAt(1, Math.Min(call.Request.Length - 1, EventSettings.LongestMask));
        call.Response.Byte(call.Request.Byte(0)).Copy(mask).Copy(new byte[EventSettings.LongestMask - mask.Length]);
        return Change(call, settings => settings.Mask = mask) ? HartCode.Success : HartCode.InvalidSelection;
    }

    public int WriteTiming(Call call)
    {
        var periods = new byte[8];
        bool exact = Periods.StorePair(call.Request.Buffer, call.Request.Offset + 1, periods, 0);
        long asked = call.Request.Integer(9, 4);
        int debounce = asked == 0 ? 0 : (int)Math.Clamp(asked, GatewayEvents.ShortestDebounce, Periods.Longest);
        call.Response.Byte(call.Request.Byte(0)).Copy(periods).Int32(debounce);
        return !Change(call, settings => (settings.Retry, settings.LongestPeriod, settings.Debounce) =
            (Bytes.ReadInt32(periods, 0), Bytes.ReadInt32(periods, 4), debounce)) ? InvalidNumber
            : exact && debounce == asked ? HartCode.Success
            : Adjusted;
    }

    public int Control(Call call) =>
        call.Request.Byte(1) <= LastControlCode && Change(call, settings => settings.Control = call.Request.Byte(1))
            ? call.Echo(2)
            : HartCode.InvalidSelection;

    // With only the number this reads, which any client may do (SPEC-151 6.10.3).
    public int Acknowledge(Call call)
    {
        (int number, bool reads) = (call.Request.Byte(0), call.Request.Length == 1);
        byte[] shown = events.Show(number);
        int code = !events.IsOwn(number) ? HartCode.InvalidSelection
            : reads ? HartCode.Success
            : call.Request.Length < shown.Length ? HartCode.TooFewDataBytes
            : (clients.EventManager ?? call.Client) != call.Client ? HartCode.AccessRestricted
            : HartCode.Success;
        if (code == HartCode.Success && !reads)
        {
            events.Acknowledge(number, call.BytesAt(1, shown.Length - 1));
        }

        call.Show(shown);
        return code == HartCode.Success && events.WatchOf(number).IsPending ? NotAllCleared : code;
    }

    private bool Change(Call call, Action<EventSettings> change)
    {
        int number = call.Request.Byte(0);
        if (events.IsOwn(number))
        {
            change((call.State.Events ??= [])[number] = events.SettingsOf(number));
        }

        return events.IsOwn(number);
    }
}
