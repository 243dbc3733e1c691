using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Planning;

/// <summary>
/// Chooses each device's parents. A path that promises to be cheaper is tried beside the present ones, and once the
/// device has reported how it does, the dearest is given up. Repair is the same thing in a hurry.
/// </summary>
internal sealed class ParentPlanner(Scheduler clock, Topology topology)
{
    /// <summary>
    /// Devices that are cut off together are missed one by one, so nothing is sent to one for this long. It might take
    /// a way that is as dead.
    /// </summary>
    public const long SettlingTime = 8 * Time.Second;

    // Twice the depth that a site may need, which leaves room for the long way round after a failure.
    private const int MaxHops = 32;

    private const int WantedParents = 3;

    // The radio module tries a packet on no more neighbours than this. It passes over those that have stopped
    // answering, so a silent device may be given more.
    private const int MostParents = 4;
    private const int MostEdges = 7;

    // In transmissions a packet: how much worse than the best a third parent may be, and the gain worth a change.
    private const double SpareMargin = 3;
    private const double WorthAChange = 1;
    private const double Uncertainty = 0.15;

    // Below this quality a path is tried only by a device that has no other.
    private const double LeastQuality = 0.3;

    // Neighbour entries left for discovery and for devices that join.
    private const int SpareNeighbors = 8;

    private const long BetweenChanges = 120 * Time.Second;
    private const long BetweenSearches = 20 * Time.Second;

    /// <summary>
    /// What it costs a device to send through the other end of a path, or infinity if that can be no parent.
    /// </summary>
    public static double CostThrough(DeviceRecord child, PathRecord path)
    {
        DeviceRecord parent = path.Other(child);
        if (parent is not { IsMember: true, IsSuspect: false, MayRoute: true, IsRouted: true, Hops: < MaxHops })
        {
            return double.PositiveInfinity;
        }

        // A relay that is short of power, slots or table entries is taken only for want of another.
        int freeNeighbors =
            (parent.Capabilities ?? Capabilities.Assumed).Neighbors - parent.Uplinks.Count - parent.Downlinks.Count;
        bool strained = Loads.Headroom(parent) < child.Load / WantedParents || freeNeighbors <= SpareNeighbors;
        return parent.CostAsParent + path.Cost + (strained ? 2 * SpareMargin : 0);
    }

    public void Review(DeviceRecord device)
    {
        if (device.IsAccessPoint || !device.IsMember)
        {
            return;
        }

        Prune(device);
        List<Edge> sound = device.Uplinks.FindAll(edge => edge.IsSound);
        (long at, int parents) = device.LastParentSearch;
        if (sound.Count != parents || sound.Count < Topology.LeastParents || clock.Now >= at + BetweenSearches)
        {
            device.LastParentSearch = (clock.Now, sound.Count);
            AddParent(device, sound);
        }
    }

    // Costs are uncertain in proportion to their size, so the margins grow with them.
    private static double Bar(double cost) => (cost * (1 - Uncertainty)) - WorthAChange;

    private static double Spare(List<Edge> parents) =>
        (parents.Min(edge => edge.Cost) * (1 + Uncertainty)) + SpareMargin;

    // Edges are turned round for a way that is clearly better than any that the device has, or if they are only spares
    // that lead away from the access point and keep it from a second parent.
    private static bool IsWorthBreaking(DeviceRecord device, PathRecord path, List<Edge> broken, List<Edge> sound) =>
        CostThrough(device, path) < Bar(device.Cost) - SpareMargin
        || (sound.Count < Topology.LeastParents && path.Other(device).Hops < device.Hops
            && broken.TrueForAll(edge => edge.Share < Edge.MinorShare && edge.Parent.Hops > edge.Child.Hops));

    private void Prune(DeviceRecord device)
    {
        // A new parent that cannot reach the device is not waited for.
        device.Uplinks.FindAll(edge => edge is { IsRetired: false, IsEstablished: false, HasFailed: true, Attempts: 0 }
            && edge.SharedLink == Installation.Done && device.Parents.Count() > 1).ForEach(topology.GiveUp);
        if (!device.IsSuspect && Dispensable(device) is { } edge)
        {
            topology.GiveUp(edge);
        }
    }

    // A silent parent may only be cut off for a moment, so it is kept until its path has failed too.
    private static Edge? Dispensable(DeviceRecord device)
    {
        List<Edge> edges = device.Uplinks.FindAll(edge =>
            !edge.IsRetired && (!edge.Parent.IsSuspect || edge.HasFailed));
        bool canSpareOne = edges.Exists(edge => edge is { IsSound: true, IsEstablished: true, IsMeasured: true })
            || edges.Count(edge => edge.IsEstablished) >= MostParents;
        if (canSpareOne && edges.Where(edge => !edge.IsSound).MaxBy(edge => edge.Cost) is { } unsound)
        {
            return unsound;
        }

        List<Edge> proven = edges.FindAll(edge => edge is { IsSound: true, IsOnTrial: false });
        return proven.Count > Topology.LeastParents && proven.MaxBy(edge => edge.Cost) is { } worst
            && (proven.Count > WantedParents || Bar(worst.Cost) > Spare(proven))
            ? worst
            : null;
    }

    private void AddParent(DeviceRecord device, List<Edge> sound)
    {
        double limit = CostWorthTrying(device, sound);
        if (limit <= 0 || device.Parents.Count() >= MostEdges
            || (!device.IsSuspect && device.Parents.Count(parent => !parent.IsSuspect) >= MostParents))
        {
            return;
        }

        bool isCutOff = sound.Count == 0 || device.IsSuspect;
        List<PathRecord> candidates = device.Paths.FindAll(path =>
            path.Other(device).CostAsParent + path.Cost < limit && CostThrough(device, path) < limit
            && (isCutOff || (path.RestsUntil <= clock.Now && path.Quality >= LeastQuality))
            && !device.Uplinks.Exists(edge => edge.Path == path && !edge.IsSpent));
        var loops = new Loops(device);
        foreach (PathRecord path in candidates.OrderBy(path => CostThrough(device, path)))
        {
            if (loops.EdgesToBreak(path.Other(device)) is { } broken
                && (broken.Count == 0 || IsWorthBreaking(device, path, broken, sound))
                && topology.Connect(device, path, CellPlanner.FirstTurns(device, isCutOff)) != null)
            {
                broken.ForEach(topology.Retire);
                return;
            }
        }
    }

    private double CostWorthTrying(DeviceRecord device, List<Edge> sound)
    {
        long unchanged = clock.Now - device.LastParentChange;
        if (device.IsSuspect)
        {
            // With a live parent it is dead, or held up, more likely than cut off. Offers to the dead take up the
            // relays' queues, so each waits longer than the last.
            int offers = device.Uplinks.Count(edge => !edge.IsEstablished);
            long wait = device.HasLiveParent ? 2 * BetweenSearches * (1 + offers) : SettlingTime;
            bool isDue = unchanged >= BetweenSearches * offers && clock.Now >= device.SuspectSince + wait;
            return isDue ? double.MaxValue : 0;
        }

        int untried = sound.Count(edge => edge.IsOnTrial);
        return sound.Count < Topology.LeastParents || sound.Sum(edge => edge.Path.Quality) < PathRecord.GoodConnection
                ? double.MaxValue
            : sound.Exists(edge => !edge.IsEstablished) || device.Parents.Any(parent => parent.IsSuspect) ? 0
            : sound.Count < WantedParents ? Spare(sound)
            : untried == 0 && unchanged >= BetweenChanges ? Bar(sound.Max(edge => edge.Cost))
            : 0;
    }
}
