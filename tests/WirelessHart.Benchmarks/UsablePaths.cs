using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Medium;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Benchmarks;

/// <summary>
/// Finds the motes that a manager has no excuse to lose: those that are connected to an access point, at power-on, by
/// paths that deliver half their frames or more in both directions.
/// </summary>
internal static class UsablePaths
{
    private const int HoppingChannels = 15;
    private const int FrameBytes = 60;

    /// <summary>The fewest hops of each such mote, by its name, when some motes are dead.</summary>
    public static Dictionary<string, int> Hops(Scenario scenario, params string[] dead)
    {
        var names = new Network(scenario).Modules.ToDictionary(entry => entry.Value.Radio, entry => entry.Key);
        string[] accessPoints =
            [.. scenario.AllDevices().Where(device => device.IsAccessPoint).Select(device => device.Name)];
        SimulatedRadio[] rank = [.. names.Keys.Where(radio => accessPoints.Contains(names[radio]))];
        HashSet<string> seen = [.. accessPoints, .. dead];
        Dictionary<string, int> hops = [];
        for (int depth = 1; rank.Length > 0; depth++)
        {
            rank =
            [
                .. rank.SelectMany(radio => radio.Neighbours)
                    .Where(next => Math.Min(Delivery(next.Path), Delivery(next.Path.Back)) >= 0.5)
                    .Select(next => next.Radio).Where(radio => seen.Add(names[radio])),
            ];
            Array.ForEach(rank, radio => hops[names[radio]] = depth);
        }

        return hops;
    }

    private static double Delivery(RadioPath path) => Enumerable.Range(0, HoppingChannels).Average(channel =>
        (1 - path.LossOn(channel))
        * Propagation.Survival(Propagation.MaxPower + path.Gains[channel] - path.FloorOn(channel), FrameBytes));
}
