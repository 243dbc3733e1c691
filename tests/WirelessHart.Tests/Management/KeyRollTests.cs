using WirelessHart.Captures.Decoding;
using WirelessHart.Gateway.Management;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Tests.Management;

[TestClass]
public class KeyRollTests
{
    private const string Chain = "ap-a a-b b-c";

    [TestMethod]
    public void TheNetworkKeyIsRolledWithoutLosingAReadingAndALateComerGetsTheNewOne()
    {
        var mesh = new ManagedMesh(Chain + " c-late");
        mesh.Sensor("late").PowerOff();
        mesh.Form();
        byte[] old = mesh.Gateway.Security.NetworkKey;
        long lost = mesh.Network.Ledger.Lost;
        mesh.Gateway.RollNetworkKey();
        mesh.Sensor("late").PowerOn();
        mesh.Run(600);

        CollectionAssert.AreNotEqual(old, mesh.Gateway.Security.NetworkKey);
        AssertAllSignWithTheManagersKey(mesh);
        Assert.AreEqual(
            (lost, 4L, 4), (mesh.Network.Ledger.Lost, mesh.Counters.JoinsAdmitted, mesh.Network.Operational));
    }

    [TestMethod]
    public void AMoteThatRejoinsWhileTheKeyIsBeingAnnouncedIsToldByItself()
    {
        ManagedMesh mesh = new ManagedMesh(Chain).Form(300);
        mesh.Sensor("c").PowerOff();
        mesh.Gateway.RollNetworkKey();
        mesh.Sensor("c").PowerOn();
        mesh.Run(1).Form(30);
        Assert.AreEqual(mesh.Gateway.Security.SwitchAsn, mesh["c"].Link.PendingKeyAsn);
    }

    [TestMethod]
    public void AKeyRolledWhileNoAccessPointWorksStillReachesEveryone()
    {
        ManagedMesh mesh = new ManagedMesh(Chain).Form(300);
        mesh.Network.Modules["ap"].PowerOff();
        mesh.RunUntil(() => !mesh.Gateway.AccessPoints[0].IsWorking).Gateway.RollNetworkKey();
        mesh.Run(1).Network.Modules["ap"].PowerOn();
        mesh.Run(600);

        AssertAllSignWithTheManagersKey(mesh);
        Assert.AreEqual(3, mesh.Network.Operational);
    }

    [TestMethod]
    public void SessionKeysAreRolledWithRequestsAndReadingsInFlight()
    {
        const int Rolls = 3;
        ManagedMesh mesh = new ManagedMesh(Chain).Sniff().Form();
        long lost = mesh.Network.Ledger.Lost;
        List<byte[]?> answers = [];
        for (int roll = 0; roll < Rolls; roll++)
        {
            mesh.Gateway.Devices.ToList().ForEach(mesh.Gateway.Security.RollSessionKeys);
            for (int request = 0; request < 10; request++)
            {
                mesh.Gateway.Send(mesh.Record("c"), [0, 0, 0], answers.Add);
            }

            mesh.Run(180);
        }

        Assert.AreEqual(10 * Rolls, answers.Count(answer => answer != null));
        Assert.AreEqual(
            (lost, 3L, 0L), (mesh.Network.Ledger.Lost, mesh.Counters.JoinsAdmitted, mesh.Counters.MicFailures));
        foreach (Address peer in (Address[])[Address.Manager, Address.Gateway])
        {
            Assert.HasCount(1 + Rolls, mesh.Packets
                .Where(packet => packet.Source.Value == mesh["c"].Link.Nickname && packet.Destination == peer)
                .DistinctBy(packet => packet.Key));
        }
    }

    [TestMethod]
    public void ASessionKeyIsTakenUpOnceTheMoteUsesItAlthoughItsAnswerNeverCame()
    {
        ManagedMesh mesh = new ManagedMesh("ap-a").Form();
        DeviceRecord device = mesh.Record("a");
        byte[] key = mesh.Gateway.Security.NewKey();
        var write = new Batch();
        write.Add(963, SessionWriter.Session(Nickname.Gateway, Nickname.GatewayUniqueId, key), 34);
        mesh.Gateway.Pipes.Gateway(device)!.Session.BeginRenewal(key);
        mesh.Gateway.Manage(device, write.Commands, _ => { });

        // By now the mote has forgotten the old key.
        mesh.Run(700);
        byte[]? answer = null;
        mesh.Gateway.Send(device, [0, 0, 0], response => answer = response);
        mesh.Run(30);
        Assert.IsNotNull(answer);
    }

    private static void AssertAllSignWithTheManagersKey(ManagedMesh mesh)
    {
        var header = new Dlpdu();
        var ccm = new Ccm(Ccm.MicLength);
        var key = PlatformAes.WithKey(mesh.Gateway.Security.NetworkKey);
        HashSet<long> signers = [];
        mesh.Network.Air.FrameStarted += frame =>
        {
            long asn = mesh.Gateway.AccessPoints[0].AsnAt(mesh.Network.GatewayProcessor.Now);
            if (header.Parse(frame.Buffer, frame.Length) && header.UsesNetworkKey)
            {
                Assert.IsTrue(header.IsAuthentic(frame.Buffer, asn, ccm, key));
                signers.Add(header.Source);
            }
        };
        Assert.HasCount(mesh.Run(30).Nodes.Count(), signers);
    }
}
