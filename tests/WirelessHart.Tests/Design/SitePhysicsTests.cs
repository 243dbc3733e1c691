using WirelessHart.Protocol;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Core;
using WirelessHart.Simulation.Medium;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Tests.Design;

[TestClass]
public sealed class SitePhysicsTests
{
    [TestMethod]
    [DataRow("heavy", 30)]
    [DataRow("medium", 76)]
    [DataRow("Clear", 225)]
    public void APathIsUsableAtTheRangeOfItsClassAndNotAtThreeTimesThat(string name, double range)
    {
        double MedianStability(double metres) => Enumerable.Range(1, 41)
            .Select(seed => new Plant(Pair(new(metres, 0)) with { Obstruction = Obstruction.Parse(name) }, new(seed)))
            .Select(plant => plant.Paths.Select(path => PathSurvey.Of(path.Path).Stability).SingleOrDefault())
            .Order().ElementAt(20);

        Assert.IsInRange(0.6, 0.8, MedianStability(range));
        Assert.IsLessThan(0.15, MedianStability(3 * range));
    }

    [TestMethod]
    public void HeightCountsAsDistanceAnAntennaAddsItsGainAndTheOriginIsOfNoAccount()
    {
        static double Gain(Scenario scenario) => new Plant(scenario, new SeededRandom(1)).Paths.Single().Path.Gains[0];

        double plain = Gain(Pair(new(50, 0)));
        Assert.AreEqual(plain, Gain(Pair(new(30, 0, 40))), delta: 1e-4);
        Assert.AreEqual(plain + 6, Gain(Pair(new(50, 0), gain: 8)), delta: 1e-4);
        Assert.AreEqual(plain, Gain(Pair(new(32_594_260, 5_748_331), new(32_594_210, 5_748_331))), delta: 1e-4);
    }

    [TestMethod]
    public void TheSurveyOfAPathAgreesWithWhatIsCountedOnTheAir()
    {
        var network = new Network(Pair(new(45, 0)) with { Period = Time.Second });
        network.Queue.RunUntil(900 * Time.Second);
        double surveyed = PathSurvey.Of(network.Plant.Paths.Single().Path).Stability;
        Assert.IsInRange(0.2, 0.8, surveyed);
        Assert.AreEqual(surveyed, network.Report().LinkSuccess!.Value, delta: 0.08);
    }

    private static Scenario Pair(Position mote, Position gateway = default, double gain = DevicePlan.UsualGain) =>
        new() { Devices = [new("ap", true, gateway), new("m", false, mote) { AntennaGain = gain }] };
}
