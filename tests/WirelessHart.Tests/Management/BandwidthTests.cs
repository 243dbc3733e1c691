using WirelessHart.Captures.Decoding;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Serial;
using WirelessHart.Simulation.Scenarios;
using WirelessHart.Stack.Settings;

namespace WirelessHart.Tests.Management;

/// <summary>SPEC-155 7.31, 7.33 and 7.100. Times are in 1/32 ms: 00007D00 is a second.</summary>
[TestClass]
public class BandwidthTests
{
    // What each mote's sensor holds already, in packets a second.
    private const double Publishing = 1.0 / 8;

    [TestMethod]
    public void TheGatewaysSessionComesWithItsRouteSoNoTimetableIsRenewed()
    {
        ManagedMesh mesh = new ManagedMesh(new Scenario { Motes = 30 }).Sniff().Form();
        List<Packet> sessions = mesh.Packets.FindAll(packet => !packet.IsResponse && packet.Commands.Any(
            command => command is { Number: 963, Data: [0, 0xF9, 0x81, ..] }));

        Assert.IsGreaterThanOrEqualTo(30, sessions.Count);
        Assert.IsTrue(sessions.TrueForAll(packet => packet.Commands.Any(command => command.Number == 974)));
        Assert.DoesNotContain(801, mesh.Packets.SelectMany(packet => packet.Commands).Select(each => each.Number));
    }

    [TestMethod]
    public void AGrantBringsLinksAndADeletionEndsIt()
    {
        ManagedMesh mesh = new ManagedMesh("ap-a a-b").Sniff().Form();
        mesh.Expect("b", 799, "05 01 00 F981 00003E80", "00 05 01 00 F981 00003E80 01");
        mesh.Run(120);
        Assert.IsGreaterThan(2 + Publishing, CellsASecond(mesh, "b", "a"));
        Assert.IsGreaterThan(2 + (2 * Publishing), CellsASecond(mesh, "a", "ap"));

        // Of 16 entries, the sensor's and the manager's own stay.
        mesh.Expect("b", 801, "05 00", "00 05 00 0E");
        mesh.Expect("b", 801, "05 00", "41");
    }

    [TestMethod]
    public void EachMistakeGetsItsCodeAndGrantsNothing()
    {
        ManagedMesh mesh = new ManagedMesh("ap-a").Sniff().Form();
        int held = mesh.Record("a").Timetables.Count;
        mesh.Expect("a", 799, "05 01 00 F981 00000000", "04");
        mesh.Expect("a", 799, "05 01 00 F981 00007D", "05");
        mesh.Expect("a", 799, "05 08 00 F981 00007D00", "42");
        mesh.Expect("a", 799, "05 01 09 F981 00007D00", "43");
        mesh.Expect("a", 799, "05 01 00 1234 00007D00", "44");
        mesh.Expect("a", 799, "80 01 00 F981 00007D00", "45");
        mesh.Expect("a", 801, "05", "05");
        mesh.Expect("a", 801, "05 09", "42");
        mesh.Expect("a", 801, "80 00", "44");
        Assert.HasCount(held, mesh.Record("a").Timetables);
    }

    [TestMethod]
    [DataRow("00001CC0", "08")]
    [DataRow("00000C80", "0E")]
    public void MoreThanADeviceMaySendIsTrimmedWithAWarning(string period, string code)
    {
        ManagedMesh mesh = new ManagedMesh("ap-a").Sniff().Form();
        Assert.IsInRange(3.5, 4, Publishing + Granted(mesh, "a", period, code));
    }

    [TestMethod]
    public void AMoteIsGrantedNoMoreThanItsPowerAllows()
    {
        ManagedMesh mesh = Powered("ap-a", microamps: 100);
        Assert.IsInRange(0.5, 1, Publishing + Granted(mesh, "a", "00001F40", "0E"));
    }

    [TestMethod]
    public void AChildIsGrantedNoMoreThanItsRelayCanReceiveAndSend()
    {
        ManagedMesh mesh = Powered("ap-a a-b", microamps: 200);
        Assert.IsInRange(1, 2, Publishing + (2 * (Publishing + Granted(mesh, "b", "00001F40", "0E"))));
    }

    [TestMethod]
    public void AMoteWithNoPowerToSpareIsRefused()
    {
        ManagedMesh mesh = Powered("ap-a", microamps: 1);
        mesh.Expect("a", 799, "05 01 00 F981 00007D00", "41");
        Assert.IsEmpty(mesh.Record("a").Timetables);
    }

    [TestMethod]
    public void GrantsAreCutWhileTheAccessPointThatIsLeftCannotCarryThem()
    {
        string[] motes = [.. "abcdefghijklmnopqrstuv".Select(letter => $"{letter}")];
        ManagedMesh mesh = new ManagedMesh(string.Join(' ', motes.Select(mote => $"ap1-{mote} ap2-{mote}")))
            .Sniff().Form(300);
        double Total() => motes.Sum(mote => (double)Time.Second / mesh[mote].Timetables.Find(5)!.Period);

        foreach (string mote in motes)
        {
            mesh[mote].TimetableRequests.Request(
                5, ServiceDirections.Source, ApplicationDomain.Publish, Nickname.Gateway, 300 * Time.Millisecond);
            mesh.Run(20);
        }

        Assert.IsGreaterThan(72, Total());
        mesh.Network.Modules["ap2"].PowerOff();
        mesh.RunUntil(() => Total() < 63);
        HartCommand cut = mesh.Packets.Where(packet => packet.Source == Address.Manager)
            .SelectMany(packet => packet.Commands).First(command => command is { Number: 973, Data: [5, ..] });
        CollectionAssert.AreEqual(ManagedMesh.Parse("05 01 00 F981 00004B00 01"), cut.Data);

        mesh.Network.Modules["ap2"].PowerOn();
        mesh.RunUntil(() => Total() > 72, 1800);
    }

    // The mote reports a packet a second for each 100 µA.
    private static ManagedMesh Powered(string links, int microamps)
    {
        ManagedMesh mesh = new ManagedMesh(links).Sniff();
        mesh["a"].Store.Keep(Setting.PowerInfo, ManagedMesh.Parse($"01 {microamps:X4} FFFFFFFF 00000000"), 0);
        return mesh.Form();
    }

    private static double Granted(ManagedMesh mesh, string name, string period, string code)
    {
        string response = mesh.Ask(name, 799, "05 01 00 F981" + period);
        Assert.MatchesRegex($"^{code}050100F981.{{8}}01$", response);
        return 32_000.0 / Convert.ToInt32(response[12..20], 16);
    }

    private static double CellsASecond(ManagedMesh mesh, string from, string to)
    {
        Stack.DataLink.Schedule links = mesh[from].Schedule;
        return Enumerable.Range(0, links.End)
            .Where(link => links.Peers[link] == mesh[to].Link.Nickname && links.Transmits(link))
            .Sum(link => 100.0 / links.Period(link));
    }
}
