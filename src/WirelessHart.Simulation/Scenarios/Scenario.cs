using WirelessHart.Protocol;
using WirelessHart.Simulation.Sites;

namespace WirelessHart.Simulation.Scenarios;

/// <summary>All that decides a run. Times are in microseconds.</summary>
internal sealed record Scenario
{
    public const int DefaultNetworkId = Stack.Settings.NodeSettings.DefaultNetworkId;

    /// <summary>The bench's join key, which is no secret: ASCII <c>WHART BENCH KEY!</c>.</summary>
    public static byte[] BenchKey => "WHART BENCH KEY!"u8.ToArray();

    public int Seed { get; init; } = 1;

    public int NetworkId { get; init; } = DefaultNetworkId;

    public byte[] JoinKey { get; init; } = BenchKey;

    public long Duration { get; init; } = 1200 * Time.Second;

    /// <summary>How often a sensor publishes, unless its mote has a period of its own.</summary>
    public long Period { get; init; } = 8 * Time.Second;

    /// <summary>The capacity of each mote's cell. By default it is a lithium thionyl chloride D cell.</summary>
    public double BatteryAmpereHours { get; init; } = 19;

    /// <summary>The size of the generated plant, which is used if no devices are listed.</summary>
    public int Motes { get; init; } = 10;

    public int AccessPoints { get; init; } = 1;

    public IReadOnlyList<DevicePlan> Devices { get; init; } = [];

    public IReadOnlyList<LinkPlan> Links { get; init; } = [];

    /// <summary>Measured paths, between the devices that have its nodes' names.</summary>
    public Site? Site { get; init; }

    public IReadOnlyList<Fault> Faults { get; init; } = [];

    /// <summary>The listed devices, or else those of the generated plant, which have no position yet.</summary>
    public IReadOnlyList<DevicePlan> AllDevices() => Devices.Count > 0 ? Devices :
    [
        .. Enumerable.Range(1, AccessPoints).Select(number => new DevicePlan($"ap-{number}", IsAccessPoint: true)),
        .. Enumerable.Range(1, Motes).Select(number => new DevicePlan($"mote-{number}", IsAccessPoint: false)),
    ];

    public static long Microseconds(double seconds) => (long)Math.Round(seconds * Time.Second);
}

/// <summary>A place in the plant, in metres.</summary>
internal readonly record struct Position(double X, double Y)
{
    public double DistanceTo(Position other) =>
        Math.Sqrt(((X - other.X) * (X - other.X)) + ((Y - other.Y) * (Y - other.Y)));
}

internal sealed record DevicePlan(
    string Name, bool IsAccessPoint, Position? Position = null, long? Period = null, bool IsStandalone = false)
{
    /// <summary>How many wired instruments it has, if it is an adapter.</summary>
    public int? Wired { get; init; }
}

/// <summary>A path given by hand: the share of its frames that arrive, and their level in dBm at full power.</summary>
internal sealed record LinkPlan(string First, string Second, double Quality = 1, double Level = LinkPlan.DefaultLevel)
{
    public const double DefaultLevel = -60;

    /// <summary>From the second device to the first.</summary>
    public double QualityBack { get; init; } = Quality;

    public double LevelBack { get; init; } = Level;
}
