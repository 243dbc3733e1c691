namespace WirelessHart.RecordedRun;

/// <summary>What woke the mote.</summary>
public enum Input
{
    Deadline,
    HostBytes,
    RadioBytes,
}
