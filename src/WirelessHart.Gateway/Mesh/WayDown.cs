using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;

namespace WirelessHart.Gateway.Mesh;

/// <summary>How a packet gets from an access point to a device (SPEC-085 6.2.3).</summary>
/// <param name="AccessPoint">Where it starts.</param>
/// <param name="Edges">The edges that it is most likely to take, from the access point on.</param>
/// <param name="Graph">The graph that it follows until it is beside the first of its relays.</param>
/// <param name="Relays">Its source route, which is empty if the graph leads all the way.</param>
internal sealed record WayDown(DeviceRecord AccessPoint, List<Edge> Edges, int Graph, List<DeviceRecord> Relays)
{
    // What each hop counts besides its wait, an edge that may be at fault, and one that may be dead.
    private const long HopCost = Time.Second / 2;
    private const long MistrustCost = 4 * Time.Second;
    private const long DoubtCost = 60 * Time.Second;

    /// <summary>The time that a packet is expected to take.</summary>
    public long Delay { get; } = Edges.Sum(edge => edge.TimeDown ?? 0);

    /// <summary>
    /// Packets of a lower rank go first: those for near devices, and for devices that are known to live.
    /// </summary>
    public int Rank { get; } = (2 * Edges.Count) + (Edges is [.., { Child.IsSuspect: true }] ? 3 : 0);

    /// <summary>When the packet on this way left the backlog, from which its answer is timed.</summary>
    public long LeftAt { get; set; }

    /// <summary>Whether every relay on it is being heard.</summary>
    public bool IsAlive => Edges.TrueForAll(edge => !edge.Parent.IsSuspect);

    /// <summary>The way by the device's graph, or null while that is not whole.</summary>
    public static WayDown? ByGraph(DeviceRecord target)
    {
        List<Edge> edges = [];
        DeviceRecord device = target;
        while (device.MainEdge is { } edge)
        {
            edges.Insert(0, edge);
            device = edge.Parent;
        }

        return device.IsAccessPoint && !edges.Exists(edge => edge.Parent.IsSuspect) && GraphLeads(device, target, [])
            ? new WayDown(device, edges, Routes.GraphTo(target), [])
            : null;
    }

    /// <summary>
    /// The quickest way with no silent relay, if possible apart from one that failed, or null. A source route names
    /// only eight relays, so a packet for a deeper device takes the graph of the first of them.
    /// </summary>
    public static WayDown? BySourceRoute(DeviceRecord target, WayDown? failed = null)
    {
        if (Quickest(target, failed) is not { } edges)
        {
            return null;
        }

        DeviceRecord accessPoint = edges.Count == 0 ? target : edges[0].Parent;
        List<DeviceRecord> relays = [.. edges.Skip(1).Select(edge => edge.Parent)];
        if (relays.Count <= Npdu.MaxRouteLength)
        {
            return new WayDown(accessPoint, edges, Npdu.NoGraph, relays);
        }

        relays = relays[^Npdu.MaxRouteLength..];
        relays = relays[Math.Max(0, relays.FindIndex(relay => GraphLeads(accessPoint, relay, [])))..];
        return new WayDown(accessPoint, edges, Routes.GraphTo(relays[0]), relays);
    }

    // Whether every branch that the devices hold of the target's graph, from this device on, ends at the target. The
    // last hop needs no graph, since a packet for a neighbour goes straight to it (SPEC-085 Table 19).
    private static bool GraphLeads(DeviceRecord device, DeviceRecord target, HashSet<DeviceRecord> seen)
    {
        if (device == target || !seen.Add(device))
        {
            return true;
        }

        bool leads = device.Downlinks.Exists(edge => edge.Child == target && edge.TimeDown != null && !edge.HasFailed);
        foreach (Edge edge in leads ? [] : device.Downlinks)
        {
            if (edge.SharedLink != Installation.Absent && device.Installed.Holds(Routes.GraphTo(target), edge))
            {
                if (edge is not { TimeDown: not null, HasFailed: false, Child.IsSuspect: false }
                    || !GraphLeads(edge.Child, target, seen))
                {
                    return false;
                }

                leads = true;
            }
        }

        return leads;
    }

    private static long Penalty(Edge edge, WayDown? failed) => HopCost
        + (failed?.Edges.Contains(edge) == true ? MistrustCost : 0)
        + (edge.IsMeasured ? 0 : 2 * MistrustCost)
        + (edge.HasFailed ? DoubtCost : 0)
        + (edge.Child.IsSuspect && IsOfKind(edge, failed) ? DoubtCost : 0);

    // A silent device is tried in turn through its old parents and through those that it is being offered.
    private static bool IsOfKind(Edge edge, WayDown? failed) =>
        failed is { Edges: [.., var last] } && last.IsEstablished == edge.IsEstablished;

    private static List<Edge>? Quickest(DeviceRecord target, WayDown? failed)
    {
        var frontier = new PriorityQueue<(DeviceRecord Device, Edge? Onward), long>();
        Dictionary<DeviceRecord, Edge?> onward = [];
        frontier.Enqueue((target, null), 0);
        while (frontier.TryDequeue(out var step, out long cost))
        {
            if (!onward.TryAdd(step.Device, step.Onward))
            {
                continue;
            }

            if (step.Device.IsAccessPoint)
            {
                List<Edge> edges = [];
                for (Edge? edge = step.Onward; edge != null; edge = onward[edge.Child])
                {
                    edges.Add(edge);
                }

                return edges;
            }

            foreach (Edge edge in step.Device.Uplinks)
            {
                if (edge.TimeDown is { } wait && !edge.Parent.IsSuspect)
                {
                    frontier.Enqueue((edge.Parent, edge), cost + wait + Penalty(edge, failed));
                }
            }
        }

        return null;
    }
}
