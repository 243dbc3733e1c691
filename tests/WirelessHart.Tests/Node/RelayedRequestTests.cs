using WirelessHart.Tests.Serial;

namespace WirelessHart.Tests.Node;

/// <summary>The requests that a mote relays from its port, put to the bench's manager across the air.</summary>
[TestClass]
public class RelayedRequestTests
{
    [TestMethod]
    [DataRow(770, "001D4C00", "00001d4c00")]
    [DataRow(823, "0001", "10")]
    public void ThePortGetsTheManagersOutcome(int command, string request, string outcome)
    {
        DrivenMote mote = MeshRig.Joined().Mote;
        Assert.AreEqual("21", mote.Hart(command, request));
        mote.Run(60);
        Assert.StartsWith(outcome, mote.Hart(command, request));
    }
}
