using WirelessHart.Captures.Decoding;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using SuperframeTable = WirelessHart.Stack.DataLink.SuperframeTable;

namespace WirelessHart.Tests.Management;

/// <summary>SPEC-085 9.1.3.1 and 9.2.3.</summary>
[TestClass]
public class BroadcastTests
{
    private const string Mesh = "ap-a ap-b a-c b-c c-d d-e";

    [TestMethod]
    public void EveryMoteHasBothBroadcastSessionsAndAnInactiveHandheldSuperframe()
    {
        foreach (var node in new ManagedMesh(Mesh).Form().Nodes.Where(node => !node.State.IsAccessPoint))
        {
            SuperframeTable superframes = node.Schedule.Superframes;
            Assert.IsNotNull(node.Sessions.Find(SessionType.Broadcast, Nickname.Manager));
            Assert.IsNotNull(node.Sessions.Find(SessionType.Broadcast, Nickname.Gateway));
            Assert.AreEqual(SuperframeTable.Handheld, superframes.Modes[superframes.FindHandheld()]);
        }
    }

    [TestMethod]
    [DataRow(Nickname.Manager, "030D00")]
    [DataRow(Nickname.Gateway, "000000")]
    public void EveryMoteAnswersEachAcknowledgedBroadcastAndOneThatMissedItIsAskedByItself(int peer, string request)
    {
        ManagedMesh mesh = new ManagedMesh(Mesh).Sniff().Form(300);
        List<(DeviceRecord Device, int Code)> answers = [];
        void Send() => mesh.Gateway.Pipes.Broadcasts(peer)
            .Send(ManagedMesh.Parse(request), (device, payload) => answers.Add((device, payload![5])));
        int Repeats() => mesh.Packets.Count(packet => packet.Source.Value == peer && packet.Transport != null
            && packet.IsBroadcast && !packet.Header.IsBroadcast);

        Send();
        Send();
        mesh.RunUntil(() => answers.Count == 10);
        Assert.AreEqual(0, Repeats());

        mesh["d"].Graphs.RemoveAt(mesh["d"].Graphs.Find(Routes.BroadcastGraph, -1));
        Send();
        mesh.RunUntil(() => answers.Count == 15);
        Assert.IsInRange(1, 4, Repeats());
        Assert.IsTrue(answers.CountBy(answer => answer).All(answer => answer is { Key.Code: 0, Value: 3 }));
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void ANewNetworkKeyGoesByOneBroadcastUnlessAMoteThatKnowsItsKeyHasLeft(bool hasLeft)
    {
        ManagedMesh mesh = new ManagedMesh(Mesh).Sniff().Form(300);
        if (hasLeft)
        {
            mesh.Sensor("e").PowerOff();
            mesh.RunUntil(() => mesh.Record("e").State == DeviceState.Lost);
        }

        int before = mesh.Packets.Count;
        mesh.AssertHeals(mesh.Gateway.RollNetworkKey, mostLost: 0);
        List<Packet> announcements = [.. mesh.Packets.Skip(before).Where(
            packet => packet.Source == Address.Manager && packet.Commands.Any(command => command.Number == 961))];
        Assert.HasCount(hasLeft ? 4 : 1, announcements);
        Assert.IsTrue(announcements.TrueForAll(packet => packet.Header.IsBroadcast != hasLeft));
    }
}
