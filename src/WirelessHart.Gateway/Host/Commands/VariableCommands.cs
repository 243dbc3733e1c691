using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using static WirelessHart.Gateway.Host.Commands.Call;

namespace WirelessHart.Gateway.Host.Commands;

/// <summary>The gateway's own variables, which tell how the network fares: commands 1-3, 8, 9, 14 and 15.</summary>
internal sealed class VariableCommands(
    Scheduler clock, GatewayCalendar calendar, SubDevices devices, GatewayStatus status, NetworkStatistics statistics)
{
    public const int Count = 4;

    // Common Tables 2 and 21.
    private const int Hertz = 38;
    private const int Milliamperes = 39;
    private const int Seconds = 51;
    private const int Percent = 57;
    private const int TimeClass = 70;
    private const int FrequencyClass = 80;

    private static readonly Variable Unused = new(0, VariableCode.NotUsed, () => float.NaN);

    // Operational motes, availability, mean latency and throughput.
    private readonly Variable[] _variables =
    [
        new(0, VariableCode.None, () => devices.Live.Count),
        new(0, Percent, () => NetworkStatistics.Availability(devices.All)),
        new(TimeClass, Seconds, () =>
            statistics.Latency.Count == 0 ? float.NaN : (float)statistics.Latency.Mean / Time.Second),
        new(FrequencyClass, Hertz, () => statistics.Throughput),
    ];

    public int ReadPrimary(Call call) => Done(Write(call, _variables[0]));

    public int ReadCurrentAndPercent(Call call) =>
        Done(call.Response.Real(float.NaN).Real(PercentOfRange()));

    public int ReadDynamic(Call call)
    {
        call.Response.Real(float.NaN);
        Array.ForEach(_variables, variable => Write(call, variable));
        return HartCode.Success;
    }

    public int ReadClassifications(Call call) =>
        call.Show([.. _variables.Select(variable => (byte)variable.Class)]);

    public int ReadWithStatus(Call call)
    {
        byte[] codes = call.BytesAt(0, Math.Min(call.Request.Length, ProcessCommands.MostSlots));
        if (codes.Any(code => code > VariableCode.NotUsed))
        {
            return HartCode.InvalidSelection;
        }

        call.Response.Byte(status.Extended);
        foreach (int code in codes)
        {
            Variable variable = code switch
            {
                >= VariableCode.Primary and <= VariableCode.Quaternary => _variables[code - VariableCode.Primary],
                VariableCode.PercentOfRange => new(0, Percent, PercentOfRange),
                VariableCode.LoopCurrent => Unused with { Units = Milliamperes },
                _ => _variables.ElementAtOrDefault(code) ?? Unused,
            };
            float value = variable.Read();
            call.Response.Byte(code).Byte(variable.Class).Byte(variable.Units).Real(value)
                .Byte(float.IsNaN(value) ? VariableStatus.NotUsed : VariableStatus.Good);
        }

        return Done(call.Response.Integer(DeviceClock.TimeOfDay(calendar.At(clock.Now)), 4));
    }

    public static int ReadTransducer(Call call) =>
        Done(call.Response.Integer(0, 3).Byte(VariableCode.None).Real(DeviceDirectory.Capacity).Real(0).Real(1));

    // No alarm level, a linear range with no damping, no write protection, and no analog channel.
    public static int ReadInformation(Call call) => Done(call.Response.Byte(VariableCode.NotUsed).Byte(0)
        .Byte(VariableCode.None).Real(DeviceDirectory.Capacity).Real(0).Real(0).Byte(VariableCode.None)
        .Byte(VariableCode.NotUsed).Byte(0));

    private float PercentOfRange() => 100f * devices.Live.Count / DeviceDirectory.Capacity;

    private static ByteWriter Write(Call call, Variable variable) =>
        call.Response.Byte(variable.Units).Real(variable.Read());

    private sealed record Variable(int Class, int Units, Func<float> Read);
}
