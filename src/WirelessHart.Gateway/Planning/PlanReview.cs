using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Planning;

/// <summary>Goes over the whole plan every so often: traffic, grants, parents and cells, in that order.</summary>
internal sealed class PlanReview(
    Scheduler clock, DeviceDirectory directory, Topology topology, BandwidthPlanner bandwidth, GrantAdjuster grants,
    ParentPlanner parents)
{
    private const long Interval = 2 * Time.Second;
    private const long IdleInterval = 20 * Time.Second;

    private readonly List<DeviceRecord> _order = [];
    private readonly HashSet<DeviceRecord> _seen = [];
    private long _reviewedAt = -IdleInterval;

    public void RunIfDue()
    {
        if (clock.Now < _reviewedAt + (topology.IsStale ? Interval : IdleInterval))
        {
            return;
        }

        _reviewedAt = clock.Now;
        topology.IsStale = false;
        topology.Cells.FreeReserved(clock.Now);
        _order.Clear();
        _seen.Clear();
        foreach (DeviceRecord device in directory.All)
        {
            Visit(device);
        }

        bandwidth.Measure(_order);
        grants.Review(_order);
        _order.ForEach(parents.Review);
        bandwidth.Provision(_order);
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

        Topology.Rate(device);
        _order.Add(device);
    }
}
