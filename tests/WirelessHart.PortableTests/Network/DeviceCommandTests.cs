using WirelessHart.PortableTests.Network.Rigs;
using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Settings;
using static WirelessHart.PortableTests.Network.Rigs.Wording;

namespace WirelessHart.PortableTests.Network;

/// <summary>The commands that read the device and tune its radio, data link and timers.</summary>
[TestClass]
public class DeviceCommandTests
{
    [TestMethod]
    public void TheDeviceDescribesItself()
    {
        var rig = NetworkRig.Operational();
        rig.Expect(777, "", "00 00 42C80000 A4CB8000 00000000 ?? 000EA600 0020 0010");
        rig.Expect(778, "", "00 FFFF");
        rig.Expect(781, "", "00 0005");
        rig.Expect(64512, "", "00 F982 00FA 01 01 01");

        // A battery that gives 200 µA for an hour, and needs a minute to recover.
        rig.Set(Setting.PowerInfo, "01 00C8 00000E10 0000003C");
        rig.Set(Setting.BatteryLife, "016D 01");
        rig.Expect(978, "02", "02");
        rig.Expect(978, "01", "00 01");
        rig.Expect(777, "", "00 81 40000000 06DDD000 001D4C00 ?? 000EA600 0020 0010");
        rig.Expect(778, "", "00 016D");
    }

    [TestMethod]
    public void TheTimeMappingMustBeARealDate()
    {
        var rig = NetworkRig.Operational();
        rig.Expect(794, "", "00 010100 00000000");
        rig.Expect(793, "1D027B 00000000", "09");
        rig.Expect(793, "010D7C 00000000", "09");
        rig.Expect(793, "1D027C A4CB8000", "03");
        rig.Expect(793, "1D027C A4CB7FFF", "00 1D027C A4CB7FFF");
        rig.Expect(rig.Gateway, 794, "", "00 1D027C A4CB7FFF");
        Assert.AreEqual((int)MoteEvents.TimeChanged, (int)rig.Events);
    }

    [TestMethod]
    public void TimersHaveTheirDefaultsAndLimits()
    {
        var rig = NetworkRig.Operational();
        rig.Expect(796, "04", "00 04 000DBBA0");
        rig.Expect(796, "05", "00 05 0000EA60");
        rig.Expect(796, "06", "00 06 000493E0");
        rig.Expect(796, "07", "00 07 00007530");
        rig.Expect(796, "08", "41");
        rig.Expect(795, "08 00001000", "41");
        rig.Expect(795, "06 000003E7", "04");
        rig.Expect(795, "06 000927C1", "03");
        rig.Expect(795, "06 000927C0", "00 06 000927C0");
        rig.Expect(796, "06", "00 06 000927C0");
        rig.Expect(795, "01 000003ED", "08 01 000003E8");
        rig.Expect(795, "01 10000000", "08 01 0009FFF6");
        rig.Expect(795, "01 FFFFFFFF", "00 01 FFFFFFFF");
    }

    [TestMethod]
    [DataRow("0A", "00 0A", "08")]
    [DataRow("00", "00 00", "FE")]
    [DataRow("F6", "00 F6", "F4")]
    [DataRow("7F", "08 0A", "08")]
    [DataRow("80", "08 EE", "EC")]
    public void PowerIsRadiatedPowerAndReachesTheRadio(string request, string response, string conducted)
    {
        var rig = NetworkRig.Operational();
        rig.Expect(797, request, response);
        rig.Expect(rig.Gateway, 798, "", "00" + response.Substring(2));
        Match(conducted, rig.Module.Last[FakeModule.Configure].Substring(28, 2));
    }

    [TestMethod]
    public void CcaReachesTheRadioOnlyOnceJoined()
    {
        var rig = new NetworkRig().Search().Request().Admit();
        rig.Expect(805, "04", "02");
        rig.Expect(805, "03", "00 03");
        rig.Expect(804, "", "00 03");
        Match("00", rig.Module.Last[FakeModule.Configure].Substring(30, 2));
        Match("03", rig.Quarantine().Module.Last[FakeModule.Configure].Substring(30, 2));
    }

    [TestMethod]
    public void TheTimeToLiveGoesIntoEachPacket()
    {
        var rig = NetworkRig.Operational();
        rig.Expect(808, "", "00 F9");
        rig.Expect(809, "07", "08 08");
        rig.Expect(809, "21", "00 21");
        rig.Send(rig.Gateway, "80 0000" + Command(808));
        Match("00 21" + Field(rig.Asn, 2) + "0100 F981 0005 00 01", Text(rig.Take().Payload).Substring(0, 24));
    }

    [TestMethod]
    public void TheAdvertisementShowsJoinLinksPriorityAndSecurityLevel()
    {
        var rig = new NetworkRig().Search().Request().Admit().Quarantine();
        rig.Write(967, "00 0001 05 FFFF 01 03");
        rig.Write(967, "00 0002 06 FFFF 06 03");
        Assert.IsNull(rig.Module.Find(ArmedFrame.Advertise));
        rig.Release().Expect(811, "10", "08 0F");
        rig.Expect(811, "03", "00 03");
        rig.Expect(810, "", "00 03");
        rig.Expect(857, "", "00 01");
        Match("0000000000 13 0F FF7F 0100 01 00 0064 02 0001 05 0002 46", Advertisement(rig));
        rig.Expect(979, "02", "02");
        rig.Expect(979, "00", "00 00");
        rig.Expect(857, "", "00 00");
        Match("03", Advertisement(rig).Substring(10, 2));
        rig.Write(795, "01 FFFFFFFF");
        Assert.IsNull(rig.Module.Find(ArmedFrame.Advertise));
    }

    [TestMethod]
    [DataRow("03", "00 03", "3D3D3D3D")]
    [DataRow("04", "08 03", "3D3D3D3D")]
    [DataRow("02", "00 02", "3F3D3D3D")]
    [DataRow("01", "00 01", "3F3F3D3D")]
    [DataRow("00", "00 00", "3F3F3F3D")]
    public void TheReceivePriorityRefusesLowerFrames(string request, string response, string ackCodes)
    {
        var rig = NetworkRig.Operational();
        rig.Expect(812, "", "00 03");
        rig.Expect(813, request, response);
        rig.Expect(812, "", "00" + response.Substring(2));
        byte[] admission = Hex.Parse(rig.Module.Last[FakeModule.Admission]);
        Hex.AssertEqual(ackCodes, admission, 4, 4);
        for (int priority = 0; priority < 3; priority++)
        {
            Assert.AreEqual(admission[4 + priority] == 63, admission[priority] == admission[3] - 16);
        }
    }

    [TestMethod]
    public void TheBackOffGrowsUpToItsExponentAndEndsWithAMissOnADedicatedLink()
    {
        var rig = NetworkRig.Operational();
        rig.Expect(819, "", "00 04");
        rig.Expect(820, "03", "04");
        rig.Expect(820, "08", "03");
        rig.Expect(820, "05", "00 05");
        rig.Expect(819, "", "00 05");
        rig.Module.BackOffs = "";
        for (int failures = 6; failures > 0; failures -= 5)
        {
            rig.Send(rig.Gateway, "00 0000" + Command(781));
            rig.Report(rig.Module.Find(ArmedFrame.Data)!, RadioRig.NoAck);
            for (int failure = 0; failure < failures; failure++)
            {
                rig.Report(rig.Module.Find(ArmedFrame.Data)!, RadioRig.NoAck | RadioRig.InSharedCell);
            }

            rig.Take();
        }

        Match("000100 000101 000103 000107 00010F 00011F 00011F 000100 000101", rig.Module.BackOffs);
    }

    [TestMethod]
    public void AMoteLearnsTheBlacklistFromTheAdvertisement()
    {
        var rig = new NetworkRig().Search();
        rig.Advertise(NetworkRig.Parent, map: "F07E");
        rig.ExpectAtPort(817, "", "00 10 F07E F07E");
        Match("7EF0", rig.Module.Last[FakeModule.Configure].Substring(24, 4));

        // The rig's search goes down from the highest channel.
        Match("4000", rig.Module.Last[FakeModule.Search].Substring(0, 4));
        rig.WaitUntil(rig.Now + (6 * 400 * Time.Millisecond));
        Match("0080", rig.Module.Last[FakeModule.Search].Substring(0, 4));
        rig.ExpectAtPort(818, "10 FF00", "40");
    }

    [TestMethod]
    public void AnAccessPointTakesANewMapAndIdAtItsRestart()
    {
        var rig = new RadioRig(accessPoint: true);
        rig.Node.Membership.StartNetwork(7, 0x7FFF, rig.Asn);
        rig.ExpectAtPort(774, "", "00 0007 0007");
        rig.ExpectAtPort(818, "11 FFFF01", "03");
        rig.ExpectAtPort(818, "10 FF", "05");
        rig.ExpectAtPort(818, "10 FFFF", "41");
        rig.ExpectAtPort(818, "10 0000", "41");
        rig.ExpectAtPort(818, "10 0F70", "00 10 0F70");
        rig.ExpectAtPort(817, "", "00 10 FF7F 0F70");
        rig.ExpectAtPort(773, "0008", "08 0008 0007");
        rig.ExpectAtPort(771, "00 00000000", "40");
        rig.Node.Membership.StartNetwork(7, 0x7FFF, rig.Asn);
        rig.ExpectAtPort(817, "", "00 10 0F70 0F70");
        Match("0008 0000" + RadioRig.Address + "700F", rig.Module.Last[FakeModule.Configure].Substring(0, 28));
    }

    private static string Advertisement(RadioRig rig) => Text(rig.Module.Find(ArmedFrame.Advertise)!.Payload);
}
