namespace WirelessHart.Gateway.State;

/// <summary>A sub-device that is expected (SPEC-151 7.106). A type, id, tag or revision of zeros matches any.</summary>
internal sealed record Assignment(
    int Channel, int Manufacturer, int DeviceType, int DeviceId, byte[] LongTag, int Revision)
{
    public bool HasTag() => LongTag.AsSpan().ContainsAnyExcept((byte)0);

    public bool HasTag(byte[] tag) => HasTag() && LongTag.AsSpan().SequenceEqual(tag);

    public bool IsSameDevice(Assignment other) =>
        HasTag(other.LongTag) || (DeviceId != 0 && (DeviceType, DeviceId) == (other.DeviceType, other.DeviceId));
}
