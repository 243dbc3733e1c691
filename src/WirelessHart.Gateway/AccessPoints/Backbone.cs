using WirelessHart.Gateway.Basics;
using WirelessHart.Protocol;

namespace WirelessHart.Gateway.AccessPoints;

/// <summary>The network's access points, and the slot number that they share.</summary>
internal sealed class Backbone(Scheduler clock)
{
    private readonly List<AccessPoint> _accessPoints = [];
    private AccessPoint? _timekeeper;

    public IReadOnlyList<AccessPoint> AccessPoints => _accessPoints;

    /// <summary>
    /// The access point whose slots count, and which the others fall in with. It changes only when it fails, since the
    /// motes have learnt the rate of its crystal.
    /// </summary>
    public AccessPoint? Timekeeper =>
        _timekeeper = _timekeeper is { KeepsTime: true } ? _timekeeper : _accessPoints.Find(each => each.KeepsTime);

    /// <summary>The current slot. The numbers go on while no access point works.</summary>
    public long Asn => (Timekeeper ?? _accessPoints.FirstOrDefault())?.AsnAt(clock.Now) ?? 0;

    public void Add(AccessPoint accessPoint) => _accessPoints.Add(accessPoint);

    /// <summary>Polls each access point, and returns the earliest of their deadlines.</summary>
    public long Poll(long now)
    {
        long deadline = Time.Never;
        foreach (AccessPoint accessPoint in _accessPoints)
        {
            deadline = Math.Min(deadline, accessPoint.Poll(now, Timekeeper));
        }

        return deadline;
    }
}
