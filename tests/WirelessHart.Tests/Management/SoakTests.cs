using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Simulation.Scenarios;
using WirelessHart.Soak;

namespace WirelessHart.Tests.Management;

[TestClass]
public class SoakTests
{
    [TestMethod]
    public void ThroughEveryKindOfFaultEachMoteComesBackWithItsSettingsAndNoNonceServesTwice()
    {
        var soak = new SoakRun(motes: 6, seed: 1);
        for (int round = 0; round < 2; round++)
        {
            soak.Round(storm: 2400 * Time.Second, faults: 30, length: 0);
        }

        Assert.IsEmpty(soak.Problems, string.Join('\n', soak.Problems));
        Assert.HasCount(10, soak.Counts, $"{soak}");
        Assert.IsGreaterThan(40, soak.Audit.Keys);
    }

    [TestMethod]
    public void TheAuditFindsACounterOrASlotThatServesTwice()
    {
        var audit = new NonceAudit(Scenario.BenchKey);
        var mesh = new ManagedMesh("ap-a");
        mesh.Network.Air.FrameStarted += audit.Hear;
        mesh.Form();
        Assert.IsEmpty(audit.Findings);

        mesh["a"].Sessions.Find(0, Nickname.Gateway)!.Counter--;
        mesh.Run(10);
        Assert.StartsWith("Two packets from 0002 to f981", audit.Findings.Single());

        mesh.Network.Air.FrameStarted += audit.Hear;
        mesh.Run(10);
        Assert.Contains("signed a frame in slot", audit.Findings[^1]);
    }
}
