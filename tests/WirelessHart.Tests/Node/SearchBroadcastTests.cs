using WirelessHart.PortableTests.Device.Rigs;
using WirelessHart.PortableTests.Network.Rigs;
using WirelessHart.Protocol.Air;
using static WirelessHart.PortableTests.Network.Rigs.Wording;

namespace WirelessHart.Tests.Node;

/// <summary>A search by tag, through the node and the instrument above it (SPEC-085 9.2.1.1 and 9.3.3.2).</summary>
[TestClass]
public class SearchBroadcastTests
{
    [TestMethod]
    [DataRow("41", true)]
    [DataRow("42", false)]
    public void OnlyTheInstrumentWithTheTagAnswersAndAtOnce(string letter, bool answers)
    {
        var rig = NetworkRig.Operational();
        var instrument = new DirectRig();
        instrument.Write(22, "41*32");

        rig.Broadcast("25 0000" + Command(21, string.Concat(Enumerable.Repeat(letter, 32))));
        byte[] indication = Convert.FromHexString(rig.Data);
        instrument.Deliver(indication[2], indication[3..]);

        Assert.AreEqual(answers, instrument.Reply.Length > 0);
        if (answers)
        {
            rig.Reply(Nickname.Manager, 0, Text(instrument.Reply));
            Match("65 ???? 0015 17 00 FE", rig.Manager.Open(rig.Take().Payload)[..16]);
        }
    }
}
