namespace WirelessHart.Device.Values;

/// <summary>A reading that was taken at an ordered time, and is kept for the masters to read.</summary>
internal class Sample
{
    public float Value;
    public int Status;
    public long SampledAt;
}
