using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Tests.Management;

/// <summary>SPEC-155 7.3 and 7.55.</summary>
[TestClass]
public class DeviceRequestTests
{
    [TestMethod]
    public void ActiveAdvertisingReachesTheNeighborsAndEndsByItselfOrOnRequest()
    {
        ManagedMesh mesh = new ManagedMesh("ap-a a-b b-c").Sniff().Form(900);
        string Periods() => string.Join(
            ' ', "abc".Select(name => mesh[$"{name}"].Timers[TimerType.Advertise] / (double)Time.Second));
        Assert.AreEqual("8 8 8", Periods());

        // Two minutes; a period of half a second, and one neighbour.
        mesh.Expect("c", 770, "003A9800", "00 003A9800 00003E80 01");
        mesh.Run(60);
        Assert.AreEqual("8 0.5 0.5", Periods());
        mesh.Run(120);
        Assert.AreEqual("8 8 8", Periods());

        mesh.Expect("b", 770, "FFFFFFFF", "00 FFFFFFFF 00003E80 02");
        mesh.Run(900);
        Assert.AreEqual("0.5 0.5 0.5", Periods());
        mesh.Expect("b", 770, "00000000", "00 00000000 0003E800 02");
        mesh.Run(60);
        Assert.AreEqual("8 8 8", Periods());
        mesh.Expect("b", 770, "000000", "05");
    }

    [TestMethod]
    public void OnlyAHandheldGetsASessionAndOnlyWithAMember()
    {
        (ManagedMesh mesh, string peer) = WithHandheld();
        mesh.Expect("b", 823, $"{mesh["a"].Link.Nickname:X4}", "10");
        mesh.Expect("a", 823, "1234", "41");
        mesh.Expect("a", 823, "0001", "41");
        mesh.Expect("a", 823, "00", "05");
        mesh.Expect("a", 823, peer, "21");
        AssertTheKeyIsThePeers(mesh, peer);
    }

    [TestMethod]
    public void AHandheldIsNotGivenTheKeyOfASessionThatARejoinEnded()
    {
        (ManagedMesh mesh, string peer) = WithHandheld();
        mesh.Expect("a", 823, peer, "21");
        mesh.Run(30).Sensor("b").PowerOff();
        mesh.Sensor("b").PowerOn();
        mesh.Run(1).Form();

        mesh.Expect("a", 823, peer, "21");
        AssertTheKeyIsThePeers(mesh, peer);
    }

    [TestMethod]
    public void APeerWithAFullSessionTableIsNamedAsTheCause()
    {
        (ManagedMesh mesh, string peer) = WithHandheld();
        for (int other = 0x100; mesh["b"].Sessions.Add() is { } session; other++)
        {
            session.Open(SessionType.Unicast, other, 0, new byte[16], 0);
        }

        mesh.Expect("a", 823, peer, "21");
        mesh.Run(30).Expect("a", 823, peer, "42");
    }

    private static (ManagedMesh Mesh, string Peer) WithHandheld()
    {
        ManagedMesh mesh = new ManagedMesh("ap-a ap-b").Sniff().Form();
        mesh.Gateway.Requests.IsHandheld = device => device == mesh.Record("a");
        return (mesh, $"{mesh["b"].Link.Nickname:X4}");
    }

    private static void AssertTheKeyIsThePeers(ManagedMesh mesh, string peer)
    {
        string response = mesh.Run(30).Ask("a", 823, peer);
        Assert.MatchesRegex($"^00{peer}00000000.{{32}}$", response);
        Assert.IsTrue(mesh["b"].Sessions.Find(SessionType.Unicast, mesh["a"].Link.Nickname)!
            .HasKey(ManagedMesh.Parse(response[14..]), 0));
    }
}
