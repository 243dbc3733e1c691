using WirelessHart.PortableTests.Network.Rigs;
using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Network;
using WirelessHart.Stack.Transport;
using static WirelessHart.PortableTests.Network.Rigs.Wording;

namespace WirelessHart.PortableTests.Network;

/// <summary>Sessions, graphs, routes and timetables.</summary>
[TestClass]
public class RoutingCommandTests
{
    private const string Publishing = "01 00 F981 0003E800";

    [TestMethod]
    public void SessionsAreWrittenReadAndDeleted()
    {
        var rig = NetworkRig.Operational();
        string session = "0009 1122334455 01020304" + NetworkRig.OtherKey;
        rig.Expect(963, "02" + session + "00", "43");
        rig.Expect(963, "00 0000" + Zeros(26), "02");
        rig.Expect(963, "00" + session + "00 00", "05");
        rig.Expect(963, "00" + session + "00" + rig.AsnIn(-1), "42");
        rig.Expect(963, "00" + session + "00", "00 00" + session + "04");
        rig.Expect(782, "00 01", "00 00 01 05 02 F980 F980000001 00000000 00000001");
        rig.Expect(rig.Gateway, 782, "03 01", "00 03 01 05 00 F981 F981000001 00000001 00000000");
        rig.Expect(782, "09 01", "08 04 01 05 00 0009 1122334455 01020304 00000000");
        for (int peer = 10; peer < 14; peer++)
        {
            rig.Write(963, "01" + Field(peer, 2) + Zeros(26));
        }

        rig.Expect(963, "01" + session + "00", "41");
        rig.Expect(964, "02 F980", "02");
        rig.Expect(964, "01 0009", "41");
        rig.Expect(964, "00 0009", "00 00 0009 01");
    }

    [TestMethod]
    public void WithoutItsGatewaySessionTheNodeIsQuarantinedAgain()
    {
        var rig = NetworkRig.Operational();
        rig.Write(964, "00 F981");
        Assert.AreEqual((int)MoteState.Connected, (int)rig.Node.State.Current);
        rig.Send(rig.Gateway, "80 0000" + Command(781));
        rig.AssertQuiet();
        rig.Expect(802, "01 01", "00 01 01 02 06 01 F981 0100 00");
    }

    [TestMethod]
    public void ANicknameMustBeFree()
    {
        var rig = NetworkRig.Operational();
        rig.Expect(962, "0000", "41");
        rig.Expect(962, "FFFF", "41");
        rig.Expect(962, "F980", "41");
        rig.Expect(962, "0006", "00 0006");
        Match("04CD 0006", rig.Module.Last[FakeModule.Configure].Substring(0, 8));
    }

    [TestMethod]
    public void GraphEdgesAreAddedReadAndDeleted()
    {
        var rig = NetworkRig.Operational();
        rig.Expect(969, "FFFF 0001", "02");
        rig.Expect(969, "0200 0000", "02");
        rig.Expect(969, "0200 0002", "42");
        rig.Expect(969, "00FF 0001", "43");
        rig.Link(2);
        rig.Expect(969, "0200 0002", "00 0200 0002 7E");
        rig.Expect(969, "0100 0002", "00 0100 0002 7D");
        rig.Expect(785, "00", "00 00 02 0100 02 0001 0002");
        rig.Expect(785, "02", "08 01 02 0200 01 0002");
        rig.Expect(970, "00FF 0002", "02");
        rig.Expect(970, "0200 0001", "41");
        rig.Expect(970, "0200 0002", "00 0200 0002 7E");
        for (int graph = 0x300; graph < 0x300 + 126; graph++)
        {
            rig.Execute(Origin.Manager, Command(969, Field(graph, 2) + "0001"));
        }

        rig.Expect(969, "0200 0001", "41");
    }

    [TestMethod]
    public void AnEmptyTableIsAnInvalidSelection()
    {
        var rig = new RadioRig(accessPoint: true);
        rig.Node.Membership.StartNetwork(7, 0x7FFF, rig.Asn);
        rig.ExpectAtPort(783, "00 01", "02");
        rig.ExpectAtPort(784, "0000 01", "02");
        rig.ExpectAtPort(785, "00", "02");
        rig.ExpectAtPort(800, "00 01", "02");
        rig.ExpectAtPort(802, "00 01", "02");
    }

    [TestMethod]
    public void RoutesAreWrittenReadAndDeleted()
    {
        var rig = NetworkRig.Operational();
        rig.Expect(974, "02 0009 0100", "42");
        rig.Expect(974, "02 F981 0200", "43");
        rig.Expect(974, "02 F981 0001", "43");
        for (int id = 2; id < 8; id++)
        {
            rig.Expect(974, Field(id, 1) + "F981 0000", "00" + Field(id, 1) + "F981 0000" + Field(7 - id, 1));
        }

        rig.Expect(974, "08 F981 0100", "41");
        rig.Expect(975, "08", "41");
        rig.Expect(975, "01", "00 01 01 08");
        rig.Expect(802, "01 01", "00 01 01 07 01 02 F981 0000 00");
        rig.Expect(802, "07 01", "08 06 01 07 01 07 F981 0000 00");
    }

    [TestMethod]
    public void ASourceRouteGoesIntoTheHeader()
    {
        var rig = NetworkRig.Operational();
        rig.Link(2);
        rig.Expect(976, "05 01 0002", "42");
        rig.Expect(976, "01 00", "44");
        rig.Expect(976, "01 09", "44");
        rig.Expect(976, "01 02 0002", "05");
        rig.Expect(976, "01 02 0002 0000", "43");
        rig.Expect(976, "01 01 FFFF", "43");
        rig.Expect(803, "05", "02");
        rig.Expect(803, "01", "41");
        rig.Expect(976, "01 03 0002 FFFF 0003", "08 01 02 0002 0003 07");
        rig.Expect(976, "01 05 0002 0003 0004 0006 0007", "00 01 05 0002 0003 0004 0006 0007 07");
        rig.Expect(803, "01", "00 01 05 0002 0003 0004 0006 0007");
        rig.Expect(802, "01 01", "00 01 01 02 06 01 F981 0100 01");

        rig.Send(rig.Gateway, "00 0000" + Command(781));
        ArmedFrame frame = rig.Take();
        Match("0002", frame.Hop);
        Match("03 F9 ???? 0100 F981 0005 0002 0003 0004 0006 0007 FFFF FFFF FFFF", Hex.Format(frame.Payload, 0, 26));
        rig.Expect(977, "01", "00 01 08");
        rig.Expect(977, "01", "42");
        rig.Write(976, "01 01 0002");
        rig.Expect(975, "01", "00 01 07 08");
    }

    [TestMethod]
    public void TheManagersTimetablesAreWrittenReadAndDeleted()
    {
        var rig = NetworkRig.Operational();
        rig.Expect(973, "7F" + Publishing + "01", "42");
        rig.Expect(973, "80 01 04 F981 0003E800 01", "44");
        rig.Expect(973, "80 01 00 0009 0003E800 01", "45");
        rig.Expect(973, "80" + Publishing + "02", "46");
        rig.Expect(973, "80" + Publishing + "00", "47");
        rig.Expect(973, "80 03 02 F981 00000000 01", "08 80 03 02 F981 00000140 01 0F");
        for (int id = 0x81; id < 0x90; id++)
        {
            rig.Write(973, Field(id, 1) + Publishing + "01");
        }

        rig.Expect(973, "90" + Publishing + "01", "41");
        rig.Expect(800, "01 01", "00 01 01 10 81" + Publishing + "01");
        rig.Expect(800, "10 01", "08 0F 01 10 8F" + Publishing + "01");
        rig.Expect(862, "82", "00 82" + Publishing + "01");
        rig.Expect(801, "90 00", "41");
        rig.Expect(801, "82 03", "42");
        rig.Expect(rig.Gateway, 801, "82 00", "44");
        rig.Expect(801, "82 02", "00 82 02 01");
        rig.Expect(862, "82", "02");
    }

    [TestMethod]
    public void TheNodeAsksForBandwidthAndGivesItBack()
    {
        NetworkRig rig = Asking();
        rig.Expect(973, "00" + Publishing + "01", "43");
        rig.Expect(800, "00 01", "02");
        rig.Send(rig.Manager, "C1 0000 031F 01 21");
        Match("82 0000 031F 09 00" + Publishing, rig.Manager.Open(rig.Await().Payload));
        rig.Send(rig.Manager, "C2 0000 031F 0B 00 00" + Publishing + "01");
        rig.Expect(800, "00 01", "00 00 01 01 00" + Publishing + "01");
        rig.Expect(801, "00 00", "44");

        rig.Node.TimetableRequests.Release(rig.Node.Timetables.Find(0)!);
        rig.ExpectPacket(rig.Manager, "83 0000 0321 02 00 00");
        rig.Send(rig.Manager, "C3 0000 0321 04 00 00 00 10");
        rig.Expect(862, "00", "02");
    }

    [TestMethod]
    public void ARefusalReachesTheApplication()
    {
        NetworkRig rig = Asking();
        rig.Send(rig.Manager, "C1 0000 031F 01 41");
        Match(Field((int)ServiceEvent.Rejected, 1) + "00 41", rig.Services);
    }

    [TestMethod]
    public void WithLessThanItWantsTheNodeAsksAgainEachHealthReport()
    {
        NetworkRig rig = Asking();
        rig.Send(rig.Manager, "C1 0000 031F 0B 00 00" + Publishing + "01");
        rig.Write(973, "00 01 00 F981 000FA000 01");
        rig.Wait(899);
        rig.AssertQuiet();
        rig.Wait(1);
        rig.ExpectPacket(rig.Manager, "82 0000 031F 09 00" + Publishing);
    }

    [TestMethod]
    public void ATimetableLimitsWhatIsSent()
    {
        NetworkRig rig = Asking();
        rig.Send(rig.Manager, "C1 0000 031F 0B 00 00" + Publishing + "01");
        Timetable timetable = rig.Node.Timetables.Find(0)!;
        int sent = 0;
        for (int second = 0; second < 80; second++, rig.Wait(1))
        {
            if (rig.Node.TimetableSender.Send(timetable, 0x40, 0, new byte[5], 0, 5) == SendResult.Queued)
            {
                Assert.AreEqual((int)Priority.ProcessData, rig.Take().Priority);
                sent++;
            }
        }

        // Ten periods of 8 s, and the four packets that may go ahead of their time.
        Assert.AreEqual(14, sent);
    }

    [TestMethod]
    public void AGrantOfMuchLessIsUsedAndAskedForAgain()
    {
        NetworkRig rig = Asking();
        rig.Send(rig.Manager, "C1 0000 031F 0B 0E 00 01 00 F981 000FA000 01");
        rig.Expect(862, "00", "00 00 01 00 F981 000FA000 01");
        rig.Wait(900);
        rig.ExpectPacket(rig.Manager, "82 0000 031F 09 00" + Publishing);
    }

    [TestMethod]
    public void ARequestAnsweredWithSomethingElseIsMadeAgain()
    {
        NetworkRig rig = Asking();
        rig.Send(rig.Manager, "C1 0000");
        Match("82 0000 031F 09 00" + Publishing, rig.Manager.Open(rig.Await().Payload));
    }

    [TestMethod]
    public void AResponseLeavesRoomForItsSourceRoute()
    {
        var rig = NetworkRig.Operational();
        string route = Command(976, "00 05 0001 0002 0003 0004 0006");
        Match("0308 01 3C", rig.Ask(rig.Manager, route + Command(776) + Command(776)).Substring(106));
        Assert.AreEqual(5, rig.Node.Routes.Find(0)!.HopCount);

        // The route now leaves 76 bytes for responses: too few for a list behind two tags.
        Match("0323 01 3C", rig.Ask(rig.Manager, Command(776) + Command(776) + Command(803, "00")).Substring(144));
    }

    [TestMethod]
    public void AGraphTooLongForTheRestOfThePacketSaysSo()
    {
        var rig = NetworkRig.Operational();
        for (int neighbor = 10; neighbor < 15; neighbor++)
        {
            rig.Link(neighbor);
            rig.Write(969, "0100" + Field(neighbor, 2));
        }

        Match("0311 01 3C", rig.Ask(rig.Manager, Command(776) + Command(776) + Command(785, "00")).Substring(144));
    }

    private static NetworkRig Asking()
    {
        var rig = NetworkRig.Operational();
        rig.Node.TimetableRequests.Request(
            0, ServiceDirections.Source, ApplicationDomain.Publish, 0xF981, 8 * Time.Second);
        rig.ExpectPacket(rig.Manager, "81 0000 031F 09 00" + Publishing);
        return rig;
    }
}
