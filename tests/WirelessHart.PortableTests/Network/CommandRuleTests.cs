using WirelessHart.PortableTests.Network.Rigs;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.Settings;
using static WirelessHart.PortableTests.Network.Rigs.Wording;

namespace WirelessHart.PortableTests.Network;

/// <summary>Who may send what, write protection, the lock and aggregation, by SPEC-155 and its Annex A.</summary>
[TestClass]
public class CommandRuleTests
{
    [TestMethod]
    public void AManagersCommandFromAnyoneElseIsRefusedAndCounted()
    {
        int[] commands =
        [
            793, 795, 797, 805, 809, 811, 813, 820, 960, 961, 962, 963, 964, 965, 966, 967, 968, 969, 970, 971, 972,
            973, 974, 975, 976, 977, 978, 979,
        ];
        NetworkRig rig = WithHandheld();
        foreach (int command in commands)
        {
            rig.Expect(rig.Gateway, command, Zeros(29), "10");
            rig.Expect(rig.Handheld, command, Zeros(29), "10");
            rig.ExpectAtPort(command, Zeros(29), "10");
        }

        Assert.AreEqual(3 * commands.Length, rig.Node.Commands.Refusals);
        Assert.AreEqual(0, (int)rig.Events);
        rig.Expect(802, "00 01", "00 00 01 03 05 00 F980 0100 00");
    }

    [TestMethod]
    public void SomeCommandsAreForThePortAndAlarmsAreForNobodyToAsk()
    {
        NetworkRig rig = WithHandheld();
        foreach (int command in (int[])[768, 770, 773, 788, 789, 790, 791, 823])
        {
            rig.Expect(rig.Gateway, command, Zeros(16), "10");
            rig.Expect(rig.Handheld, command, Zeros(16), "10");
            if (command is not (768 or 773))
            {
                rig.Expect(command, Zeros(16), "10");
            }
        }

        rig.Expect(rig.Handheld, 815, "02 0000000001", "10");
    }

    [TestMethod]
    public void BeforeTheJoinThereAreNoTablesToRead()
    {
        var rig = new NetworkRig();
        foreach (int command in (int[])[770, 779, 780, 781, 782, 783, 784, 785, 786, 787, 800, 802, 803, 807, 857, 859])
        {
            rig.ExpectAtPort(command, Zeros(4), "10");
        }
    }

    [TestMethod]
    public void ARequestOneByteShortIsRefused()
    {
        int[] lengths =
        [
            768, 16, 771, 5, 773, 2, 775, 32, 780, 2, 782, 2, 783, 2, 784, 3, 785, 1, 786, 2, 787, 2, 793, 7, 795, 5,
            796, 1, 797, 1, 800, 2, 801, 2, 802, 2, 803, 1, 805, 1, 807, 2, 809, 1, 811, 1, 813, 1, 814, 4, 815, 6,
            816, 6, 820, 1, 862, 1, 960, 1, 961, 16, 962, 2, 963, 29, 964, 3, 965, 5, 966, 1, 967, 8, 968, 5, 969, 4,
            970, 4, 971, 3, 972, 10, 973, 10, 974, 5, 975, 1, 976, 2, 977, 1, 978, 1, 979, 1,
        ];
        var rig = NetworkRig.Operational();
        for (int at = 0; at < lengths.Length; at += 2)
        {
            rig.Expect(lengths[at], Zeros(lengths[at + 1] - 1), "05");
        }

        rig.ExpectAtPort(770, Zeros(3), "05");
        rig.ExpectAtPort(823, Zeros(1), "05");
        Match("031C 01 05", rig.Ask(rig.Manager, "031C 02 04"));
    }

    [TestMethod]
    [DataRow(771, "00 00100000")]
    [DataRow(773, "0007")]
    [DataRow(775, NetworkRig.OtherKey + NetworkRig.OtherKey)]
    [DataRow(797, "0A")]
    [DataRow(815, "02 0000000001")]
    [DataRow(816, "02 0000000000")]
    [DataRow(978, "01")]
    public void AChangeOfConfigurationIsProtectedLockedAndFlagged(int command, string request)
    {
        var rig = new NetworkRig();
        rig.Set(Setting.WriteProtect, "01");
        rig.ExpectAtPort(command, request, "07");
        rig.Set(Setting.WriteProtect, "00");
        rig.Set(Setting.Lock, "01 F981");
        rig.ExpectAtPort(command, request, "10");
        rig.Set(Setting.Lock, "02 0000");
        rig.ExpectAtPort(command, request, "10");
        Assert.AreEqual(0, (int)rig.Events);
        rig.Set(Setting.Lock, "01 0000");
        Match("00", rig.Execute(Origin.PortUnjoined, Command(command, request)).Substring(6, 2));
        Assert.AreEqual((int)MoteEvents.ConfigurationChanged, (int)rig.Events);
    }

    [TestMethod]
    public void NeitherProtectionNorALockKeepsTheManagerFromItsNetwork()
    {
        var rig = NetworkRig.Operational();
        rig.Set(Setting.Lock, "01 0000");
        rig.Expect(rig.Gateway, 816, "02" + Zeros(5), "10");
        rig.Set(Setting.Lock, "01 F981");
        rig.Expect(rig.Gateway, 816, "02" + Zeros(5), "00 02 0000000000 0008");
        rig.Write(797, "0A");
        rig.Events = MoteEvents.None;
        rig.Set(Setting.WriteProtect, "01");
        rig.Expect(797, "0A", "07");
        rig.Write(768, NetworkRig.OtherKey);
        rig.Write(809, "20");
        rig.Link(2);
        Assert.AreEqual(0, (int)rig.Events);
    }

    [TestMethod]
    public void AggregatedCommandsAreAnsweredInOrder()
    {
        var rig = NetworkRig.Operational();
        Match(
            "0329 02 00 20  031F 01 40  031C 01 41  0328 02 00 20  FC01 01 40",
            rig.Ask(rig.Manager, "0329 01 20  031F 00  031C 01 09  0328 00  FC01 00"));
    }

    [TestMethod]
    public void ACommandWhoseResponseWouldNotFitIsNotCarriedOut()
    {
        var rig = NetworkRig.Operational();
        string tag = "0308 21 00" + Zeros(32);
        Match(
            tag + tag + "03C3 01 3C  030D 03 00 0005",
            rig.Ask(rig.Manager, "0308 00 0308 00" + Command(963, rig.Handheld.Session()) + "030D 00"));
        rig.Expect(964, "00 0009", "41");

        // 92 bytes of responses fill a packet exactly; with its execution time the last would need five more.
        string fill = "0308 00 0308 00 031A 00";
        Match("03C5 01 3C", rig.Ask(rig.Manager, fill + Command(965, "01 0010 01 00" + rig.AsnIn(5))).Substring(166));
        Match("03C5 06 00 01 0010 01 0E", rig.Ask(rig.Manager, fill + Command(965, "01 0010 01 00")).Substring(166));
    }

    private static NetworkRig WithHandheld()
    {
        var rig = NetworkRig.Operational();
        rig.Write(963, rig.Handheld.Session());
        rig.Write(974, "02 0009 0100");
        return rig;
    }
}
