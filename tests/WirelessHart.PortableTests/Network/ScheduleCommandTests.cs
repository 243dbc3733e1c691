using WirelessHart.PortableTests.Network.Rigs;
using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using static WirelessHart.PortableTests.Network.Rigs.Wording;

namespace WirelessHart.PortableTests.Network;

/// <summary>Superframes, links, neighbours and the handheld.</summary>
[TestClass]
public class ScheduleCommandTests
{
    [TestMethod]
    public void SuperframesAreWrittenReadAndDeleted()
    {
        var rig = NetworkRig.Operational();
        rig.Expect(965, "01 0000 01 00", "43");
        rig.Expect(965, "01 0010 02 00", "44");
        rig.Expect(965, "00 0032 01 00", "10");
        rig.Expect(965, "00 0064 81 00", "10");
        rig.Expect(965, "01 0010 00 00", "00 01 0010 00 0E");
        rig.Expect(783, "01 01", "00 01 01 02 01 0010 00");
        rig.Expect(783, "00 02", "08 00 01 02 00 0064 01");
        rig.Expect(783, "09 01", "08 01 01 02 01 0010 00");
        for (int id = 2; id < 16; id++)
        {
            rig.Write(965, Field(id, 1) + "0010 01 00");
        }

        rig.Expect(965, "10 0010 01 00", "41");
        rig.Write(967, "02 0003 00 0002 01 00");
        rig.Expect(966, "02", "00 02 01");
        rig.Expect(966, "02", "41");
        rig.Expect(786, "0002", "41");
        Assert.IsFalse(rig.Module.HasCell("0010 0003 00 01 02 0002"));
    }

    [TestMethod]
    public void ShorteningASuperframeDeletesTheLinksBeyondItsEnd()
    {
        var rig = NetworkRig.Operational();
        rig.Write(965, "01 0010 00 00");
        rig.Write(967, "01 0007 00 0002 01 00");
        rig.Write(967, "01 0008 00 0002 01 00");
        rig.Write(965, "01 0008 01 00");
        Assert.IsTrue(rig.Module.HasCell("0008 0007 00 01 01 0002"));
        rig.Expect(968, "01 0008 0002", "41");
    }

    [TestMethod]
    public void ASuperframeChangesInItsSlot()
    {
        const string Cell = "0010 0003 00 01 01 0001";
        var rig = NetworkRig.Operational();
        rig.Expect(965, "01 0010 01 00 000000", "05");
        rig.Expect(965, "01 0010 01 00" + rig.AsnIn(-1), "42");
        rig.Expect(965, "01 0010 01 00" + rig.AsnIn(5), "00 01 0010 01 0E" + rig.AsnIn(5));
        rig.Write(967, "01 0003 00 0001 01 00");
        rig.WaitUntil(rig.Now + (5 * Time.Second) - 1);
        Assert.IsFalse(rig.Module.HasCell(Cell));
        rig.WaitUntil(rig.Now + 1);
        Assert.IsTrue(rig.Module.HasCell(Cell));

        // A later command replaces a pending one.
        rig.Write(965, "01 0010 00 00" + rig.AsnIn(5));
        rig.Write(965, "01 0010 00 00" + rig.AsnIn(10));
        rig.Wait(9);
        Assert.IsTrue(rig.Module.HasCell(Cell));
        rig.Wait(1);
        Assert.IsFalse(rig.Module.HasCell(Cell));
        rig.Write(965, "01 0010 01 00" + rig.AsnIn(5));
        rig.Write(965, "01 0010 00 00");
        rig.Wait(6);
        Assert.IsFalse(rig.Module.HasCell(Cell));
    }

    [TestMethod]
    [DataRow("00 0001 00 0000 01 00", "02")]
    [DataRow("00 000A 05 0001 02 00", "42")]
    [DataRow("01 0001 00 0002 01 00", "43")]
    [DataRow("00 0064 00 0002 01 00", "44")]
    [DataRow("00 0001 00 0002 04 00", "45")]
    [DataRow("00 0001 00 0002 09 00", "45")]
    [DataRow("00 0001 40 0002 01 00", "46")]
    [DataRow("00 0001 00 0002 01 04", "47")]
    public void ABadLinkIsRefused(string link, string code) => NetworkRig.Operational().Expect(967, link, code);

    [TestMethod]
    public void LinksAreAddedReadAndDeleted()
    {
        var rig = NetworkRig.Operational();
        rig.Expect(967, "00 0063 3F 0002 05 00", "00 00 0063 3F 0002 05 00 00C5");
        Assert.IsTrue(rig.Module.HasCell("0064 0063 3F 05 00 0002"));
        rig.Expect(784, "0000 01", "00 0000 01 0003 00 0063 3F 0002 05 00");
        rig.Expect(784, "0001 00", "08 0001 01 0003 00 000A 00 0001 01 00");
        rig.Expect(784, "0100 01", "08 0002 01 0003 00 0014 00 0001 02 00");
        rig.Expect(968, "00 0063 0002", "00 00 0063 0002 00C6");
        Assert.IsFalse(rig.Module.HasCell("0064 0063 3F 05 00 0002"));
        rig.Expect(968, "00 0063 0002", "41");
        rig.Expect(786, "0002", "41");
    }

    [TestMethod]
    public void FullTablesOfNeighborsAndLinksSaySo()
    {
        var rig = NetworkRig.Operational();
        for (int link = 2; link < 200; link++)
        {
            string request = "00" + Field(link / 31, 2) + "00" + Field(2 + (link % 31), 2) + "02 00";
            Match("03C7 0B 00" + request + Field(199 - link, 2), rig.Execute(Origin.Manager, Command(967, request)));
        }

        rig.Expect(967, "00 0063 00 0002 02 00", "41");
        rig.Write(968, "00 0001 0002");
        rig.Expect(967, "00 0063 00 0099 02 00", "48");
    }

    [TestMethod]
    public void NeighborsAreListedWithTheLinkedOnesFirst()
    {
        var rig = NetworkRig.Operational();
        rig.Record(0x83, Field(rig.Asn, 5) + "B0 0007");
        rig.Expect(787, "00 02", "00 00 02 02 0001 C4 0007 B0");
        rig.Expect(787, "05 01", "08 01 01 02 0007 B0");
        rig.Expect(780, "01 05", "08 01 01 02 0007 80 B0 0000 0000 0000");
        rig.Expect(780, "02 01", "02");
        rig.Expect(786, "0001", "00 0001 01");
        rig.Expect(786, "0007", "00 0007 80");
        rig.Expect(786, "0000", "02");
    }

    [TestMethod]
    public void OnlyALinkedNeighborCanBeATimeSource()
    {
        var rig = NetworkRig.Operational();
        rig.Record(0x83, Field(rig.Asn, 5) + "B0 0007");
        rig.Expect(971, "0008 01", "41");
        rig.Expect(971, "0007 01", "10");
        rig.Link(7);
        rig.Expect(971, "0007 02", "42");
        rig.Expect(971, "0007 81", "00 0007 01");
        Match("0001 0007", rig.Module.Last[FakeModule.TimeSources]);
        rig.Expect(971, "0001 00", "00 0001 00");
        Match("0007", rig.Module.Last[FakeModule.TimeSources]);
    }

    [TestMethod]
    public void AHandheldStartsItsSuperframeAndItsSilenceStopsIt()
    {
        var rig = NetworkRig.Operational();
        rig.Expect(806, "", "09");
        rig.Write(963, rig.Handheld.Session());
        rig.Write(965, "03 0010 80 00");
        rig.Write(967, "03 0001 00 0009 01 00");
        rig.Expect(965, "04 0010 80 00", "44");
        rig.Expect(806, "", "00 03 0010 80");
        rig.Expect(807, "00 01", "02");
        rig.Expect(807, "03 03", "02");

        // While the superframe rests, its neighbour is neither probed nor missed.
        rig.Silent = 9;
        rig.Wait(300);
        rig.AssertQuiet();
        rig.Send(rig.Handheld, rig.Handheld.NextRequest() + "0000" + Command(807, "03 01"));
        ArmedFrame response = rig.Take();
        Match("0009", response.Hop);
        Match("0003", Hex.Format(response.Payload, 4, 2));
        Match("C1 0000 0327 03 00 03 81", rig.Handheld.Open(response.Payload));

        rig.Receive(9, rig.Header(rig.Handheld, "F981", "0100") + Zeros(9));
        rig.AssertQuiet();
        Match("?? 0000 0314 03 00 0009", rig.Manager.Open(rig.Await().Payload));
        rig.Expect(806, "", "00 03 0010 80");
    }

    [TestMethod]
    public void TheManagerMayTakeOverAnAdvertisedLink()
    {
        var rig = new NetworkRig().Search().Request().Admit();
        rig.Write(967, "07 0003 09 0001 01 00");
        Assert.IsTrue(rig.Module.HasCell("0064 0003 09 01 07 0001") && !rig.Module.HasCell("0064 0003 01 35 07 0001"));
    }

    [TestMethod]
    public void InAFullTableTheWeakestUnlinkedNeighborGivesWay()
    {
        var rig = NetworkRig.Operational();
        for (int neighbor = 0x11; neighbor <= 0x30; neighbor++)
        {
            rig.Record(0x83, Field(rig.Asn, 5) + Field(0x90 + neighbor, 1) + Field(neighbor, 2));
        }

        rig.Record(0x83, Field(rig.Asn, 5) + "A0 0031");
        rig.Expect(786, "0011", "41");
        rig.Expect(786, "0031", "41");
        rig.Expect(786, "0030", "00 0030 80");
    }
}
