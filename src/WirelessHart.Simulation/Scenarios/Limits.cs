using WirelessHart.Simulation.Sites;

namespace WirelessHart.Simulation.Scenarios;

/// <summary>What the bench accepts. docs/bench.md lists the same.</summary>
internal static class Limits
{
    public const int Motes = 2000;
    public const int Wired = 8;
    public const int AccessPoints = 32;
    public const double ShortestPeriod = 0.25;
    public const double LongestPeriod = 3600;
    public const double Seconds = 366 * 86_400;
    public const int ScenarioBytes = 1 << 20;
    public const int TableBytes = 4 << 20;
    public const int TableRows = 50_000;
    public const int Seeds = 1000;
    public const double LeastGain = -20;
    public const double MostGain = 30;

    /// <summary>This holds any survey grid, even one that writes its zone in front of the easting.</summary>
    public const double Metres = 100_000_000;

    /// <summary>The one id above this means any network.</summary>
    public const int NetworkId = 0xFFFE;

    /// <summary>A device's name is its long tag.</summary>
    public const int NameLength = 32;

    /// <summary>Of a site's nodes, at least one is an access point.</summary>
    public static SiteLimits Site { get; } = new(Bytes: 256 << 20, LineLength: 1 << 16, Nodes: Motes + 1, NameLength);
}
