using WirelessHart.Device.Core;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using static WirelessHart.Gateway.Host.Commands.Call;

namespace WirelessHart.Gateway.Host.Commands;

/// <summary>The time of day, which is the network's: commands 89, 90, 793 and 794.</summary>
internal static class ClockCommands
{
    private const int InvalidDate = 9;

    // Common Table 38: code 0 only asks when the request arrived.
    public static int Set(Call call)
    {
        int mode = call.Request.Byte(0);
        int code = mode == 0 ? HartCode.Success
            : mode > 1 ? HartCode.InvalidSelection
            : ControlCommands.IsLockedOut(call.Host, call.Client) ? HartCode.AccessRestricted
            : Move(call, 1, call.Gateway.Now);
        if (mode == 0)
        {
            DeviceClock.Write(call.Response.Byte(mode), call.Host.Calendar(call.Gateway.Now));
        }

        return code;
    }

    public static int Read(Call call)
    {
        DeviceClock.Write(call.Response, call.Host.Calendar(call.Gateway.Now));
        return Done(DeviceClock.Write(call.Response, call.Host.ClockSetAt ?? call.Host.Calendar(0)).Byte(0));
    }

    public static int WriteMapping(Call call) => Move(call, 0, 0);

    public static int ReadMapping(Call call) => Done(DeviceClock.Write(call.Response, call.Host.Calendar(0)));

    // Makes the date and time in the request stand for a moment on the gateway's clock, and tells every device.
    private static int Move(Call call, int at, long moment)
    {
        byte[] time = call.BytesAt(at, 7);
        if (Bytes.Read(time, 3, 4) >= DeviceClock.TicksPerDay)
        {
            return HartCode.TooLarge;
        }

        if (!DeviceClock.IsDate(time, 0) || DeviceClock.Read(time, 0) < moment)
        {
            return InvalidDate;
        }

        call.Then(() =>
        {
            long step = DeviceClock.Read(time, 0) - call.Host.Calendar(moment);
            call.Gateway.Options.StartTime += TimeSpan.FromMicroseconds(step);
            call.Host.ClockSetAt = call.Host.Calendar(call.Gateway.Now);
            foreach (DeviceRecord device in call.Gateway.Devices)
            {
                device.Installed.TimeOfDay = false;
                call.Gateway.Configurator.Wake(device);
            }
        });
        return call.Echo(at + time.Length);
    }
}
