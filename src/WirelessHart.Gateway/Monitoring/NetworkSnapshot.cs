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
    DeliverySummary Delivery,
    DesignFinding[] Findings,
    DeviceRow[] Devices,
    WiredRow[] Wired,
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
        DeviceRow[] rows =
        [
            .. addresses.Select(address => DeviceRow.Of(watch, address)),
            .. watch.Roster.Motes.Except(addresses.Select(watch.ListingOf))
                .Select(listed => DeviceRow.Missing(listed!, gateway)),
        ];
        var rules = new DesignRules([.. rows.Select(row => row.ToFacts())], PathsAmong(devices));
        return new NetworkSnapshot(
            gateway.Options.NetworkId,
            Time.ToSeconds(gateway.Now),
            gateway.Asn,
            watch.Traffic.Summarize(),
            new DeliverySummary(rows.Sum(row => row.Delivery.Received), rows.Sum(row => row.Delivery.Expected)),
            rules.Findings,
            [.. rows.Select((row, index) => row with { Neighbors = rules.Neighbors[index] })],
            [.. devices.SelectMany(device => WiredRow.Behind(device, watch))],
            [.. devices.SelectMany(device => device.Uplinks).Where(edge => !edge.IsRetired).Select(LinkRow.Of)],
            ScheduleGrid.Of(gateway),
            watch.Trend.Until(gateway.Now),
            [.. watch.Log],
            selected is { } one && addresses.Contains(one) ? DeviceDetail.Of(watch, one) : null);
    }

    private static IEnumerable<PathFacts> PathsAmong(IReadOnlyList<DeviceRecord> devices)
    {
        Dictionary<DeviceRecord, int> places = devices.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        return devices.SelectMany(device => device.Paths.Select(
            path => new PathFacts(places[device], places[path.Other(device)], path.Quality)))
            .Where(path => path.First < path.Second);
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
