using WirelessHart.Gateway.Basics;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Transport;
using WirelessHart.Protocol;

namespace WirelessHart.Gateway.Planning;

/// <summary>
/// Chooses each device's parents from the paths reported. A new edge works before an old one is taken down.
/// </summary>
internal sealed class ParentPlanner(Scheduler clock, WakeQueue wakeQueue, PipeTable pipes, Topology topology)
{
    public const long AvoidTime = 5 * 60 * Time.Second;

    private const int WantedParents = 3;

    // The radio module tries a packet on no more neighbours than this.
    private const int MostParents = 4;

    // In transmissions a packet: how much worse than the best a third parent may be, and the gain worth a change.
    private const double SpareMargin = 3;
    private const double WorthAChange = 1;
    private const double Uncertainty = 0.15;

    // Below this quality a path is used only by a device that has no other.
    private const double LeastQuality = 0.3;

    // Neighbour entries left for discovery and for devices that join.
    private const int SpareNeighbors = 8;

    // Slots of the cycle. The rest is for the children that it has to grow in.
    private const int BusiestParent = CellTable.Cycle * 3 / 4;

    private const long BetweenChanges = 120 * Time.Second;
    private const long BetweenSearches = 20 * Time.Second;

    private const long SlowRoute = 10 * Time.Second;

    public static bool IsCrowded(DeviceRecord device) => device.BusySlots.Count > BusiestParent;

    /// <summary>
    /// What it costs a device to send through the other end of a path, or infinity if that can be no parent.
    /// </summary>
    public static double CostThrough(DeviceRecord child, PathRecord path)
    {
        DeviceRecord parent = path.Other(child);
        if (!parent.IsMember || parent.IsSuspect || !parent.MayRoute
            || !(parent.IsAccessPoint || parent.Hops is > 0 and < Topology.MaxHops))
        {
            return double.PositiveInfinity;
        }

        // A relay that is short of power, slots or table entries is taken only for want of another.
        int freeNeighbors =
            (parent.Capabilities ?? Capabilities.Assumed).Neighbors - parent.Uplinks.Count - parent.Downlinks.Count;
        bool strained = BandwidthPlanner.Headroom(parent) < child.Load / WantedParents || IsCrowded(parent)
            || freeNeighbors <= SpareNeighbors;
        return parent.CostAsParent + path.Cost + (strained ? 2 * SpareMargin : 0);
    }

    public void Review(DeviceRecord device)
    {
        if (device.IsAccessPoint || !device.IsMember)
        {
            return;
        }

        List<Edge> sound = device.Uplinks.FindAll(edge => edge.IsSound);
        if (sound.Exists(edge => edge.IsEstablished))
        {
            Prune(device, sound);
        }

        if (IsTimeToSearch(device, sound) && device.Parents.Count() < MostParents)
        {
            device.LastParentSearch = (clock.Now, sound.Count);
            AddParent(device, sound);
        }

        BorrowCells(device);
    }

    // Costs are uncertain in proportion to their size, so the margins grow with them.
    private static double Bar(double cost) => (cost * (1 - Uncertainty)) - WorthAChange;

    private static double Spare(List<Edge> parents) =>
        (parents.Min(edge => edge.Cost) * (1 + Uncertainty)) + SpareMargin;

    private static bool DependsOn(DeviceRecord device, DeviceRecord ancestor, HashSet<DeviceRecord> seen) =>
        device == ancestor
            || (seen.Add(device) && device.Uplinks.Exists(edge => DependsOn(edge.Parent, ancestor, seen)));

    // The child's join cell, which no parent's death takes away. Until it has one, any in which it hears another.
    private static Cell? ListeningCell(Edge edge) => edge.Child.Cells
        .Where(cell => cell.Receiver == edge.Child && cell.Sender != edge.Parent
            && cell is { AtReceiver: Installation.Done, IsRetired: false })
        .MaxBy(cell => (cell.Sender == null, cell.Turns));

    // A large network is reviewed all the time, on account of one device or another.
    private bool IsTimeToSearch(DeviceRecord device, List<Edge> sound)
    {
        (long at, int parents) = device.LastParentSearch;
        return sound.Count < Topology.LeastParents
            || ((sound.Count != parents || clock.Now >= at + BetweenSearches)
                && sound.TrueForAll(edge => edge.IsEstablished));
    }

    private void Prune(DeviceRecord device, List<Edge> sound)
    {
        while (device.Uplinks.Find(edge => edge.HasFailed && !edge.IsRetired) is { } failed)
        {
            failed.Path.AvoidedUntil = clock.Now + AvoidTime;
            topology.Retire(failed);
        }

        if (sound.Count > Topology.LeastParents && sound.MaxBy(edge => edge.Cost) is { } worst
            && (sound.Count > WantedParents || Bar(worst.Cost) > Spare(sound))
            && sound.TrueForAll(edge => edge.IsEstablished))
        {
            topology.Retire(worst);
            sound.Remove(worst);
        }
    }

    private void BorrowCells(DeviceRecord device)
    {
        static bool IsNew(Edge edge) => edge is
        {
            IsSound: true, IsEstablished: false, Borrowed: null or { IsRetired: true },
            BorrowedAtParent: Installation.Absent,
        };

        if (device.Uplinks.Exists(IsNew)
            && (!device.Uplinks.Exists(edge => edge.IsSound && edge.IsEstablished)
                || pipes.Manager(device)!.IsSlow || SourceRoute.To(device) is not { Delay: < SlowRoute }))
        {
            foreach (Edge edge in device.Uplinks.FindAll(IsNew))
            {
                edge.Borrowed = ListeningCell(edge);
                wakeQueue.Wake(edge.Borrowed != null ? edge.Parent : null);
            }
        }
    }

    private void AddParent(DeviceRecord device, List<Edge> sound)
    {
        double limit = sound.Count < Topology.LeastParents ? double.MaxValue
            : sound.Count < WantedParents ? Spare(sound)
            : clock.Now >= device.LastParentChange + BetweenChanges ? Bar(sound.Max(edge => edge.Cost))
            : 0;
        List<PathRecord> candidates = device.Paths.FindAll(path =>
            path.Other(device).CostAsParent + path.Cost < limit && CostThrough(device, path) < limit
            && path.AvoidedUntil <= clock.Now && (sound.Count == 0 || path.Quality >= LeastQuality)
            && !device.Uplinks.Exists(edge => edge.Path == path)
            && !device.Downlinks.Exists(edge => edge.Path == path));
        foreach (PathRecord path in candidates.OrderBy(path => CostThrough(device, path)))
        {
            if (!DependsOn(path.Other(device), device, []))
            {
                Connect(device, path, sound.Count == 0 ? Topology.FirstTurns : 1);
                return;
            }
        }

        if (sound.Sum(edge => edge.Path.Quality) < PathRecord.Weak)
        {
            TakeAChildAsParent(device, sound.Count == 0 ? 0 : PathRecord.GoodConnection);
        }
    }

    // When every good neighbour sends through a device, one that can do without it changes places with it.
    private void TakeAChildAsParent(DeviceRecord device, double leastQualityLeft)
    {
        bool CanDoWithout(Edge edge) => edge.Child.Uplinks.FindAll(other => other != edge) is var others
            && others.Where(other => other.IsSound && other.IsEstablished).Sum(other => other.Path.Quality)
                > leastQualityLeft
            && !others.Exists(other => DependsOn(other.Parent, device, []));

        if (device.Downlinks
            .Where(edge => edge is { IsRetired: false, HasFailed: false, Path.Quality: >= LeastQuality }
                && edge.Path.AvoidedUntil <= clock.Now && double.IsFinite(CostThrough(device, edge.Path))
                && CanDoWithout(edge))
            .MinBy(edge => CostThrough(device, edge.Path)) is { } reversed
            && Connect(device, reversed.Path, Topology.FirstTurns))
        {
            topology.Retire(reversed);
        }
    }

    private bool Connect(DeviceRecord device, PathRecord path, int turns)
    {
        bool hasRoom = topology.Connect(device, path, turns);
        path.AvoidedUntil = hasRoom ? path.AvoidedUntil : clock.Now + AvoidTime;
        return hasRoom;
    }
}
