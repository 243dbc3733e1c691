using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Gateway.Monitoring;

/// <summary>Describes the whole network at one moment. Times are seconds since the gateway started.</summary>
internal sealed record NetworkSnapshot(
    int NetworkId,
    double Now,
    long Asn,
    TrafficSummary Traffic,
    DeviceRow[] Devices,
    LinkRow[] Links,
    ScheduleGrid Schedule,
    TrendPoint[] Trend,
    LogEntry[] Log,
    DeviceDetail? Detail)
{
    /// <summary>Call on the gateway's thread.</summary>
    public static NetworkSnapshot Of(NetworkWatch watch, long? selected = null)
    {
        NetworkGateway gateway = watch.Gateway;
        IReadOnlyList<DeviceRecord> devices = gateway.Directory.All;
        long[] addresses = [.. devices.Select(device => device.LongAddress).Union(watch.Strangers)];
        return new NetworkSnapshot(
            gateway.Options.NetworkId,
            Time.ToSeconds(gateway.Now),
            gateway.Asn,
            watch.Traffic.Summarize(),
            [.. addresses.Select(address => DeviceRow.Of(watch, address))],
            [.. devices.SelectMany(device => device.Uplinks).Where(edge => !edge.IsRetired).Select(LinkRow.Of)],
            ScheduleGrid.Of(gateway),
            watch.Trend.Until(gateway.Now),
            [.. watch.Log],
            selected is { } one && addresses.Contains(one) ? DeviceDetail.Of(watch, one) : null);
    }
}

/// <summary>A mote, an access point, or an address that was refused. <c>Steps</c> counts those of its join.</summary>
internal sealed record DeviceRow(
    string Address,
    int? Nickname,
    string Name,
    bool IsAccessPoint,
    string State,
    int Steps,
    int? Hops,
    double? LastHeard,
    Variable? Reading,
    TrafficSummary Traffic,
    Finding[] Findings)
{
    public static DeviceRow Of(NetworkWatch watch, long address)
    {
        DeviceRecord? device = watch.Gateway.Directory.ByAddress(address);
        MoteHistory history = watch.HistoryOf(address);
        bool refused = Diagnosis.IsRefused(device, history);
        long? heard = refused ? history.Refusal?.At : device is { IsAccessPoint: false } ? device.LastHeard : null;
        return new DeviceRow(
            Names.Address(address),
            device?.Nickname,
            device == null ? Names.Of(address, history.Refusal?.LongTag ?? []) : Names.Of(device),
            device?.IsAccessPoint ?? false,
            refused ? "Refused" : device is { IsSuspect: true } ? "Silent" : $"{device?.State}",
            refused ? 1 : history.Steps.Count,
            device is { Hops: > 0 } ? device.Hops : null,
            heard is { } time ? Time.ToSeconds(time) : null,
            history.Variables is [var first, ..] ? first : null,
            history.Traffic.Summarize(),
            Diagnosis.Of(device, history, watch.Gateway.Now));
    }
}

/// <summary>A child and a parent by nickname, the share of attempts acknowledged, and of the child's traffic.</summary>
internal sealed record LinkRow(int Child, int Parent, double Quality, double Share, bool Works)
{
    public static LinkRow Of(Edge edge) => new(
        edge.Child.Nickname, edge.Parent.Nickname, Math.Round(edge.Path.Quality, 2), Math.Round(edge.Share, 2),
        edge.IsEstablished && !edge.HasFailed);
}

internal enum CellUse
{
    Upstream,
    Downstream,
    Join,
    Discovery,
}

/// <summary>A cell, which recurs every so many slots. A shared one lacks a sender or a receiver.</summary>
internal sealed record CellRow(int Slot, int Every, int Offset, CellUse Use, int? From, int? To);

/// <summary>One cycle of the longest superframe.</summary>
internal sealed record ScheduleGrid(int Slots, int Offsets, CellRow[] Cells)
{
    public static ScheduleGrid Of(NetworkGateway gateway) => new(
        CellTable.Cycle,
        Hopping.Count(gateway.Options.ChannelMap),
        [
            new CellRow(CellTable.DiscoverySlot, CellTable.Cycle, 0, CellUse.Discovery, null, null),
            .. gateway.Directory.All.SelectMany(device => device.Cells).Distinct()
                .Where(cell => !cell.IsRetired).Select(Row),
        ]);

    private static CellRow Row(Cell cell)
    {
        CellUse use = cell.Edge == null ? CellUse.Join
            : cell.Sender == cell.Edge.Child ? CellUse.Upstream
            : CellUse.Downstream;
        return new CellRow(
            cell.Slot, cell.Period, cell.ChannelOffset, use, cell.Sender?.Nickname, cell.Receiver?.Nickname);
    }
}
