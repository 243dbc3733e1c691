using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Monitoring;

/// <summary>
/// A mote, an access point, an address that was refused, or a listed mote that was never heard and so has no address.
/// </summary>
internal sealed record DeviceRow(string? Address, string Name, string State, DeliverySummary Delivery)
{
    public int? Nickname { get; init; }

    public bool IsAccessPoint { get; init; }

    /// <summary>How many steps of its join it has reached.</summary>
    public int Steps { get; init; }

    public int? Hops { get; init; }

    public double? LastHeard { get; init; }

    public Variable? Reading { get; init; }

    public TrafficSummary Traffic { get; init; } = new(0, 0, null, null);

    public Finding[] Findings { get; init; } = [];

    public UpdateRate Rate { get; init; } = new(null, null, false);

    public int? Neighbors { get; init; }

    /// <summary>The level in dBm of the path to its strongest parent among those that are fewer hops deep.</summary>
    public int? Rssi { get; init; }

    public double? BatteryYears { get; init; }

    public bool IsOnMains { get; init; }

    public double[]? Position { get; init; }

    public static DeviceRow Of(NetworkWatch watch, long address)
    {
        DeviceRecord? device = watch.Gateway.Directory.ByAddress(address);
        MoteHistory history = watch.HistoryOf(address);
        ListedDevice? listed = watch.ListingOf(address);
        long now = watch.Gateway.Now;
        bool refused = Diagnosis.IsRefused(device, history);
        long? heard = refused ? history.Refusal?.At : device is { IsAccessPoint: false } ? device.LastHeard : null;
        TrafficSummary traffic = history.Traffic.Summarize();
        UpdateRate rate = device == null ? new(null, null, false) : UpdateRate.Of(device);
        return new DeviceRow(
            Names.Address(address),
            device == null ? listed?.Name ?? Names.Of(address, history.Refusal?.LongTag ?? [])
                : watch.Roster.NameOf(device),
            refused ? "Refused" : device is { IsSuspect: true } ? "Silent" : $"{device?.State}",
            history.Delivery.Summarize(now, listed?.Period, traffic.Missing))
        {
            Nickname = device?.Nickname,
            IsAccessPoint = device?.IsAccessPoint ?? false,
            Steps = refused ? 1 : history.Steps.Count,
            Hops = device is { Hops: > 0 } ? device.Hops : null,
            LastHeard = Seconds(heard),
            Reading = Diagnosis.Variables(device, history, now).FirstOrDefault(),
            Traffic = traffic,
            Findings = Diagnosis.Of(device, history, watch.Roster, now),
            Rate = rate with { Asked = rate.Asked ?? Seconds(listed?.Period) },
            Rssi = device?.Parents.Where(parent => parent.Hops < device.Hops)
                .Max(parent => device.PathTo(parent)?.Level) is { } level ? (int)Math.Round(level) : null,
            BatteryYears = listed is { IsOnMains: true } ? null
                : listed?.EstimateBatteryYears?.Invoke() ?? history.BatteryYears,
            IsOnMains = listed?.IsOnMains ?? false,
            Position = listed?.Position,
        };
    }

    public static DeviceRow Missing(ListedDevice listed, NetworkGateway gateway) =>
        new(null, listed.Name, "Missing", new Delivery().Summarize(gateway.Now, listed.Period))
        {
            Findings = [Diagnosis.NeverHeard(gateway.Options.NetworkId)],
            Rate = new(Seconds(listed.Period), null, false),
            IsOnMains = listed.IsOnMains,
            Position = listed.Position,
        };

    public DeviceFacts ToFacts()
    {
        bool isIn = State == nameof(DeviceState.Operational) && !(IsAccessPoint && Findings.Length > 0);
        string why = Findings is [var worst, ..] ? $"{worst.Title}. {worst.Advice}" : State;
        return new(Name, IsAccessPoint, isIn ? null : why) { Rate = Rate, BatteryYears = BatteryYears };
    }

    private static double? Seconds(long? time) => time == null ? null : Time.ToSeconds(time.Value);
}
