using WirelessHart.Protocol.Air;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Scenarios;
using WirelessHart.Stack;

namespace WirelessHart.Tests.Management;

/// <summary>The mesh that the manager builds, read from the devices' own tables.</summary>
[TestClass]
public class ScheduleTests
{
    [TestMethod]
    public void AMoteHasTwoParentsUnlessEveryOtherNeighborSendsThroughIt()
    {
        const string Links = "ap1-a ap2-a ap1-b ap2-b a-c b-c a-d b-d c-d c-e d-e a-f b-f c-f e-f e-leaf";
        ManagedMesh mesh = new ManagedMesh(Links).Form(900);
        string[] Parents(string name) => mesh.ParentsOf(name).Split(' ', StringSplitOptions.RemoveEmptyEntries);
        bool SendsThrough(string name, string relay) =>
            Parents(name).Any(parent => parent == relay || SendsThrough(parent, relay));

        ILookup<bool, string> hasTwo = mesh.Network.Nodes.Select(node => node.Name)
            .ToLookup(name => Parents(name).Length >= 2);
        Assert.IsGreaterThan(hasTwo[false].Count(), hasTwo[true].Count());
        foreach (string name in hasTwo[false])
        {
            IEnumerable<string> neighbors = Links.Split(' ').Select(link => link.Split('-'))
                .Where(ends => ends.Contains(name)).Select(ends => ends.Single(end => end != name));
            Assert.AreEqual(Parents(name).Single(), neighbors.Single(neighbor => !SendsThrough(neighbor, name)));
        }
    }

    [TestMethod]
    public void ThreeAccessPointsShareOneScheduleWithoutConflictsBeforeAndAfterLosses()
    {
        ManagedMesh mesh = new ManagedMesh(new Scenario { Motes = 18, AccessPoints = 3 }).Form(300);
        AssertNoConflicts(mesh);
        Assert.IsTrue(mesh.Gateway.AccessPoints.All(accessPoint => accessPoint.Node.Neighbors.LinkedCount > 0));

        foreach (SensorNode node in mesh.Network.Nodes.Take(6))
        {
            node.PowerOff();
            node.PowerOn();
        }

        AssertNoConflicts(mesh.Run(1).Form(300));
    }

    private static void AssertNoConflicts(ManagedMesh mesh)
    {
        mesh.RunUntil(() => mesh.Gateway.Devices.All(device => mesh.Gateway.Pipes.Manager(device) is { IsIdle: true }
            && device.Cells.TrueForAll(cell => !cell.IsRetired && (cell.Works || cell.Edge == null))));
        List<Link> links = [.. mesh.Nodes.SelectMany(LinksOf)];
        int cycle = links.Max(link => link.Period);
        Assert.IsGreaterThan(4 * mesh.Network.Nodes.Count, links.Count);
        Assert.IsTrue(links.TrueForAll(link => cycle % link.Period == 0));
        for (int slot = 0; slot < cycle; slot++)
        {
            List<Link> due = links.FindAll(link => slot % link.Period == link.Slot);
            Assert.HasCount(due.Count, due.DistinctBy(link => link.Owner), $"A device has two links in slot {slot}.");
            foreach (List<Link> cell in due.Where(link => link.Type != LinkType.Discovery)
                .GroupBy(link => link.Offset % Hopping.ChannelCount, (_, cell) => cell.ToList()))
            {
                Assert.IsTrue(
                    cell is [{ Type: LinkType.Join }] || (cell is [var one, var other]
                        && one.Peer == other.Owner && other.Peer == one.Owner && one.Transmits != other.Transmits),
                    $"Slot {slot} has {string.Join(" and ", cell)}.");
            }
        }
    }

    // Such a link is seldom used, so it takes no slot from its owner.
    private static bool IsInAChildsOpenCell(WirelessNode node, int link) =>
        node.Schedule.Options(link) == (LinkOptions.Transmit | LinkOptions.Shared);

    private static IEnumerable<Link> LinksOf(WirelessNode node) => Enumerable.Range(0, node.Schedule.End)
        .Where(link => node.Schedule.IsWritten(link) && !IsInAChildsOpenCell(node, link)).Select(link => new Link(
            node.Link.Nickname, node.Schedule.Peers[link], node.Schedule.Period(link), node.Schedule.Slots[link],
            node.Schedule.ChannelOffsets[link], node.Schedule.Type(link), node.Schedule.Transmits(link)));

    private sealed record Link(int Owner, int Peer, int Period, int Slot, int Offset, LinkType Type, bool Transmits);
}
