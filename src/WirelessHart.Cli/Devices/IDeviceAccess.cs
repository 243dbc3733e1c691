using WirelessHart.Gateway.Host;

namespace WirelessHart.Cli.Devices;

/// <summary>
/// A way to reach HART devices, such as a session with a gateway. Its methods wait until they are done.
/// </summary>
internal interface IDeviceAccess : IDisposable
{
    IReadOnlyList<DeviceEntry> List();

    /// <summary>Returns the final answer, having waited out any delayed response.</summary>
    Reply Send(DeviceEntry device, int number, byte[] data);

    /// <summary>Asks for what these devices publish, or with none for what all do.</summary>
    void Subscribe(IReadOnlyList<DeviceEntry> devices);

    /// <summary>The next publication, or null if none comes within the time.</summary>
    Publication? Receive(TimeSpan wait);
}
