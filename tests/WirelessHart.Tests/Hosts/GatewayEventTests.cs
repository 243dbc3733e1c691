using static WirelessHart.Tests.Hosts.GatewayRig;

namespace WirelessHart.Tests.Hosts;

/// <summary>
/// The gateway's own events. A temporary lock changes byte 8 of command 48, and not the configuration.
/// </summary>
[TestClass]
public sealed class GatewayEventTests
{
    private const string LockMask = "00 000000000000 00 00 80";

    [TestMethod]
    public void AnEventIsRepeatedUntilItsManagerAcknowledgesIt()
    {
        GatewayRig rig = Watching(debounce: "00000000");
        Peer manager = rig.Connect();
        manager.Ask(514, "00");
        rig.Ask(71, "01");
        rig.Run(9);
        Assert.HasCount(3, rig.Client.Published);
        Assert.StartsWith("81f98104cd6277", rig.Client.Published[0][16..]);
        string latched = Answer.From(rig.Client.Published[0]).Data;
        latched[10..].AssertIs("0003 10 000000000000 00 00 80");
        rig.Ask(115, "05").Is(0, $"05 80 41 {latched[2..10]} 0001f400 001d4c00 00000000 {LockMask} 00000000");

        rig.Ask(119, "05").Is(8, latched);
        rig.Ask(119, latched).Is(16);
        manager.Ask(119, latched[..^2]).Is(5);
        manager.Ask(119, latched[..^2] + "00").Is(8, latched);
        manager.Ask(119, latched).Is(0, latched);
        rig.Run(50);
        Assert.HasCount(3, rig.Client.Published);
        rig.Run(10);
        Assert.HasCount(4, rig.Client.Published);
    }

    [TestMethod]
    public void AShortChangeIsNoEventAndTooManyOverflow()
    {
        GatewayRig rig = Watching(debounce: "0000fa00");
        void Toggle(int times, double seconds)
        {
            for (int time = 1; time <= times; time++, rig.Run(seconds))
            {
                rig.Ask(71, $"0{time % 2}");
            }
        }

        Toggle(4, 1.5);
        Assert.IsEmpty(rig.Client.Published);
        Toggle(6, 2.5);
        Assert.AreEqual(0x04, rig.Ask(48).Integer(9, 1));
        Assert.AreEqual(
            "8 8 8 8 0",
            string.Join(' ', Enumerable.Range(0, 5).Select(_ => rig.Ask(119, rig.Ask(119, "05").Data).Code)));
        Assert.AreEqual(0, rig.Ask(48).Integer(9, 1));
    }

    [TestMethod]
    public void TheSettingsOutlastARestartAndAJoinIsAnEvent()
    {
        string folder = Directory.CreateTempSubdirectory().FullName;
        try
        {
            var first = new GatewayRig(folder: folder);
            first.Ask(117, "01 00000001 00000000 00000001").Is(8, "01 00000c80 00000c80 00001900");
            first.Ask(118, "00 01").Is(0, "00 01");
            Assert.AreEqual((2, 2), (first.Ask(118, "80 01").Code, first.Ask(118, "00 05").Code));
            GatewayRig rig = new GatewayRig(1, folder: folder).Form();
            List<long> lists = [];
            for (Answer pending; (pending = rig.Ask(119, "00")).Code == 8; rig.Ask(119, pending.Data))
            {
                lists.Add(pending.Integer(8 + 11, 1));
            }

            // The first two tell that the radio did not work yet, and then did.
            Assert.AreEqual("0 0 1", string.Join(' ', lists));
            rig.Ask(19, "000001");
            rig.Run(1);
            Assert.AreEqual(0x11, rig.Ask(115, "00").Integer(2, 1));
            rig.Ask(102, "80 0001");
            rig.Ask(115, "00").Is(2);
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static GatewayRig Watching(string debounce)
    {
        var rig = new GatewayRig();
        rig.Ask(116, "05" + LockMask).Is(0, $"05 {LockMask} 00000000");
        rig.Ask(117, "05 0001f400 001d4c00" + debounce).Is(0, "05 0001f400 001d4c00" + debounce);
        rig.Ask(118, "05 01").Is(0, "05 01");
        rig.Run(1);
        Assert.IsEmpty(rig.Client.Published);
        return rig;
    }
}
