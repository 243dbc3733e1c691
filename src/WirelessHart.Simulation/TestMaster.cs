using WirelessHart.Protocol.Commands;

namespace WirelessHart.Simulation;

/// <summary>A master that a test drives. It repeats a request for as long as the response is delayed.</summary>
internal abstract class TestMaster(SimulatedMesh mesh, int mostData)
{
    // Somewhat more than the longest delay that a device-specific command may declare.
    private static readonly TimeSpan LongestDelay = TimeSpan.FromMinutes(65);
    private static readonly TimeSpan RepeatInterval = TimeSpan.FromSeconds(1);

    protected SimulatedMesh Mesh { get; } = mesh;

    public CommandResponse Send(int command, byte[] data)
    {
        Check(command, data);
        for (TimeSpan end = Mesh.Elapsed + LongestDelay; Mesh.Elapsed < end; Mesh.Run(RepeatInterval))
        {
            CommandResponse response = Exchange(command, data);
            if (response.ResponseCode is not (HartCode.DelayedResponseInitiated or HartCode.DelayedResponseRunning))
            {
                return response;
            }
        }

        throw new TimeoutException($"The response to command {command} was still delayed after an hour.");
    }

    protected void Check(int command, byte[] data)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentOutOfRangeException.ThrowIfNegative(command);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(command, 0xFFFF);
        if (data.Length > mostData)
        {
            throw new ArgumentException($"A request on this way holds up to {mostData} bytes of data.", nameof(data));
        }
    }

    /// <summary>Sends the request once, and runs the mesh until its response is there.</summary>
    protected abstract CommandResponse Exchange(int command, byte[] data);
}
