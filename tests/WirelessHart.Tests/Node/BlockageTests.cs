using WirelessHart.PortableTests.Network.Rigs;
using WirelessHart.Protocol.Serial;
using static WirelessHart.PortableTests.Network.Rigs.Wording;

namespace WirelessHart.Tests.Node;

/// <summary>What a relay does when its parents stop taking its packets.</summary>
[TestClass]
public class BlockageTests
{
    private const int Refused = 3;
    private const int ProcessData = 0x2F;
    private const int CommandPriority = 0x3F;
    private const int Child = 9;

    [TestMethod]
    public void ARelayWhoseOnlyParentIsSilentTakesOnlyCommandsUntilItAnswers()
    {
        var rig = NetworkRig.Operational();
        ArmedFrame frame = PassUp(rig, ProcessData);
        Attempts(rig, frame, RadioRig.NoAck, 7);
        Assert.EndsWith("3D3D3D3D", rig.Module.Last[FakeModule.Admission]);

        Attempts(rig, frame, RadioRig.NoAck, 1);
        Assert.EndsWith("3F3F3F3D", rig.Module.Last[FakeModule.Admission]);

        rig.Report(frame, RadioRig.Acknowledged);
        Assert.EndsWith("3D3D3D3D", rig.Module.Last[FakeModule.Admission]);
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void TwentyUnansweredAttemptsRaiseThePathAlarmOutsideCompliantMode(bool compliant)
    {
        NetworkRig rig = compliant ? NetworkRig.Operational().Compliant() : NetworkRig.Operational();
        rig.Wait(1);
        ArmedFrame frame = PassUp(rig, ProcessData);
        Attempts(rig, frame, RadioRig.NoAck, 19);
        Assert.AreEqual(0, rig.Node.Queue.Own);

        Attempts(rig, frame, RadioRig.NoAck, 1);
        rig.Report(frame, RadioRig.Acknowledged);
        if (!compliant)
        {
            rig.ExpectPacket(rig.Manager, "4? 0000 0314 03 00 0001");
        }

        rig.AssertQuiet();
    }

    [TestMethod]
    [DataRow(false, "00080001", 16)]
    [DataRow(true, "0001", 31)]
    public void ARelayThatIsCutOffHandsPacketsToItsOtherChildrenOutsideCompliantMode(
        bool compliant, string hop, int ttl)
    {
        const int OtherChild = 8, Newcomer = 7;
        NetworkRig rig = compliant ? NetworkRig.Operational().Compliant() : NetworkRig.Operational();
        Array.ForEach([Newcomer, OtherChild, Child], rig.Link);
        rig.Report(PassUp(rig, ProcessData, OtherChild), RadioRig.Acknowledged);

        Attempts(rig, PassUp(rig, ProcessData), RadioRig.NoAck, 8);
        Assert.AreEqual((hop, ttl), (Newest(rig).Hop, Newest(rig).Payload[1]));

        rig.Receive(NetworkRig.Parent, "", specifier: 0x3A);
        Assert.AreEqual("0001", Newest(rig).Hop);
    }

    [TestMethod]
    public void ASilentParentMakesWayForAFifth()
    {
        var rig = NetworkRig.Operational();
        foreach (int parent in (int[])[2, 3, 4, 6])
        {
            rig.Link(parent);
            rig.Write(969, "0100" + Field(parent, 2));
        }

        Attempts(rig, PassUp(rig, ProcessData), RadioRig.NoAck, 8);
        Assert.AreEqual("0002000300040006", PassUp(rig, ProcessData).Hop);
    }

    [TestMethod]
    public void ACommandPacketGoesRoundAParentThatRefusesUntilTheOtherFailsToo()
    {
        var rig = NetworkRig.Operational();
        rig.Link(2);
        rig.Write(969, "0100 0002");
        ArmedFrame data = PassUp(rig, ProcessData);
        Attempts(rig, data, Refused, 1);
        Assert.AreEqual("00010002", data.Hop);

        ArmedFrame command = PassUp(rig, CommandPriority);
        Assert.AreEqual("0002", command.Hop);
        Attempts(rig, command, RadioRig.NoAck, 6);
        Assert.AreEqual("00010002", Newest(rig).Hop);
    }

    [TestMethod]
    public void AFullRelayGivesUpOneStaleCommandPacketButNoData()
    {
        var rig = NetworkRig.Operational();
        int[] data = [.. Enumerable.Range(0, 12).Select(_ => PassUp(rig, ProcessData).Tag)];
        int[] commands = [.. Enumerable.Range(0, 4).Select(_ => PassUp(rig, CommandPriority).Tag)];
        rig.Wait(9);
        Assert.AreEqual(16, rig.Node.Queue.Forwarding);

        rig.Wait(30);
        int[] armed = [.. rig.Module.Armed.Cast<ArmedFrame>().Select(frame => frame.Tag)];
        Assert.AreEqual(12, data.Count(armed.Contains));
        Assert.AreEqual(3, commands.Count(armed.Contains));
    }

    [TestMethod]
    public void AMoteWhoseParentKeepsTimeButTakesNothingStopsAdvertisingAndThenLeaves()
    {
        var rig = NetworkRig.Operational();
        rig.Write(967, "00 0030 00 FFFF 01 03");
        rig.Write(967, "00 0031 00 FFFF 06 03");
        Attempts(rig, PassUp(rig, ProcessData), Refused, 1);
        rig.Wait(19);
        Assert.IsNotNull(rig.Module.Find(ArmedFrame.Advertise));

        rig.Wait(2);
        Assert.IsNull(rig.Module.Find(ArmedFrame.Advertise));

        rig.Wait(118);
        Assert.AreEqual(MoteState.Operational, rig.Node.State);
        rig.Wait(2);
        Assert.AreEqual(MoteState.Disconnected, rig.Node.State);
    }

    private static ArmedFrame PassUp(NetworkRig rig, int specifier, int from = Child)
    {
        rig.Receive(from, "00 20" + Field(rig.Asn, 2) + "0100 F981 0020 00 07 A1A2A3A4 000000", specifier: specifier);
        return Newest(rig);
    }

    private static ArmedFrame Newest(NetworkRig rig) =>
        rig.Module.Armed.Cast<ArmedFrame>().Last(frame => frame.Type == ArmedFrame.Data);

    // A Sent record, as docs/radio-link.md has it. The frame stays armed.
    private static void Attempts(NetworkRig rig, ArmedFrame frame, int outcome, int count)
    {
        for (int attempt = 0; attempt < count; attempt++)
        {
            rig.Record(
                0x84, Field(frame.Tag, 2) + Field(rig.Asn, 5) + Field(outcome, 1) + "3D C4" + Field(frame.Target, 2));
        }
    }
}
