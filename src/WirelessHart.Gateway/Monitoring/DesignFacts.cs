using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Monitoring;

/// <summary>What the design rules need to know of a device.</summary>
/// <param name="Name">Its tag.</param>
/// <param name="IsAccessPoint">Whether it is wired to the gateway.</param>
/// <param name="Absence">Why it is not in the network and what to do about that, or null if it is in.</param>
internal sealed record DeviceFacts(string Name, bool IsAccessPoint, string? Absence)
{
    public UpdateRate? Rate { get; init; }

    public double? BatteryYears { get; init; }
}

/// <summary>A radio path between two devices, by their places in a list, and the share of attempts it passes.</summary>
internal readonly record struct PathFacts(int First, int Second, double Stability);

/// <summary>The seconds between publications that a device asked for and was granted. Null stands for none.</summary>
internal sealed record UpdateRate(double? Asked, double? Granted, bool IsSlowed)
{
    public static UpdateRate Of(DeviceRecord device)
    {
        Grant[] grants = [.. device.Timetables.Values.Where(grant => grant.IsPeriodic)];
        double? Together(Func<Grant, long> period) =>
            grants.Length == 0 ? null : Math.Round(1 / grants.Sum(grant => 1 / Time.ToSeconds(period(grant))), 3);

        return new(Together(grant => grant.Asked), Together(grant => grant.Period), device.Shortfalls.Count > 0);
    }
}

/// <summary>A broken design rule, with the devices that break it. The text gives the cause and the mend.</summary>
internal sealed record DesignFinding(string Rule, string[] Devices, string Text)
{
    public const string NotJoined = "not-joined";
    public const string PinchPoint = "pinch-point";
    public const string WeakSolePath = "weak-sole-path";
    public const string Slowed = "slowed";
    public const string ShortBattery = "short-battery";
    public const string FewNeighbors = "few-neighbours";
    public const string GatewayNeighbors = "gateway-neighbours";

    private static readonly (string Rule, string Title)[] Titles =
    [
        (NotJoined, "Not joined"),
        (Slowed, "Slowed"),
        (WeakSolePath, "Weak sole path"),
        (PinchPoint, "Pinch point"),
        (ShortBattery, "Short battery life"),
        (FewNeighbors, "Fewer than three neighbours"),
        (GatewayNeighbors, "Too few devices in reach of the gateway"),
    ];

    public string Title => Titles[RankOf(Rule)].Title;

    /// <summary>An error costs readings now, and a warning may do so later.</summary>
    public Severity Severity => Rule is NotJoined or Slowed ? Severity.Error : Severity.Warning;

    /// <summary>The gravest rule has the lowest rank.</summary>
    public static int RankOf(string rule) => Array.FindIndex(Titles, known => known.Rule == rule);
}
