using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Gateway.Mesh;

/// <summary>A way from an access point to a device, over cells that both ends are known to hold.</summary>
/// <param name="Hops">The access point, the relays, and the device.</param>
/// <param name="Edges">The edges between them.</param>
/// <param name="Delay">The time that a packet is expected to take.</param>
internal sealed record SourceRoute(List<DeviceRecord> Hops, List<Edge> Edges, long Delay)
{
    // In seconds: what each hop counts besides its wait, each unanswered request, and an end that may be dead.
    private const double HopCost = 0.5;
    private const double UnansweredCost = 4;
    private const double SuspectCost = 60;

    /// <summary>When the packet on this route left the backlog, from which its answer is timed.</summary>
    public long LeftAt { get; set; }

    public bool IsWaiting => LeftAt == Time.Never;

    public IEnumerable<DeviceRecord> Relays => Hops.Skip(1).SkipLast(1);

    /// <summary>
    /// Finds the quickest way, or null. It may lead from a child up to its parent, which is how a device that has lost
    /// all its parents is given new ones.
    /// </summary>
    public static SourceRoute? To(DeviceRecord target)
    {
        var frontier = new PriorityQueue<Step, double>();
        Dictionary<DeviceRecord, int> fewestHops = [];
        frontier.Enqueue(new Step(target, null, null, 0, 0), 0);
        while (frontier.TryDequeue(out Step? step, out double cost))
        {
            if (step.Device.IsAccessPoint)
            {
                return Trace(step);
            }

            if (step.Hops > Npdu.MaxRouteLength || fewestHops.GetValueOrDefault(step.Device, int.MaxValue) <= step.Hops)
            {
                continue;
            }

            fewestHops[step.Device] = step.Hops;
            foreach (Edge edge in step.Device.Uplinks)
            {
                int borrowed = edge.HasBorrowed ? edge.Borrowed!.Turns : 0;
                Extend(step, cost, edge, edge.Parent, WorkingTurns(edge.Down) + borrowed);
            }

            foreach (Edge edge in step.Device.Downlinks)
            {
                Extend(step, cost, edge, edge.Child, WorkingTurns(edge.Up));
            }
        }

        return null;

        void Extend(Step step, double cost, Edge edge, DeviceRecord sender, int turns)
        {
            if (turns > 0 && sender.IsMember && fewestHops.GetValueOrDefault(sender, int.MaxValue) > step.Hops + 1)
            {
                double wait = (double)CellTable.Cycle * Time.Slot / Time.Second / turns / edge.Path.Quality;
                frontier.Enqueue(
                    new Step(sender, edge, step, step.Hops + 1, step.Wait + wait),
                    cost + wait + HopCost + (edge.Unanswered * UnansweredCost)
                        + (sender.IsSuspect || edge.HasFailed ? SuspectCost : 0));
            }
        }
    }

    private static int WorkingTurns(List<Cell> cells)
    {
        int turns = 0;
        foreach (Cell cell in cells)
        {
            turns += cell.Works && !cell.IsRetired ? cell.Turns : 0;
        }

        return turns;
    }

    private static SourceRoute Trace(Step first)
    {
        var route = new SourceRoute([], [], (long)(first.Wait * Time.Second));
        for (Step? step = first; step != null; step = step.Next)
        {
            route.Hops.Add(step.Device);
            if (step.Edge != null)
            {
                route.Edges.Add(step.Edge);
            }
        }

        return route;
    }

    private sealed record Step(DeviceRecord Device, Edge? Edge, Step? Next, int Hops, double Wait);
}
