using WirelessHart.Device.Core;
using WirelessHart.Device.Values;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using static WirelessHart.Gateway.Host.Commands.Call;

namespace WirelessHart.Gateway.Host.Commands;

/// <summary>Statistics and the cache (SPEC-155 6.9.2, 6.9.4): commands 835, 836, 840, 846, 852-854 and 858.</summary>
internal sealed class StatisticsCommands(GatewayCalendar calendar, SubDevices devices, NetworkStatistics statistics)
{
    private const float LeastStalePercent = 1;
    private const float MostStalePercent = 10_000;

    // Common Table 78.
    private const int StaleDataAlarm = 0x10;

    // Command 779. Early devices end it before these fields.
    private const int QueueMaximumAt = 9;
    private const int QueueMeanAt = 10;
    private const int LatencyAt = 14;
    private const int VarianceAt = 18;

    public int ReadBurstList(Call call)
    {
        if (devices.ByUniqueId(call.UniqueIdAt(0)) is not { } device)
        {
            return HartCode.InvalidSelection;
        }

        List<IGrouping<int, BurstStream>> commands = [.. device.Cache.Streams.GroupBy(stream => stream.Number)];
        call.Response.Integer(device.UniqueId, 5).Byte(commands.Count);
        commands.ForEach(
            streams => call.Response.UInt16(streams.Key).Integer(streams.Sum(stream => (long)stream.Packets), 4));
        return HartCode.Success;
    }

    public int FlushCache(Call call)
    {
        devices.ByUniqueId(call.UniqueIdAt(0))?.Cache.Clear();
        return call.Echo(5);
    }

    public int ReadDevice(Call call)
    {
        if (devices.ByUniqueId(call.UniqueIdAt(0))
            is not { Record: var record, Statistics: var measured } device)
        {
            return HartCode.InvalidSelection;
        }

        byte[] report = record.HealthReport;
        long Reported(int at, int size) => at + size <= report.Length ? Bytes.Read(report, at, size) : 0;

        // The variance is in square seconds, written as a time.
        long deviation = (long)Math.Sqrt(Reported(VarianceAt, 4) * Time.ToHart(Time.Second));

        // Common Table 77.
        int connection = record.State switch
        {
            DeviceState.Operational => 1,
            DeviceState.Lost => 2,
            DeviceState.Joining => 3,
            _ => 4,
        };
        ByteWriter response = call.Response.Integer(device.UniqueId, 5)
            .UInt16(Math.Min(1, TopologyCommands.GraphOf(record).Count)).UInt16(record.Installed.Superframes.Count)
            .UInt16(record.Installed.Links).Byte(TopologyCommands.NeighborsOf(record).Count)
            .Integer(Time.ToHart(measured.Latency.Mean), 4).UInt16(record.Joins);
        DeviceClock.Write(response, calendar.At(record.JoinedAt));
        Array.ForEach(measured.Health.Totals[..^1], total => response.Integer(total, 4));
        return Done(response.Integer(measured.Lost, 4).Integer(Time.ToHart(measured.Latency.Deviation), 4)
            .Integer(Reported(LatencyAt, 4), 4).Integer(deviation, 4)
            .Real(NetworkStatistics.Availability([device])).Real(measured.DownstreamAvailability)
            .Integer(Reported(QueueMaximumAt, 1), 2).Integer(Reported(QueueMeanAt, 4), 4)
            .Byte(connection | (device.Cache.HasAlarm ? StaleDataAlarm : 0)).Integer(measured.Health.Totals[^1], 1));
    }

    public int ReadNetwork(Call call)
    {
        return Done(call.Response.Real(statistics.Throughput).Real(statistics.Utilization)
            .Real(NetworkStatistics.Availability(devices.All)).Integer(Time.ToHart(statistics.Latency.Mean), 4)
            .Integer(Time.ToHart(statistics.Latency.Deviation), 4).Real(statistics.PacketErrorRate)
            .Integer(statistics.Dropped, 4).Integer(statistics.UnsuccessfulJoins, 4));
    }

    public int ResetAvailability(Call call)
    {
        long id = call.UniqueIdAt(0);
        foreach (SubDevice device in devices.All.Where(device => id == 0 || device.UniqueId == id))
        {
            device.Cache.Settle();
            device.Statistics.ResetAvailability();
        }

        return call.Echo(5);
    }

    public static int ReadStaleSetpoints(Call call) =>
        Done(call.Response.Real(call.State.StaleTimerPercent).Byte(call.State.StaleCountSetpoint));

    public static int WriteStaleTimer(Call call) =>
        Fields.CheckRange(call.Request.Real(0), LeastStalePercent, MostStalePercent)
            is not HartCode.Success and var code
            ? code
            : Done(call.Response.Real(call.State.StaleTimerPercent = call.Request.Real(0)));

    public static int WriteStaleCount(Call call) =>
        Done(call.Response.Byte(call.State.StaleCountSetpoint = call.Request.Byte(0)));
}
