using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using static WirelessHart.Gateway.Host.Commands.Call;

namespace WirelessHart.Gateway.Host.Commands;

/// <summary>The time of day, which is the network's: commands 89, 90, 793 and 794.</summary>
internal sealed class ClockCommands(
    GatewayOptions options, Scheduler clock, DeviceDirectory directory, WakeQueue wakeQueue, GatewayCalendar calendar,
    GatewayStatus status)
{
    // Common Table 38: code 0 only asks when the request arrived.
    public int Set(Call call)
    {
        int mode = call.Request.Byte(0);
        int code = mode == 0 ? HartCode.Success
            : mode > 1 ? HartCode.InvalidSelection
            : status.IsLockedOut(call.Client) ? HartCode.AccessRestricted
            : Move(call, 1, clock.Now);
        if (mode == 0)
        {
            DeviceClock.Write(call.Response.Byte(mode), calendar.At(clock.Now));
        }

        return code;
    }

    public int Read(Call call)
    {
        DeviceClock.Write(call.Response, calendar.At(clock.Now));
        return Done(DeviceClock.Write(call.Response, calendar.SetAt ?? calendar.At(0)).Byte(0));
    }

    public int WriteMapping(Call call) => Move(call, 0, 0);

    public int ReadMapping(Call call) => Done(DeviceClock.Write(call.Response, calendar.At(0)));

    // Makes the date and time in the request stand for a moment on the gateway's clock, and tells every device.
    private int Move(Call call, int at, long moment)
    {
        byte[] time = call.BytesAt(at, 7);
        if (Bytes.Read(time, 3, 4) >= DeviceClock.TicksPerDay)
        {
            return HartCode.TooLarge;
        }

        if (!DeviceClock.IsDate(time, 0) || DeviceClock.Read(time, 0) < moment)
        {
            return CommandCode.InvalidDate;
        }

        call.Then(() =>
        {
            long step = DeviceClock.Read(time, 0) - calendar.At(moment);
            options.StartTime += TimeSpan.FromMicroseconds(step);
            calendar.SetAt = calendar.At(clock.Now);
            foreach (DeviceRecord device in directory.Motes)
            {
                device.Installed.TimeOfDay = false;
                wakeQueue.Wake(device);
            }
        });
        return call.Echo(at + time.Length);
    }
}
