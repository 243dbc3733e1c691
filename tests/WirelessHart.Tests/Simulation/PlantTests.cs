using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Medium;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Tests.Simulation;

/// <summary>The generated plant must stay hard, or the figures measured on it mean nothing.</summary>
[TestClass]
public class PlantTests
{
    private const int Unreachable = 999;

    [TestMethod]
    public void AHundredMotesLieAtLeastFourHopsDeepEvenOverPoorLinks()
    {
        for (int seed = 1; seed <= 30; seed++)
        {
            Plant plant = Generate(100, 1, seed);
            Assert.IsGreaterThanOrEqualTo(4, Hops(plant, leastSuccess: 0.55).Max(), $"Seed {seed}");
            Assert.IsLessThan(0.85, plant.Paths.Max(entry => Success(entry.Path)));
        }
    }

    [TestMethod]
    [DataRow(1, 1)]
    [DataRow(10, 1)]
    [DataRow(100, 1)]
    [DataRow(250, 2)]
    [DataRow(3, 5)]
    public void EveryMoteCanReachAnAccessPointOverFairLinks(int motes, int accessPoints)
    {
        for (int seed = 1; seed <= 10; seed++)
        {
            Assert.IsLessThan(
                Unreachable, Hops(Generate(motes, accessPoints, seed), leastSuccess: 0.6).Max(), $"Seed {seed}");
        }
    }

    [TestMethod]
    public void EachMotesTwoBestLinksInwardsAreGoodButNotPerfect()
    {
        // Motes are placed from the access point outwards, and a path's second end is the later one.
        double mean = Enumerable.Range(1, 5).Average(seed => Generate(100, 1, seed).Paths
            .GroupBy(entry => entry.Second, entry => Success(entry.Path))
            .SelectMany(links => links.OrderDescending().Take(2)).Average());
        Assert.IsInRange(0.8, 0.85, mean);
    }

    [TestMethod]
    public void ALargerPlantIsNoDenser()
    {
        static double Neighbours(Plant plant) =>
            2.0 * plant.Paths.Count(entry => Success(entry.Path) > 0.7) / plant.Devices.Count;

        Assert.AreEqual(Neighbours(Generate(100, 1, 1)), Neighbours(Generate(1000, 10, 1)), 2);
    }

    private static Plant Generate(int motes, int accessPoints, int seed) =>
        new(new Scenario { Motes = motes, AccessPoints = accessPoints }, new SeededRandom(seed));

    // Of a 60-byte frame and its ACK, over all channels.
    private static double Success(RadioPath path) => Math.Pow(1 - path.Loss, 2) * path.Gains.Take(15).Average(gain =>
        Propagation.Survival(Propagation.MaxPower + gain - Propagation.NoiseFloor, 60 + 19));

    private static int[] Hops(Plant plant, double leastSuccess)
    {
        int[] hops = [.. plant.Devices.Select(device => device.IsAccessPoint ? 0 : Unreachable)];
        var usable = plant.Paths.Where(entry => Success(entry.Path) >= leastSuccess).ToList();
        for (int round = 0; round < 20; round++)
        {
            foreach ((int first, int second, _) in usable)
            {
                (hops[first], hops[second]) =
                    (Math.Min(hops[first], hops[second] + 1), Math.Min(hops[second], hops[first] + 1));
            }
        }

        return hops;
    }
}
