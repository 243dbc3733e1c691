using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Planning;

/// <summary>Goes over the whole plan every so often: traffic, grants, graphs, time, parents and cells.</summary>
internal sealed class PlanReview(
    Scheduler clock, DeviceDirectory directory, Topology topology, Loads loads, GrantAdjuster grants,
    ParentPlanner parents, CellPlanner cells, GraphPlanner graphs, TimePlanner time)
{
    private const long Interval = 2 * Time.Second;
    private const long IdleInterval = 20 * Time.Second;
    private const long GraphInterval = 10 * Time.Second;
    private const long AgeingInterval = 30 * Time.Second;

    private readonly List<DeviceRecord> _order = [];
    private readonly HashSet<DeviceRecord> _seen = [];
    private long _reviewedAt = -IdleInterval;
    private long _graphsAt;
    private long _agedAt;

    public void RunIfDue()
    {
        long now = clock.Now;
        if (now < _reviewedAt + (topology.IsStale ? Interval : IdleInterval))
        {
            return;
        }

        _reviewedAt = now;
        topology.IsStale = false;
        topology.Cells.FreeReserved(now);
        AgePaths(now);
        _order.Clear();
        _seen.Clear();
        foreach (DeviceRecord device in directory.All)
        {
            Visit(device);
        }

        loads.Measure(_order);
        grants.Review(_order);
        if (now >= _graphsAt + GraphInterval)
        {
            _graphsAt = now;
            graphs.Review(_order);
            time.Review(_order);
        }

        _order.ForEach(parents.Review);
        cells.Provision(_order);
    }

    private void AgePaths(long now)
    {
        if (now < _agedAt + AgeingInterval)
        {
            return;
        }

        foreach (DeviceRecord device in directory.All)
        {
            foreach (PathRecord path in device.Paths)
            {
                if (path.Other(device).Nickname > device.Nickname && device.EdgeOver(path) == null)
                {
                    path.Age(now, now - _agedAt);
                }
            }
        }

        _agedAt = now;
    }

    // Rates a device and adds it to the order, after its parents.
    private void Visit(DeviceRecord device)
    {
        if (device.State == DeviceState.Lost || !_seen.Add(device))
        {
            return;
        }

        foreach (Edge edge in device.Uplinks)
        {
            if (!edge.IsRetired)
            {
                Visit(edge.Parent);
            }
        }

        // A silent device is waiting for its next offer.
        topology.IsStale |= device.IsSuspect;
        Costs.Rate(device);
        _order.Add(device);
    }
}
