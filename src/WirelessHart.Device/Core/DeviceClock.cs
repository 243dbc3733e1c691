using System;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Device.Core;

/// <summary>The real-time clock, in microseconds since 1900 began; commands 89 and 90.</summary>
internal sealed class DeviceClock : DeviceFeature
{
    public const long Day = 86400 * Time.Second;
    public const long TicksPerDay = 86400L * 1000 * Time.HartTicksPerMillisecond;

    /// <summary>Where the network's UTC starts: 1970.</summary>
    public const long UnixEpoch = 25567 * Day;

    private const int NeverSet = 0x02;

    // A smaller step of the network's time is drift, and does not count as setting the clock.
    private const long LeastStep = Time.Second;

    private long _offset;
    private long _networkOffset;
    private long _setAt;
    private bool _isSet;
    private bool _setByMaster;

    public long Now => Device.Now + _offset;

    public bool IsSet => _isSet;

    internal override ushort[] Commands =>
    [
        89, 10, 8, Acts,
        90, 0, 15, Reads,
    ];

    private static DateTime Origin => new(1900, 1, 1);

    public static long TimeOfDay(long time) => Periods.ToTicks(time % Day);

    public static bool IsDate(byte[] buffer, int at) =>
        buffer[at + 1] is >= 1 and <= 12 && buffer[at] >= 1
            && buffer[at] <= DateTime.DaysInMonth(1900 + buffer[at + 2], buffer[at + 1]);

    /// <summary>Reads a date, which must be one, and a time of day.</summary>
    public static long Read(byte[] buffer, int at) =>
        ((new DateTime(1900 + buffer[at + 2], buffer[at + 1], buffer[at]).Ticks - Origin.Ticks) / 10)
        + Periods.ToMicroseconds(Bytes.Read(buffer, at + 3, 4));

    /// <summary>Appends a date and a time of day.</summary>
    public static ByteWriter Write(ByteWriter response, long time)
    {
        var date = new DateTime(Origin.Ticks + (time * 10));
        return response.Byte(date.Day).Byte(date.Month).Byte(date.Year - 1900).Integer(TimeOfDay(time), 4);
    }

    /// <summary>
    /// Takes the network's UTC, in microseconds since 1970. What command 89 set stands until the network's time jumps.
    /// </summary>
    public void Follow(long utc)
    {
        long offset = utc + UnixEpoch - Device.Now, step = offset - _networkOffset;
        if (utc + UnixEpoch < 0)
        {
            return;
        }

        _networkOffset = offset;
        if (!_isSet || step is >= LeastStep or <= -LeastStep)
        {
            Set(utc + UnixEpoch, byMaster: false);
        }
        else if (!_setByMaster)
        {
            _offset = offset;
            Device.Stirred |= Device.Actions != null && step != 0;
        }
    }

    internal override void Restart()
    {
        _offset = -Device.Now;
        _setAt = 0;
        _isSet = false;
    }

    internal override int Handle(CommandReader request, ByteWriter response)
    {
        if (request.Number == 90)
        {
            Write(Write(response, Now), _setAt).Byte(_isSet ? 0 : NeverSet);
            return HartCode.Success;
        }

        // Common Table 38: code 0 only asks when the request arrived, so nothing protects against it.
        int code = request.Byte(0) > 1 ? HartCode.InvalidSelection
            : request.Byte(0) == 1 ? SetByMaster(request)
            : HartCode.Success;
        Write(response.Byte(request.Byte(0)), Now);
        return code;
    }

    private int SetByMaster(CommandReader request)
    {
        int code = Device.Access.CheckWrite();
        code = code != HartCode.Success ? code
            : !IsDate(request.Buffer, request.Offset + 1) ? CommandCode.InvalidDate
            : request.Integer(4, 4) >= TicksPerDay ? HartCode.TooLarge
            : HartCode.Success;
        if (code == HartCode.Success)
        {
            Set(Read(request.Buffer, request.Offset + 1), byMaster: true);
        }

        return code;
    }

    private void Set(long time, bool byMaster)
    {
        _offset = time - Device.Now;
        _setAt = time;
        _isSet = Device.Stirred = true;
        _setByMaster = byMaster;
        Device.Actions?.OnClockSet();
    }
}
