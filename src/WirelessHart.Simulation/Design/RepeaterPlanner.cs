using WirelessHart.Gateway.Monitoring;
using WirelessHart.Protocol.Air;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Simulation.Design;

/// <summary>Repeaters for a plant, and the runs of the plant with them.</summary>
/// <param name="Repeaters">They follow the plant's own devices in the study's scenario.</param>
/// <param name="Study">The runs.</param>
/// <param name="TooFar">The devices that no chain of repeaters can serve, since a route has at most nine hops.</param>
internal sealed record Proposal(DevicePlan[] Repeaters, Study Study, string[] TooFar)
{
    /// <summary>How often a mote that had power ended out of the network, or was a pinch point.</summary>
    public int Faults => Study.Runs.Sum(run => RepeaterPlanner.LeftOut(run).Count()
        + run.Breaking(DesignFinding.PinchPoint).Count());
}

/// <summary>
/// Places repeaters until every device has two ways to the gateway in nearly all samples of the site's shadowing,
/// takes away those that proved needless, and has the result simulated. Every device must have a position.
/// </summary>
internal sealed class RepeaterPlanner
{
    private const int MostRepeaters = 200;
    private const int MostProofs = 4;
    private const int ToleratedSamples = 2;
    private const int MostHops = Npdu.MaxRouteLength + 1;

    // As shares of the site's range: the distance between repeaters, and the longest hop that a route could average.
    private const double Step = 0.9;
    private const double LongestHop = 1.3;

    // How much a start far from an access point counts against a short gap. It keeps routes from winding.
    private const double Detour = 0.25;

    // In metres. Two devices on one pole would share their obstacles.
    private const double Clearance = 5;

    private readonly Scenario _scenario;
    private readonly SiteSamples _samples;
    private readonly Position[] _accessPoints;
    private readonly int[] _tooFar;
    private readonly HashSet<int> _absent;

    // The repeaters that are kept. One that comes last leaves a seed's other paths as they were.
    private readonly List<int> _repeaters = [];

    public RepeaterPlanner(Scenario scenario)
    {
        (_scenario, _samples) = (scenario, new SiteSamples(scenario));
        _accessPoints = [.. scenario.Devices.Where(device => device.IsAccessPoint).Select(PlaceOf)];
        _tooFar =
        [
            .. _samples.GapsIn(0, new HashSet<int>()).Where(gap => gap.Through == null).SelectMany(gap => gap.Behind)
                .Where(device => Depth(PlaceOf(device)) > MostHops * LongestHop * scenario.Obstruction.Range),
        ];
        _absent = [.. _tooFar];
    }

    private bool HasRoom => _repeaters.Count < MostRepeaters
        && _samples.Devices.Count(device => !device.IsAccessPoint) < Limits.Motes;

    public static IEnumerable<string> LeftOut(RunResult run) => run.Devices
        .Where(device => !device.Operational && device.State != DeviceResult.SwitchedOff).Select(device => device.Name);

    /// <summary>Where a run still shows a fault, a repeater is added there and all seeds are run again.</summary>
    public Proposal Propose(Func<Scenario, Study> simulate, CancellationToken cancellation)
    {
        Fill(cancellation);
        Prune(cancellation);
        Proposal best = Prove(simulate), last = best;
        for (int proof = 1; proof < MostProofs && !cancellation.IsCancellationRequested && Mend(last.Study); proof++)
        {
            last = Prove(simulate);
            best = last.Faults < best.Faults && !cancellation.IsCancellationRequested ? last : best;
        }

        return best;
    }

    private static Position PlaceOf(DevicePlan device) => device.Position!.Value;

    private Position PlaceOf(int device) => PlaceOf(_samples.Devices[device]);

    private double Depth(Position place) => _accessPoints.Min(place.DistanceTo);

    private IEnumerable<List<Gap>> Failures() => Enumerable.Range(0, SiteSamples.Count)
        .Select(sample => _samples.GapsIn(sample, _absent)).Where(gaps => gaps.Count > 0);

    // The gap that most samples have is closed first, and of those the one nearest to an access point.
    private void Fill(CancellationToken cancellation)
    {
        while (HasRoom && Failures().ToList() is { Count: > ToleratedSamples } failures)
        {
            cancellation.ThrowIfCancellationRequested();
            Bridge(failures.SelectMany(gaps => gaps).Select(Narrowest).CountBy(ends => ends)
                .MaxBy(tally => (tally.Value, -Depth(PlaceOf(tally.Key.Near)))).Key);
        }
    }

    private void Prune(CancellationToken cancellation)
    {
        foreach (int repeater in _repeaters.ToList())
        {
            cancellation.ThrowIfCancellationRequested();
            _absent.Add(repeater);
            if (Failures().Skip(ToleratedSamples).Any())
            {
                _absent.Remove(repeater);
            }
        }

        _repeaters.RemoveAll(_absent.Contains);
        _repeaters.Sort((first, second) => Depth(PlaceOf(first)).CompareTo(Depth(PlaceOf(second))));
    }

    private (int Near, int Far) Narrowest(Gap gap)
    {
        HashSet<int> behind = [.. gap.Behind];
        return Enumerable.Range(0, _samples.Devices.Count)
            .Where(near => near != gap.Through && !behind.Contains(near) && !_absent.Contains(near))
            .Select(near => (near, far: gap.Behind.MinBy(far => PlaceOf(near).DistanceTo(PlaceOf(far)))))
            .MinBy(ends => PlaceOf(ends.near).DistanceTo(PlaceOf(ends.far)) + (Detour * Depth(PlaceOf(ends.near))));
    }

    // The repeater is the first of as many as would part the gap evenly.
    private void Bridge((int Near, int Far) ends)
    {
        (Position near, Position far) = (PlaceOf(ends.Near), PlaceOf(ends.Far));
        double share = 1 / Math.Max(2, Math.Ceiling(near.DistanceTo(far) / (Step * _scenario.Obstruction.Range)));
        double Between(double start, double end) => start + ((end - start) * share);

        Place(new Position(Between(near.X, far.X), Between(near.Y, far.Y), Between(near.Z, far.Z)));
    }

    // It takes the first free spot of a spiral around the wanted one. Adding zero keeps a "-0" out of the report.
    private void Place(Position wanted)
    {
        const double GoldenAngle = 2.4;
        Position spot = Enumerable.Range(0, int.MaxValue)
            .Select(turn => (Radius: Clearance * Math.Sqrt(turn), Angle: GoldenAngle * turn))
            .Select(offset => new Position(
                Math.Round(wanted.X + (offset.Radius * Math.Cos(offset.Angle))) + 0.0,
                Math.Round(wanted.Y + (offset.Radius * Math.Sin(offset.Angle))) + 0.0,
                Math.Round(wanted.Z, 1) + 0.0))
            .First(spot => _samples.Devices.All(device => spot.DistanceTo(PlaceOf(device)) >= Clearance));
        _repeaters.Add(_samples.Devices.Count);
        _samples.Add(new DevicePlan("", IsAccessPoint: false, spot) { IsRepeater = true });
    }

    private Proposal Prove(Func<Scenario, Study> simulate)
    {
        IEnumerable<string> freeNames = Enumerable.Range(1, int.MaxValue - 1).Select(number => $"Repeater {number}")
            .Except(_scenario.Devices.Select(device => device.Name), StringComparer.OrdinalIgnoreCase);
        DevicePlan[] repeaters =
            [.. _repeaters.Zip(freeNames, (device, name) => _samples.Devices[device] with { Name = name })];
        return new Proposal(
            repeaters,
            simulate(_scenario with { Devices = [.. _scenario.Devices, .. repeaters] }),
            [.. _tooFar.Select(device => _scenario.Devices[device].Name)]);
    }

    // Returns whether a repeater was added. One beside a pinch point reaches the same devices.
    private bool Mend(Study study)
    {
        Dictionary<string, int> places = study.Scenario.Devices
            .Zip(Enumerable.Range(0, _scenario.Devices.Count).Concat(_repeaters))
            .ToDictionary(pair => pair.First.Name, pair => pair.Second);
        RunResult[] finished = [.. study.Runs.Where(run => !run.IsUnfinished)];
        (int Near, int Far)[] gaps =
        [
            .. finished.Select(run => LeftOut(run).Select(name => places[name]).Except(_tooFar).ToArray())
                .Where(behind => behind.Length > 0).Select(behind => Narrowest(new Gap(behind, Through: null))),
            .. finished.SelectMany(run => run.Breaking(DesignFinding.PinchPoint))
                .Select(name => (places[name], places[name])),
        ];
        int before = _samples.Devices.Count;
        foreach ((int, int) ends in gaps.Distinct().TakeWhile(_ => HasRoom))
        {
            Bridge(ends);
        }

        return _samples.Devices.Count > before;
    }
}
