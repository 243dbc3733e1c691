using WirelessHart.Gateway.AccessPoints;
using WirelessHart.Gateway.Mesh;

namespace WirelessHart.Gateway.Planning;

/// <summary>
/// Plans who takes time from whom (SPEC-085 6.2.2.4). One access point keeps the time, and a mote takes it from its
/// parents. It reaches each other access point against the traffic, along a chain of motes from where two meshes meet.
/// </summary>
internal sealed class TimePlanner(Backbone backbone, WakeQueue wakeQueue)
{
    // A step of the present chain counts for this much of its cost, so that the chain seldom moves.
    private const double Habit = 0.3;

    private readonly HashSet<DeviceRecord> _inStep = [];
    private readonly Dictionary<DeviceRecord, List<DeviceRecord>> _chained = [];

    /// <summary>The devices come with parents before their children.</summary>
    public void Review(List<DeviceRecord> devices)
    {
        if (backbone.AccessPoints.Count < 2)
        {
            return;
        }

        _inStep.Clear();
        _chained.Clear();

        // An access point that no chain reaches is kept in step by wire, and others may take their time from it.
        foreach (AccessPoint root in backbone.AccessPoints.OrderBy(each => each != backbone.Timekeeper))
        {
            if (root.IsWorking && _inStep.Add(root.Record))
            {
                do
                {
                    _inStep.UnionWith(devices.Where(FollowsOnlyThoseInStep));
                }
                while (AddChain(devices));
            }
        }

        foreach (DeviceRecord device in devices)
        {
            List<DeviceRecord>? sources = _chained.GetValueOrDefault(device);
            wakeQueue.Wake((sources ?? []).SequenceEqual(device.ChainedTimeSources ?? []) ? null : device);
            device.ChainedTimeSources = sources;
        }
    }

    private static bool Works(Edge edge) => edge is { IsSound: true, IsEstablished: true, IsOnTrial: false };

    private static double CostOf(Edge edge, DeviceRecord follower) =>
        edge.Path.Cost * (follower.ChainedTimeSources?.Contains(edge.Path.Other(follower)) == true ? Habit : 1);

    private bool FollowsOnlyThoseInStep(DeviceRecord device) =>
        !device.IsAccessPoint && device.Parents.All(parent => parent.IsSuspect || _inStep.Contains(parent));

    // Finds the cheapest chain from a device that is in step, down to a child and then up to an access point.
    private bool AddChain(List<DeviceRecord> devices)
    {
        var frontier = new PriorityQueue<(DeviceRecord Device, DeviceRecord Source), double>();
        foreach (Edge edge in devices.Where(device => !_inStep.Contains(device)).SelectMany(device => device.Uplinks)
            .Where(edge => Works(edge) && _inStep.Contains(edge.Parent)))
        {
            frontier.Enqueue((edge.Child, edge.Parent), CostOf(edge, edge.Child));
        }

        Dictionary<DeviceRecord, DeviceRecord> sources = [];
        while (frontier.TryDequeue(out var step, out double cost))
        {
            if (_inStep.Contains(step.Device) || !sources.TryAdd(step.Device, step.Source))
            {
                continue;
            }

            if (step.Device.IsAccessPoint)
            {
                Settle(step.Device, sources);
                return true;
            }

            foreach (Edge edge in step.Device.Uplinks.Where(Works))
            {
                frontier.Enqueue((edge.Parent, step.Device), cost + CostOf(edge, edge.Parent));
            }
        }

        return false;
    }

    private void Settle(DeviceRecord device, Dictionary<DeviceRecord, DeviceRecord> sources)
    {
        if (!_inStep.Contains(device))
        {
            Settle(sources[device], sources);
            _chained[device] = [.. device.Parents.Where(_inStep.Contains).Union([sources[device]])];
            _inStep.Add(device);
        }
    }
}
