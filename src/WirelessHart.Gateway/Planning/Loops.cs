using WirelessHart.Gateway.Mesh;

namespace WirelessHart.Gateway.Planning;

/// <summary>Finds what must change for a device to take a new parent, so that no packet can come back to it.</summary>
internal sealed class Loops(DeviceRecord device)
{
    // Only a silent device, which cannot wait, counts on an edge that is still on trial.
    private readonly bool _trustsTrials = device.IsSuspect;

    private readonly Dictionary<DeviceRecord, bool> _depends = new() { [device] = true };
    private readonly Dictionary<DeviceRecord, bool> _hasOtherWay = new() { [device] = false };

    /// <summary>
    /// The edges by which a parent's packets could reach the device, or null if the parent cannot do without them.
    /// </summary>
    public List<Edge>? EdgesToBreak(DeviceRecord parent)
    {
        if (Depends(parent) && !HasOtherWay(parent))
        {
            return null;
        }

        List<Edge> broken = [];
        Collect(parent, broken, []);
        return broken;
    }

    private void Collect(DeviceRecord child, List<Edge> broken, HashSet<DeviceRecord> seen)
    {
        foreach (Edge edge in child.Uplinks.Where(edge => !edge.IsRetired && Depends(edge.Parent)))
        {
            if (!HasOtherWay(edge.Parent))
            {
                broken.Add(edge);
            }
            else if (seen.Add(edge.Parent))
            {
                Collect(edge.Parent, broken, seen);
            }
        }
    }

    private bool Depends(DeviceRecord other) => _depends.TryGetValue(other, out bool known)
        ? known
        : _depends[other] = other.Uplinks.Exists(edge => !edge.IsRetired && Depends(edge.Parent));

    private bool HasOtherWay(DeviceRecord other) => _hasOtherWay.TryGetValue(other, out bool known)
        ? known
        : _hasOtherWay[other] = other.IsAccessPoint
            || other.Uplinks.Exists(edge => edge is { IsSound: true, IsEstablished: true }
                && (_trustsTrials || !edge.IsOnTrial) && HasOtherWay(edge.Parent));
}
