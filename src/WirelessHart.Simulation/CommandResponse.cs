namespace WirelessHart.Simulation;

/// <summary>The answer to a command that a test sent.</summary>
public sealed class CommandResponse
{
    internal CommandResponse(int responseCode, int deviceStatus, byte[] data) =>
        (ResponseCode, DeviceStatus, Data) = (responseCode, deviceStatus, data);

    /// <summary>The HART response code.</summary>
    public int ResponseCode { get; }

    /// <summary>The device status byte that came with it.</summary>
    public int DeviceStatus { get; }

    /// <summary>The response's data, without the status or an extended command number.</summary>
    public byte[] Data { get; }
}
