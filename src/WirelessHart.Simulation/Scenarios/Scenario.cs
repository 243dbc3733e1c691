using WirelessHart.Gateway.Monitoring;
using WirelessHart.Protocol;
using WirelessHart.Simulation.Medium;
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

    public Obstruction Obstruction { get; init; } = Obstruction.Usual;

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

    /// <summary>How often a device publishes, or null if it does not.</summary>
    public long? PeriodOf(DevicePlan device) =>
        device.IsAccessPoint || device.IsRepeater ? null : device.Period ?? Period;

    /// <summary>A listed device that can hear nobody, since it has neither a position nor a link.</summary>
    public DevicePlan? FirstUnplaced()
    {
        HashSet<string> linked = [.. Links.SelectMany(link => new[] { link.First, link.Second })];
        return Devices.FirstOrDefault(
            device => Devices.Count > 1 && device.Position == null && !linked.Contains(device.Name));
    }

    public static long Microseconds(double seconds) => (long)Math.Round(seconds * Time.Second);
}

/// <summary>A place in the plant, in metres. Z is the height.</summary>
internal readonly record struct Position(double X, double Y, double Z = 0)
{
    public double DistanceTo(Position other) =>
        Math.Sqrt(((X - other.X) * (X - other.X)) + ((Y - other.Y) * (Y - other.Y)) + ((Z - other.Z) * (Z - other.Z)));
}

internal sealed record DevicePlan(
    string Name, bool IsAccessPoint, Position? Position = null, long? Period = null, bool IsStandalone = false)
{
    /// <summary>The gain in dBi of the antenna that the path loss takes for granted.</summary>
    public const double UsualGain = 2;

    /// <summary>How many wired instruments it has, if it is an adapter.</summary>
    public int? Wired { get; init; }

    /// <summary>A repeater is a mote that publishes nothing.</summary>
    public bool IsRepeater { get; init; }

    public bool IsOnMains { get; init; }

    public double AntennaGain { get; init; } = UsualGain;

    public double ExtraGain => AntennaGain - UsualGain;

    /// <summary>As a device list writes it.</summary>
    public string Kind => IsAccessPoint ? "gateway" : IsRepeater ? "repeater" : "mote";

    /// <summary>The device as a gateway's page should expect it.</summary>
    public ListedDevice ToListed() => new(Name, IsAccessPoint)
    {
        Period = Period,
        Position = Position is { } place ? [place.X, place.Y] : null,
        IsOnMains = IsOnMains,
    };

    /// <summary>A name is the device's long tag.</summary>
    public static bool IsName(string name) => name.Length is > 0 and <= Limits.NameLength
        && !name.Any(letter => letter > byte.MaxValue || char.IsControl(letter));
}

/// <summary>A path given by hand: the share of its frames that arrive, and their level in dBm at full power.</summary>
internal sealed record LinkPlan(string First, string Second, double Quality = 1, double Level = LinkPlan.DefaultLevel)
{
    public const double DefaultLevel = -60;

    /// <summary>From the second device to the first.</summary>
    public double QualityBack { get; init; } = Quality;

    public double LevelBack { get; init; } = Level;
}
