using WirelessHart.Captures.Decoding;
using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Protocol.Security;
using WirelessHart.Simulation.Scenarios;
using WirelessHart.Stack.Network;

namespace WirelessHart.Tests.Management;

/// <summary>What the manager and gateway refuse, even from a relay that holds the network key.</summary>
[TestClass]
public class NetworkSecurityTests
{
    [TestMethod]
    public void AWrongJoinKeyGetsNoAnswer()
    {
        ManagedMesh mesh = new ManagedMesh("ap-a ap-b").Sniff();
        long stranger = mesh.Sensor("b").Mote.SerialNumber;
        mesh.Gateway.Joins.Keys[stranger] = new byte[16];
        HashSet<(long, JoinRefusal)> refusals = [];
        mesh.Gateway.Events.JoinRefused += (address, reason, _) => refusals.Add((address, reason));
        mesh.Run(300);

        Assert.AreEqual((true, false), (mesh.Sensor("a").IsOperational, mesh["b"].State.IsJoined));
        Assert.AreEqual((stranger, JoinRefusal.WrongKey), refusals.Single());
        Assert.IsGreaterThan(1, mesh.Counters.JoinsWithWrongKey);
        Assert.AreEqual(mesh.Packets.Count(packet => packet.Source.Value == stranger), mesh.Counters.JoinsWithWrongKey);
        Assert.IsFalse(mesh.Packets.Exists(packet => packet.Destination.Value == stranger));
        Assert.IsNull(mesh.Gateway.Directory.ByAddress(stranger));
        Assert.IsFalse(mesh.Gateway.Joins.Counters.ContainsKey(stranger));
    }

    [TestMethod]
    public void AReplayedJoinRequestDoesNotDisturbItsMote()
    {
        ManagedMesh mesh = new ManagedMesh("ap-a").Sniff().Form(0);
        mesh.Gateway.Restart(Scenario.DefaultNetworkId, Hopping.AllChannels);
        mesh.Form();
        List<Packet> requests = mesh.Packets.FindAll(packet => packet.Source.IsLong);
        (long replayed, int seen) = (mesh.Counters.JoinsReplayed, mesh.Packets.Count);
        Assert.IsGreaterThanOrEqualTo(2, requests.Count);

        requests.ForEach(request => mesh.Inject("ap", request.Bytes));
        mesh.Run(60);

        Assert.AreEqual(replayed + requests.Count, mesh.Counters.JoinsReplayed);
        Assert.AreEqual((2, DeviceState.Operational), (mesh.Record("a").Joins, mesh.Record("a").State));
        Assert.IsFalse(mesh.Packets.Skip(seen).Any(packet => packet.Header.JoinKeyed));
    }

    [TestMethod]
    public void AJoinRequestWithARaisedCounterDoesNotLockItsMoteOut()
    {
        ManagedMesh mesh = new ManagedMesh("ap-a").Sniff().Form(0);
        Packet request = mesh.Packets.First(packet => packet.Source.IsLong);
        byte[] raised = [.. request.Bytes];
        raised[request.Header.HeaderLength - 8] = 0x7F;
        mesh.Inject("ap", raised);

        Assert.AreEqual(1, mesh.Counters.JoinsWithWrongKey);
        Assert.AreEqual(request.Header.Counter, mesh.Gateway.Joins.Counters[request.Source.Value]);
        Assert.AreEqual(DeviceState.Operational, mesh.Record("a").State);
    }

    [TestMethod]
    public void ARelayCannotReplayAPublication()
    {
        ManagedMesh mesh = new ManagedMesh("ap-a a-b").Sniff().Form();
        Packet last = mesh.Packets.Last(packet => IsPublication(packet, mesh));
        mesh.Run(4).Sensor("b").PowerOff();
        mesh.Run(4);
        (long replays, int published) = (mesh.Counters.Replays, 0);
        mesh.Gateway.Events.Published += (device, _) => published += device == mesh.Record("b") ? 1 : 0;

        // With another TTL, so that the relay does not take it for a copy.
        last.Bytes[Npdu.TtlOffset]--;
        mesh.Inject("a", last.Bytes);
        mesh.Run(8);
        Assert.AreEqual((replays + 1, 0), (mesh.Counters.Replays, published));
    }

    [TestMethod]
    public void NoPacketOfAnHourCanBeReplayedThoughItsCounterByteHasWrapped()
    {
        ManagedMesh mesh = new ManagedMesh("ap-b").Sniff().Form(3600);
        List<Packet> old = mesh.Packets.FindAll(packet => packet.Source.Value == mesh["b"].Link.Nickname)[..^1];
        Assert.IsGreaterThan(256, old.Count(packet => IsPublication(packet, mesh)));
        AssertAllRefused(mesh, [.. old.Select(packet => packet.Bytes)]);
    }

    [TestMethod]
    public void APacketAlteredInAnyBitButItsTtlIsRefusedAndTheTrueOneStillCounts()
    {
        ManagedMesh mesh = new ManagedMesh("ap-a ap-b").Form();
        byte[] packet = Next(mesh, Nickname.Gateway, SessionOf(mesh, "b", Nickname.Gateway));
        List<byte[]> altered = [.. Enumerable.Range(0, packet.Length).Select(length => packet[..length])];
        for (int bit = 0; bit < 8 * packet.Length; bit++)
        {
            if (bit / 8 != Npdu.TtlOffset)
            {
                altered.Add([.. packet]);
                altered[^1][bit / 8] ^= (byte)(1 << (bit % 8));
            }
        }

        AssertAllRefused(mesh, altered);
        Assert.AreEqual(1, Arrivals(mesh, [packet]));
    }

    [TestMethod]
    public void NoOtherKeySpeaksForAMote()
    {
        ManagedMesh mesh = new ManagedMesh("ap-a ap-b").Form();
        Session[] wrong =
        [
            SessionOf(mesh, "a", Nickname.Gateway), SessionOf(mesh, "b", Nickname.Manager),
            Under(mesh.Gateway.Security.NetworkKey), Under(Scenario.BenchKey), Under(Dlpdu.WellKnownKey),
        ];
        AssertAllRefused(mesh, [.. wrong.Select(session => Next(mesh, Nickname.Gateway, session))]);
        Assert.AreEqual(wrong.Length, mesh.Counters.MicFailures);
    }

    [TestMethod]
    public void TheSessionsOfAnEarlierJoinAreDead()
    {
        ManagedMesh mesh = new ManagedMesh("ap-b").Form();
        Session old = SessionOf(mesh, "b", Nickname.Gateway);
        mesh.Sensor("b").PowerOff();
        mesh.Sensor("b").PowerOn();
        mesh.Run(1).Form();
        AssertAllRefused(mesh, [Next(mesh, Nickname.Gateway, old)]);
    }

    [TestMethod]
    [DataRow(Nickname.Gateway)]
    [DataRow(Nickname.Manager)]
    public void AReplacedSessionKeyServesLatePacketsAndThenNoMore(ushort peer)
    {
        ManagedMesh mesh = new ManagedMesh("ap-b").Sniff().Form();
        byte[] key = mesh.Packets.SelectMany(packet => packet.Commands)
            .First(command => command.Number == 963 && command.UInt16(1) == peer).Data[12..28];
        mesh.Gateway.Security.RollSessionKeys(mesh.Record("b"));
        mesh.Run(60);
        Assert.IsFalse(SessionOf(mesh, "b", peer).HasKey(key, 0));
        Assert.AreEqual(1, Arrivals(mesh, [Next(mesh, peer, Under(key))]));

        mesh.Run(600);
        AssertAllRefused(mesh, [Next(mesh, peer, Under(key))]);
    }

    [TestMethod]
    public void TheManagerDropsAMoteRatherThanLetItsCounterWrap()
    {
        ManagedMesh mesh = new ManagedMesh("ap-b").Sniff().Form();
        mesh.Gateway.Pipes.Gateway(mesh.Record("b"))!.Session.Counter = ReplayWindow.LastCounter;
        byte[]? answer = [];
        mesh.Gateway.Send(mesh.Record("b"), [0, 0, 0], response => answer = response);
        mesh.Run(1);

        Assert.IsNull(answer);
        Assert.IsFalse(mesh.Packets.Exists(packet => packet.Source == Address.Gateway));
        Assert.AreEqual(2, mesh.Form().Record("b").Joins);
    }

    [TestMethod]
    [DataRow(0x00, 0)]
    [DataRow(0x80, 0)]
    [DataRow(0x40, 1)]
    public void OnlyAResponseIsAPublication(int transport, int publications)
    {
        ManagedMesh mesh = new ManagedMesh("ap-b").Form();
        int published = 0;
        mesh.Gateway.Events.Published += (_, _) => published++;
        mesh.Inject("ap", Next(mesh, Nickname.Gateway, SessionOf(mesh, "b", Nickname.Gateway), transport));
        Assert.AreEqual((publications, 1 - publications), (published, mesh.Counters.RequestsIgnored));
    }

    private static bool IsPublication(Packet packet, ManagedMesh mesh) =>
        packet.Destination == Address.Gateway && packet.Source.Value == mesh["b"].Link.Nickname;

    private static Session SessionOf(ManagedMesh mesh, string name, int peer) =>
        mesh[name].Sessions.Find(0, peer)!;

    private static Session Under(byte[] key) => new(0, PlatformAes.WithKey(key));

    // What would be mote b's next packet, a response to command 1, under the key of any session.
    private static byte[] Next(ManagedMesh mesh, int peer, Session key, int transport = Tpdu.Response)
    {
        byte[] tpdu = [(byte)transport, .. ManagedMesh.Parse("0000 0001 06 00 20 41AC0000")];
        var header = new Npdu
        {
            Ttl = Npdu.DefaultTtl,
            GraphId = Routes.UpstreamGraph,
            Destination = peer,
            Source = mesh["b"].Link.Nickname,
            Counter = ++SessionOf(mesh, "b", peer).Counter,
        };
        byte[] packet = new byte[header.EmittedHeaderLength + tpdu.Length];
        header.Seal(packet, tpdu, 0, tpdu.Length, new Ccm(Ccm.MicLength), key.Cipher);
        return packet;
    }

    private static int Arrivals(ManagedMesh mesh, List<byte[]> packets)
    {
        int arrivals = 0;
        mesh.Gateway.Events.Arrived += (_, _) => arrivals++;
        packets.ForEach(packet => mesh.Inject("ap", packet));
        return arrivals;
    }

    private static void AssertAllRefused(ManagedMesh mesh, List<byte[]> packets)
    {
        GatewayCounters counters = mesh.Counters;
        long Refusals() => mesh["ap"].Counters.Malformed + counters.Malformed + counters.UnknownSessions
            + counters.MicFailures + counters.Replays + counters.JoinsWithWrongKey;

        long before = Refusals();
        Assert.AreEqual((0, packets.Count), (Arrivals(mesh, packets), Refusals() - before));
    }
}
