using WirelessHart.Gateway.Mesh;

namespace WirelessHart.Gateway.Planning;

/// <summary>
/// Plans the downstream graphs (SPEC-085 6.2.3.1). A device's graph is its two best ways up, turned round: the edges
/// from two of its parents, those from two of theirs, and so on. The broadcast graph has all such edges.
/// </summary>
internal sealed class GraphPlanner(WakeQueue wakeQueue)
{
    /// <summary>The devices come with parents before their children.</summary>
    public void Review(List<DeviceRecord> devices)
    {
        Dictionary<DeviceRecord, HashSet<int>> graphsThrough = [];
        for (int index = devices.Count - 1; index >= 0; index--)
        {
            DeviceRecord device = devices[index];
            HashSet<int> graphs = graphsThrough[device] = [];
            HashSet<(int Graph, Edge Edge)> wanted = [];
            foreach (Edge edge in device.Downlinks)
            {
                if (edge is { LeadsDown: true, IsRetired: false, IsEstablished: true }
                    && graphsThrough.TryGetValue(edge.Child, out HashSet<int>? onward))
                {
                    wanted.Add((Routes.BroadcastGraph, edge));
                    graphs.Add(Routes.GraphTo(edge.Child));
                    if (edge.RelaysDown)
                    {
                        wanted.UnionWith(onward.Select(graph => (graph, edge)));
                        graphs.UnionWith(onward);
                    }
                }
            }

            device.GraphEdges = wanted;
            if (!wanted.SetEquals(device.Installed.GraphEdges))
            {
                wakeQueue.Wake(device);
            }
        }
    }
}
