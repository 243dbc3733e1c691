using static System.FormattableString;
using static WirelessHart.Captures.Printing.Field;

namespace WirelessHart.Captures.Printing;

/// <summary>The fields of the commands with which a host sets up an instrument or a gateway.</summary>
internal static class HostLayouts
{
    /// <summary>The bits of the device status, lowest first.</summary>
    public static readonly string[] DeviceStatus =
    [
        "primary variable out of limits", "other variable out of limits", "loop current saturated",
        "loop current fixed", "more status available", "cold start", "configuration changed", "malfunction",
    ];

    private static readonly string[] Dynamic = ["PV", "SV", "TV", "QV"];
    private static readonly Field Variable = Number("variable");
    private static readonly Field Message = Number("burst message");
    private static readonly Field Event = Number("event");
    private static readonly Field Units = UnitsCode("units");
    private static readonly Field Damping = Real("damping");
    private static readonly Field[] Range = [Units, Real("upper range"), Real("lower range")];
    private static readonly Field[] Limits =
        [Number("serial number", 3), Units, Real("upper limit"), Real("lower limit")];
    private static readonly Field[] Periods = [Duration("update rate"), Duration("longest update rate")];
    private static readonly Field[] Trigger = [Number("trigger"), Skip(1), Units, Real("level")];
    private static readonly Field[] Timing =
        [Duration("retry"), Duration("longest update rate"), Duration("de-bounce")];
    private static readonly Field[] Slots = [.. Repeat(8, Variable)];

    // The data of command 48.
    private static readonly Field[] AdditionalStatus =
    [
        Hex("own status", 6),
        Bits(
            "extended status", "maintenance required", "variable alert", "critical power failure", "failure",
            "out of specification", "function check"),
        Number("operating mode"), Hex("standardized status 0", 1), Hex("standardized status 1", 1),
        Hex("channels saturated", 1), Hex("standardized status 2", 1), Hex("standardized status 3", 1),
        Hex("channels fixed", 1),
    ];

    /// <summary>A write's response repeats its request, and a read's begins with it.</summary>
    public static Field[] Of(int number, bool isResponse) => (number, isResponse) switch
    {
        (6 or 7, _) => [Number("polling address"), Number("loop current mode")],
        (8, _) => [.. Dynamic.Select(Classification)],
        (12 or 17, _) => [Packed("message", 32)],
        (13 or 18, _) => [Packed("short tag", 8), Packed("descriptor", 16), Date("date")],
        (14, _) => [.. Limits, Real("minimum span")],
        (15, _) => [Number("alarm selection"), Number("transfer function"), .. Range, Damping, Number("write protect")],
        (16 or 19, _) => [Number("assembly number", 3)],
        (34, _) => [Damping],
        (35, _) => Range,
        (38, _) => [Number("changes", 2)],
        (44, _) => [Units],
        (48, _) => AdditionalStatus,
        (50 or 51, _) => [.. Dynamic.Select(name => Number(name))],
        (53, _) => [Variable, Units],
        (54, _) =>
            [Variable, .. Limits, Damping, Real("minimum span"), Classification("class"), Skip(1), Duration("sampled")],
        (55, _) => [Variable, Damping],
        (71 or 76, _) => [Number("lock")],
        (74, _) =>
        [
            Number("cards"), Number("channels"), Number("devices per channel"), Number("devices", 2),
            Number("delayed responses"), Number("master mode"), Number("retries"),
        ],
        (84, _) =>
        [
            Number("index", 2), Number("card"), Number("channel"), Hex("manufacturer", 2), Hex("device type", 2),
            Hex("device id", 3), Number("HART"), Latin1("tag"), Number("device revision"), Number("profile"),
        ],
        (90, _) => [Date("date"), Duration("time"), Date("set on"), Duration("set at"), Hex("flags", 1)],
        (101 or 102, _) => [Message, Number("sub-device", 2)],
        (103, _) => [Message, .. Periods],
        (104, _) => [Message, .. Trigger],
        (105, true) =>
            [Number("control"), Skip(1), .. Slots, Message, Number("of"), Number("command", 2), .. Periods, .. Trigger],
        (107, _) => [.. Slots, Message],
        (108, _) => [Number("command", 2), Message],
        (109, _) => [Number("control"), Message],
        (115, _) => [Event, Number("of"), Hex("pending and control", 1), Duration("time"), .. Timing],
        (117, _) => [Event, .. Timing],
        (118, _) => [Event, Number("control")],
        (119, _) => [Event, Duration("time"), Number("changes", 2), Bits("status", DeviceStatus), .. AdditionalStatus],
        (512 or 513, _) => [Latin1("country", 2), Number("SI units only")],
        (520 or 521, _) => [Latin1("process unit")],
        (532 or 533, _) => [Hex("id", 5), Hex("flags", 2)],
        (769, _) =>
        [
            Number("mode"), Hex("join status", 2), Number("neighbors"), Number("advertisements"), Number("attempts"),
            Duration("since attempt"), Duration("searched"),
        ],
        (775 or 776, _) => [Latin1("network tag")],
        (777, _) =>
        [
            Hex("power source", 1), Real("packets a second"), Duration("at peak"), Duration("recovery"),
            Level("good RSL"), Duration("keep-alive"), Number("neighbors", 2), Number("buffers", 2),
        ],
        (778, _) => [Number("battery days", 2)],
        (797 or 798, _) => [Level("power")],
        (814, true) =>
            [Number("list"), Number("entries"), Number("index", 2), Number("of", 2), .. Repeat(49, Hex("id", 5))],
        (815 or 816, _) => [Number("list"), Hex("id", 5), Number("free", 2)],
        (821 or 822, _) => [Number("access mode")],
        _ => [],
    };

    private static Field Level(string name) => new(name, 1, bytes => Invariant($"{(sbyte)bytes[0]} dBm"));
}
