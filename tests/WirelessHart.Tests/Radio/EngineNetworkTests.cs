using WirelessHart.Protocol;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Hardware;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Tests.Radio;

/// <summary>
/// The bench runs the C# model, so it says something about boards only if the C engine does the same.
/// </summary>
[TestClass]
public class EngineNetworkTests
{
    [TestMethod]
    public void TenMotesSendTheSameForAnHourOnEitherEngine()
    {
        CEngineLibrary.Require();
        List<string> model = AirTraffic(null), c = AirTraffic((radio, uart) => new CSlotEngine(radio, uart));
        int same = model.Zip(c).TakeWhile(pair => pair.First == pair.Second).Count();
        Assert.AreEqual(model.ElementAtOrDefault(same), c.ElementAtOrDefault(same), $"Frame {same}");
    }

    private static List<string> AirTraffic(EngineFactory? engine)
    {
        var network = new Network(new Scenario { Motes = 10 }, new NetworkOptions { Engine = engine });
        List<string> frames = [];
        network.Air.FrameStarted += frame =>
            frames.Add($"{frame.Start} {frame.Channel} {frame.Sender.Power} {Convert.ToHexString(frame.Bytes)}");
        network.Queue.RunUntil(3600 * Time.Second);

        Report report = network.Report();
        Assert.AreEqual(10, report.Operational);
        Assert.IsGreaterThan(4000, report.Delivered);
        Assert.IsLessThan(0.86, report.LinkSuccess!.Value);
        return frames;
    }
}
