using WirelessHart.Gateway.State;

namespace WirelessHart.Gateway.Host;

/// <summary>Compares the sub-devices that are expected with those that are live (SPEC-151 6.12.3).</summary>
internal sealed class AssignmentCheck(StateStore store, SubDevices devices)
{
    // Common Table 73.
    private const int IdNotFound = 0x01;
    private const int TagNotFound = 0x02;
    private const int OlderRevision = 0x04;
    private const int NewerRevision = 0x08;

    /// <summary>With an empty list nothing is expected, so nothing is amiss.</summary>
    public bool HasMismatch() => store.State.Assignments.Count > 0
        && (store.State.Assignments.Count != devices.Live.Count || StatusOfAll() != 0);

    public int StatusOfAll() =>
        store.State.Assignments.Aggregate(0, (status, entry) => status | StatusOf(entry));

    // The channel is not compared: it follows from the order of joining, and says nothing of the plant.
    public int StatusOf(Assignment entry)
    {
        SubDevice? byId = entry.DeviceId == 0 ? null : devices.Live.Find(device =>
            device.UniqueId == (((long)entry.DeviceType << 24) | (long)entry.DeviceId));
        SubDevice? byTag = byId != null ? (entry.HasTag(byId.Record.LongTag) ? byId : null)
            : devices.Live.Find(device => entry.HasTag(device.Record.LongTag)
                && (entry.DeviceType == 0 || entry.DeviceType == device.UniqueId >> 24));
        int newer = entry.Revision == 0 || (byId ?? byTag) is not { } found ? 0 : found.Identity[5] - entry.Revision;
        return GatewayStatus.Bits(
            (IdNotFound, entry.DeviceId != 0 && byId == null), (TagNotFound, entry.HasTag() && byTag == null),
            (OlderRevision, newer < 0), (NewerRevision, newer > 0));
    }
}
