namespace WirelessHart.Device.Core;

/// <summary>What publishing and the mote's liaison need of the maintenance port.</summary>
internal interface IMaintenancePort
{
    /// <summary>The shortest update period that the line allows, in microseconds (SPEC-151 Table 2).</summary>
    long ShortestPeriod { get; }

    /// <summary>The mote's response to a wireless command: number, byte count, response code, data.</summary>
    void OnForwarded(byte[] response, int offset, int count);
}
