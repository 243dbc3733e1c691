using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Planning;
using WirelessHart.Protocol.Commands;
using static WirelessHart.Gateway.Management.LinkRequests;

namespace WirelessHart.Gateway.Management;

/// <summary>
/// Fills a batch with a device's parents: the neighbours on its upstream graph, and its time sources.
/// </summary>
internal sealed class ParentWriter(
    DeviceRecord device, Batch batch, LinkWriter links, Scheduler clock, Topology topology)
{
    /// <summary>Adds new parents, the best first, each with one cell.</summary>
    public void Add(int most = int.MaxValue) => device.Uplinks
        .Where(edge => edge is { IsRetired: false, Graph: Installation.Absent, IsReadyForChild: true })
        .Where(edge => !edge.Parent.IsSuspect).OrderBy(edge => edge.Cost).Take(most).ToList().ForEach(Add);

    /// <summary>
    /// Takes silent parents off the device's graph if it has another, and puts them back when they are heard. A parent
    /// that is cut off still takes packets, and would keep the device's answers from the manager.
    /// </summary>
    public void BypassSilent()
    {
        List<Edge> held = HeldEdges();
        bool hasOther = held.Exists(edge => edge is { Parent.IsSuspect: false, HasFailed: false });
        foreach (Edge edge in held.OrderBy(edge => !edge.IsBypassed))
        {
            bool bypass = hasOther && edge.Parent.IsSuspect;
            if (bypass != edge.IsBypassed
                && WriteGraph(bypass ? CommandNumber.DeleteGraphEdge : CommandNumber.AddGraphEdge, edge))
            {
                edge.IsBypassed = bypass;
            }
        }
    }

    /// <summary>
    /// Call before links are deleted. A former parent may come back as a child, and as each other's time sources the
    /// two would drift away together.
    /// </summary>
    public void WriteTimeSources()
    {
        bool IsLinked(DeviceRecord other) => device.EdgeOver(device.PathTo(other)!) is { IsEstablished: true };

        HashSet<DeviceRecord> held = device.Installed.TimeSources;
        List<DeviceRecord> wanted = device.ChainedTimeSources?.FindAll(IsLinked) is { Count: > 0 } chained
            ? chained
            : HeldEdges().ConvertAll(edge => edge.Parent);
        held.UnionWith([.. wanted.Except(held).Where(
            source => batch.Add(CommandNumber.WriteNeighborFlags, TimeSource(source.Nickname), 3))]);
        held.RemoveWhere(source => !wanted.Contains(source)
            && batch.Add(CommandNumber.WriteNeighborFlags, NoTimeSource(source.Nickname), 3));
    }

    /// <summary>Call only while the device has a parent that stays. With none it would drop its queue.</summary>
    public void DeleteRetired()
    {
        foreach (Edge edge in device.Uplinks.FindAll(edge => edge is { IsRetired: true, Graph: Installation.Done }))
        {
            if (edge.IsBypassed)
            {
                Settle(edge, Installation.Absent);
            }
            else if (WriteGraph(CommandNumber.DeleteGraphEdge, edge, (_, _) => Settle(edge, Installation.Absent)))
            {
                edge.Graph = Installation.Changing;
            }
        }
    }

    private List<Edge> HeldEdges() =>
        device.Uplinks.FindAll(edge => edge is { IsRetired: false, Graph: not Installation.Absent });

    // Writing an edge twice does no harm, so the commands may be split over two batches.
    private void Add(Edge edge)
    {
        bool onGraph = false;
        if (links.AddFirstLinks(edge)
            && WriteGraph(CommandNumber.AddGraphEdge, edge, (code, _) => onGraph = code == HartCode.Success)
            && batch.Add(CommandNumber.WriteNeighborFlags, TimeSource(edge.Parent.Nickname), 3,
                (code, _) => OnAdded(edge, onGraph && code == HartCode.Success)))
        {
            edge.Graph = Installation.Changing;
            device.Installed.TimeSources.Add(edge.Parent);
        }
    }

    private bool WriteGraph(int command, Edge edge, Batch.Answer? done = null) =>
        batch.Add(command, GraphEdge(Routes.UpstreamGraph, edge.Parent.Nickname), 5, done);

    private void OnAdded(Edge edge, bool succeeded)
    {
        edge.EstablishedAt = clock.Now;
        Settle(edge, Installation.Done);
        topology.Invalidate();
        if (!succeeded)
        {
            topology.GiveUp(edge);
        }
    }

    private void Settle(Edge edge, Installation state)
    {
        edge.Graph = state;
        topology.Tidy(edge);
    }
}
