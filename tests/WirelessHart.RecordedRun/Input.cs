namespace WirelessHart.RecordedRun;

/// <summary>What woke the mote.</summary>
internal enum Input
{
    Deadline,
    HostBytes,
    RadioBytes,
}
