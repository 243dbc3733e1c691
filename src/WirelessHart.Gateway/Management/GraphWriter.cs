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

        List<(int Graph, DeviceRecord Next)> unwanted =
            [.. _installed.GraphEdges.Where(entry => !device.GraphEdges.Contains(entry) && MayDelete(entry))];

        // If the table is too small, the broadcast graph and the main ways come first.
        int room = _installed.GraphLimit - SpareEntries - _installed.GraphEdges.Count;
        foreach ((int graph, DeviceRecord next) in device.GraphEdges
            .Where(entry => !_installed.GraphEdges.Contains(entry) && MayAdd(entry))
            .OrderBy(entry => entry.Graph != Routes.BroadcastGraph)
            .ThenBy(entry => entry.Next.MainEdge?.Parent != device)
            .Take(room).TakeWhile(_ => !batch.IsFull))
        {
            batch.Add(CommandNumber.AddGraphEdge, LinkRequests.GraphEdge(graph, next.Nickname), 5,
                (code, response) => OnAdded((graph, next), code, response));
        }

        foreach ((int graph, DeviceRecord next) in unwanted.TakeWhile(_ => !batch.IsFull))
        {
            batch.Add(CommandNumber.DeleteGraphEdge, LinkRequests.GraphEdge(graph, next.Nickname), 5,
                (_, _) => _installed.GraphEdges.Remove((graph, next)));
        }
    }

    private static bool LeadsOn(DeviceRecord relay, int graph, DeviceRecord? except = null) =>
        graph == Routes.BroadcastGraph || relay.Downlinks.Exists(edge => edge.Child != except && edge.TimeDown != null
            && (Routes.GraphTo(edge.Child) == graph || relay.Installed.Holds(graph, edge.Child)));

    private bool MayAdd((int Graph, DeviceRecord Next) entry) => LeadsOn(entry.Next, entry.Graph)
        && device.Downlinks.Exists(edge => edge.Child == entry.Next && edge.TimeDown != null);

    private bool MayDelete((int Graph, DeviceRecord Next) entry) => LeadsOn(device, entry.Graph, entry.Next)
        || !device.Downlinks.Exists(edge => edge.Child == entry.Next && !edge.IsRetired)
        || !(device.GraphEdges.Any(wanted => wanted.Graph == entry.Graph)
            || device.Parents.Any(parent => parent.Installed.Holds(entry.Graph, device)));

    private void OnAdded((int Graph, DeviceRecord Next) entry, int code, CommandReader response)
    {
        if (code == HartCode.Success)
        {
            _installed.GraphEdges.Add(entry);
        }

        _installed.GraphLimit = code == WirelessCode.NoMoreEntries ? _installed.GraphEdges.Count
            : response.Length > 5 ? _installed.GraphEdges.Count + response.Byte(5)
            : _installed.GraphLimit;
    }
}
