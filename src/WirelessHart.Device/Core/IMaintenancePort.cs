namespace WirelessHart.Device.Core;

/// <summary>Takes what the mote answers to the commands that came by wire.</summary>
internal interface IMaintenancePort
{
    /// <summary>The mote's response to a wireless command: number, byte count, response code, data.</summary>
    void OnForwarded(byte[] response, int offset, int count);
}
