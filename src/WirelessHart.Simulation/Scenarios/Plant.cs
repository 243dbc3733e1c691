using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Medium;

namespace WirelessHart.Simulation.Scenarios;

/// <summary>
/// Where a scenario's devices stand, and the paths between them. Devices are known by their place in the list.
/// </summary>
internal sealed class Plant
{
    /// <summary>The generated plant has one mote for each square of this side, in metres.</summary>
    public const double Spacing = 22;

    /// <summary>
    /// The share of frames that Wi-Fi and machinery spoil on any path between positions. A frame and its ACK then
    /// both arrive less than 85 times in 100, whichever links a manager picks.
    /// </summary>
    public const double Interference = 0.08;

    private readonly SeededRandom _random;
    private readonly Obstruction _obstruction;
    private readonly List<Position?> _positions = [];
    private readonly List<(int First, int Second, RadioPath Path)> _paths = [];

    public Plant(Scenario scenario, SeededRandom random)
    {
        (_random, _obstruction) = (random, scenario.Obstruction);
        Devices = scenario.AllDevices();
        if (scenario.Devices.Count == 0)
        {
            Generate(scenario.Motes, scenario.AccessPoints);
        }

        foreach (DevicePlan device in scenario.Devices)
        {
            Place(device.Position, device.Position is { } position ? DrawGains(position) : []);
        }

        var index = Devices.Index().ToDictionary(entry => entry.Item.Name, entry => entry.Index);
        _paths.AddRange(scenario.Links.Select(link => (index[link.First], index[link.Second], PathOf(link))));
    }

    public IReadOnlyList<DevicePlan> Devices { get; }

    public IReadOnlyList<Position?> Positions => _positions;

    /// <summary>Where a pair comes twice, the later path counts.</summary>
    public IReadOnlyList<(int First, int Second, RadioPath Path)> Paths => _paths;

    public static RadioPath PathOf(LinkPlan link) =>
        RadioPath.Flat(link.Level, 1 - link.Quality).WithBack(RadioPath.Flat(link.LevelBack, 1 - link.QualityBack));

    // Each access point stands in the middle of a yard with its share of the motes. Yards adjoin.
    private void Generate(int motes, int accessPoints)
    {
        const double LengthToWidth = 2;
        double width = Spacing * Math.Sqrt(Math.Max(1, (double)motes / accessPoints) / LengthToWidth);
        double length = LengthToWidth * width;
        int columns = (int)Math.Ceiling(Math.Sqrt(accessPoints / LengthToWidth));
        Position[] centres = Enumerable.Range(0, accessPoints)
            .Select(at => new Position(at % columns * length, at / columns * width)).ToArray();
        foreach (Position centre in centres)
        {
            Place(centre, DrawGains(centre));
        }

        IEnumerable<Position> spots = Enumerable.Range(0, motes).Select(mote => centres[mote % accessPoints])
            .Select(centre => new Position(
                centre.X + ((_random.NextDouble() - 0.5) * length), centre.Y + ((_random.NextDouble() - 0.5) * width)));
        foreach (Position spot in spots.OrderBy(spot => centres.Min(spot.DistanceTo)).ToList())
        {
            Install(spot, centres.MinBy(spot.DistanceTo));
        }
    }

    // As an installer would: working outwards, move a mote inwards until it has two usable neighbours among those in
    // place, or a usable path to an access point.
    private void Install(Position spot, Position accessPoint)
    {
        const double Step = 2;
        while (true)
        {
            List<(int Device, double Gain)> gains = DrawGains(spot);
            if (gains.Where(path => Propagation.MaxPower + path.Gain >= Obstruction.UsableLevel)
                .Sum(path => Devices[path.Device].IsAccessPoint ? 2 : 1) >= 2)
            {
                Place(spot, gains);
                return;
            }

            double share = Math.Min(1, Step / spot.DistanceTo(accessPoint));
            spot = new Position(
                spot.X + ((accessPoint.X - spot.X) * share), spot.Y + ((accessPoint.Y - spot.Y) * share));
        }
    }

    private List<(int Device, double Gain)> DrawGains(Position from)
    {
        List<(int Device, double Gain)> gains = [];
        for (int device = 0; device < _positions.Count; device++)
        {
            double antennas = Devices[device].ExtraGain + Devices[_positions.Count].ExtraGain;
            if (_positions[device]?.DistanceTo(from) is { } metres && metres < _obstruction.Horizon(antennas)
                && _obstruction.DrawGain(metres, _random) + antennas is var gain
                && Propagation.MaxPower + gain >= Propagation.WeakestPath)
            {
                gains.Add((device, gain));
            }
        }

        return gains;
    }

    private void Place(Position? position, List<(int Device, double Gain)> gains)
    {
        foreach ((int device, double gain) in gains)
        {
            _paths.Add((device, _positions.Count, new(Propagation.ChannelGains(gain, _random), Interference)));
        }

        _positions.Add(position);
    }
}
