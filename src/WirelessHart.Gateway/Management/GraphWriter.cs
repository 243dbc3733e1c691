using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Management;

/// <summary>
/// Fills a batch with a device's edges of the downstream graphs. A branch is added from its far end, and removed from
/// its near end, so that no packet meets a dead end.
/// </summary>
internal sealed class GraphWriter(DeviceRecord device, Batch batch)
{
    // Entries left for its parents.
    private const int SpareEntries = 8;

    private readonly InstalledState _installed = device.Installed;

    public void Write()
    {
        if (batch.IsFull)
        {
            return;
        }

        // Deletions go first, since a child that has rejoined may be on the same graph by a new edge.
        foreach ((int graph, Edge edge) in _installed.GraphEdges
            .Where(entry => !device.GraphEdges.Contains(entry) && MayDelete(entry.Graph, entry.Edge))
            .TakeWhile(_ => !batch.IsFull))
        {
            batch.Add(CommandNumber.DeleteGraphEdge, LinkRequests.GraphEdge(graph, edge.Child.Nickname), 5,
                (_, _) => _installed.GraphEdges.Remove((graph, edge)));
        }

        // If the table is too small, the broadcast graph and the main ways come first.
        foreach ((int graph, Edge edge) in device.GraphEdges
            .Where(entry => !_installed.GraphEdges.Contains(entry) && entry.Edge.TimeDown != null
                && LeadsOn(entry.Edge.Child, entry.Graph))
            .OrderBy(entry => entry.Graph != Routes.BroadcastGraph)
            .ThenBy(entry => entry.Edge != entry.Edge.Child.MainEdge)
            .Take(_installed.GraphLimit - SpareEntries - _installed.GraphEdges.Count).TakeWhile(_ => !batch.IsFull))
        {
            batch.Add(CommandNumber.AddGraphEdge, LinkRequests.GraphEdge(graph, edge.Child.Nickname), 5,
                (code, response) => OnAdded((graph, edge), code, response));
        }
    }

    private static bool LeadsOn(DeviceRecord relay, int graph, Edge? except = null) =>
        graph == Routes.BroadcastGraph || relay.Downlinks.Exists(edge => edge != except && edge.TimeDown != null
            && (Routes.GraphTo(edge.Child) == graph || relay.Installed.Holds(graph, edge)));

    // The last branch of a graph stays while a parent still sends on it, or until the one that replaces it is there.
    private bool MayDelete(int graph, Edge edge) => edge.IsRetired || LeadsOn(device, graph, edge)
        || !(device.GraphEdges.Any(wanted => wanted.Graph == graph)
            || device.Uplinks.Exists(uplink => !uplink.IsRetired && uplink.Parent.Installed.Holds(graph, uplink)));

    // Any other refusal means that the child has left the device's tables. Asking again would never end.
    private void OnAdded((int Graph, Edge Edge) entry, int code, CommandReader response)
    {
        if (code == WirelessCode.NoMoreEntries)
        {
            _installed.GraphLimit = _installed.GraphEdges.Count;
            return;
        }

        _installed.GraphEdges.Add(entry);
        _installed.GraphLimit =
            response.Length > 5 ? _installed.GraphEdges.Count + response.Byte(5) : _installed.GraphLimit;
    }
}
