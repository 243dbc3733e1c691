using WirelessHart.PortableTests.Network.Rigs;
using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Serial;
using WirelessHart.Stack.DataLink;

namespace WirelessHart.Tests.Node;

/// <summary>A live node, whatever it is fed, never throws, hangs or loses track of a buffer or a link.</summary>
[TestClass]
public class NodePropertyTests
{
    private const int Steps = 150;

    // WHART_SEEDS makes a longer run of it.
    private static readonly int Seeds =
        int.TryParse(Environment.GetEnvironmentVariable("WHART_SEEDS"), out int seeds) ? seeds : 60;

    // Ordinary, and shortly before the ASN snippet wraps, before 31 bits do and before 32 bits do.
    private static readonly long[] FirstAsns = [0x1000, 0xF000, 0x7FFF_F000, 0xFFFF_F000];

    [TestMethod]
    [Timeout(600_000, CooperativeCancellation = false)]
    public void AMoteSurvivesAnythingAndPublishesAfterwards() => ForEachSeed(seed =>
    {
        var rig = new NetworkRig { FirstAsn = FirstAsns[seed % FirstAsns.Length] };
        Join(rig);
        rig.Write(963, rig.Handheld.Session());
        var mischief = new Mischief(rig, seed);
        rig.Random = mischief;
        for (int step = 0; step < Steps; step++)
        {
            if (!rig.Node.State.IsJoined && mischief.Below(4) == 0)
            {
                Join(rig);
            }
            else if (mischief.Below(2) == 0)
            {
                mischief.Speak(rig);
            }
            else
            {
                mischief.Strike();
            }

            AssertConsistent(rig);
        }

        AssertNothingOutlivesItsAge(rig);
        Join(rig);
        rig.Node.Payloads.Send(Nickname.Gateway, Tpdu.Response, null, Priority.ProcessData, 0, [1, 2, 3], 0, 3);
        rig.ExpectPacket(rig.Gateway, "40 010203");
    });

    [TestMethod]
    [Timeout(600_000, CooperativeCancellation = false)]
    public void AnAccessPointSurvivesAnything() => ForEachSeed(seed =>
    {
        var rig = new RadioRig(accessPoint: true) { FirstAsn = FirstAsns[seed % FirstAsns.Length] };
        rig.Node.Membership.StartNetwork(1229, Hopping.AllChannels, rig.Asn);
        var mischief = new Mischief(rig, seed);
        rig.Random = mischief;
        for (int step = 0; step < Steps / 3; step++)
        {
            rig.Execute(Origin.Manager, mischief.Commands());
            byte[] packet = Hex.Parse(mischief.Damage(mischief.Packet() + Wording.Zeros(mischief.Below(30))));
            rig.Node.Network.SendFromBackbone(packet, packet.Length, (Priority)mischief.Below(4));
            mischief.Strike();
            AssertConsistent(rig);
        }

        AssertNothingOutlivesItsAge(rig);
    });

    private static void ForEachSeed(Action<int> run)
    {
        for (int seed = 0; seed < Seeds; seed++)
        {
            try
            {
                run(seed);
            }
            catch (Exception failure)
            {
                Assert.Fail($"Seed {seed}: {failure}");
            }
        }
    }

    // From whatever state, as a technician would: the network id, the key, and the order to join.
    private static void Join(NetworkRig rig)
    {
        rig.Node.Membership.Stop(MoteState.Idle);
        while (rig.Node.Timetables.Count > 0)
        {
            rig.Node.TimetableRequests.Delete(rig.Node.Timetables.Entries[0], 0);
        }

        rig.ExpectAtPort(773, "04CD", "00 04CD 04CD");
        rig.Manager.Heard = rig.Gateway.Heard = rig.Manager.Sequence = rig.Silent = 0;
        rig.Search().Request().Admit().Quarantine().Release();
    }

    private static void AssertNothingOutlivesItsAge(RadioRig rig)
    {
        List<int> waiting = [.. DataTags(rig)];
        rig.Now += 601 * Time.Second;
        rig.Settle();
        Assert.AreEqual(0, rig.Node.Queue.Forwarding);
        Assert.IsEmpty(DataTags(rig).Intersect(waiting));
    }

    private static IEnumerable<int> DataTags(RadioRig rig) =>
        rig.Module.Armed.Cast<ArmedFrame>().Where(frame => frame.Type == ArmedFrame.Data).Select(frame => frame.Tag);

    private static void AssertConsistent(RadioRig rig)
    {
        rig.Settle();
        PacketQueue queue = rig.Node.Queue;
        List<int> held = [.. Enumerable.Range(0, queue.Packets.Length).Where(queue.Holds)];
        Assert.AreEqual(held.Count(place => place < PacketQueue.ForwardingPlaces), queue.Forwarding);
        Assert.AreEqual(held.Count(place => place < PacketQueue.DataPlaces), queue.Forwarding + queue.Own);
        Assert.IsTrue(
            rig.Module.Armed.Cast<ArmedFrame>().Select(frame => frame.Tag).ToHashSet()
                .SetEquals(held.Select(place => queue.Packets[place].Tag)),
            "The module and the host hold different frames.");

        Schedule schedule = rig.Node.Schedule;
        NeighborTable neighbors = rig.Node.Neighbors;
        for (int index = 0; index < neighbors.Count; index++)
        {
            Neighbor neighbor = neighbors.Entries[index];
            List<int> links = Enumerable.Range(0, schedule.End)
                .Where(link => schedule.Peers[link] == neighbor.Nickname).ToList();
            List<int> active = links.FindAll(link => schedule.Period(link) != 0);
            Assert.AreEqual(
                (links.Count, active.Count, active.Count(schedule.Transmits), links.Count > 0),
                (neighbor.Links, neighbor.ActiveLinks, neighbor.TransmitLinks, index < neighbors.LinkedCount));
        }
    }
}
