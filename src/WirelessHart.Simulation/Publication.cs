namespace WirelessHart.Simulation;

/// <summary>A HART response that reached the gateway without being asked for.</summary>
public sealed class Publication
{
    internal Publication(TimeSpan arrivedAt, int command, int responseCode, byte[] data) =>
        (ArrivedAt, Command, ResponseCode, Data) = (arrivedAt, command, responseCode, data);

    /// <summary>The simulated time since power-on.</summary>
    public TimeSpan ArrivedAt { get; }

    /// <summary>The command's number.</summary>
    public int Command { get; }

    /// <summary>The HART response code.</summary>
    public int ResponseCode { get; }

    /// <summary>The bytes after the response code.</summary>
    public byte[] Data { get; }
}
