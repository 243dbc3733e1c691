using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Mesh;

/// <summary>Tells whoever follows the network, such as hosts and the web page, what happens in it.</summary>
internal sealed class NetworkEvents
{
    /// <summary>
    /// Raised with the responses that a device published to the gateway. They are valid only during the call.
    /// </summary>
    public event Action<DeviceRecord, CommandReader>? Published;

    /// <summary>
    /// Raised with raw data. <see cref="Published"/> follows for the same packet, whose first command is then
    /// <see cref="CommandNumber.RawData"/> and must not be read on.
    /// </summary>
    public event Action<DeviceRecord, RawPayload>? PublishedRaw;

    /// <summary>Raised when a device's <see cref="DeviceRecord.State"/> has changed.</summary>
    public event Action<DeviceRecord>? StateChanged;

    /// <summary>
    /// Raised with the reporter, the number (788 to 791) and the nickname or graph that an alarm names.
    /// </summary>
    public event Action<DeviceRecord, int, int>? Alarmed;

    /// <summary>Raised for each authentic packet from a device, before its commands are read.</summary>
    public event Action<DeviceRecord, Arrival>? Arrived;

    /// <summary>Raised with the long address, the reason, and the request if it could be trusted.</summary>
    public event Action<long, JoinRefusal, JoinRequest?>? JoinRefused;

    /// <summary>Raised with each health report or alarm of a device, valid only during the call.</summary>
    public event Action<DeviceRecord, CommandReader>? Reported;

    public void OnStateChanged(DeviceRecord device) => StateChanged?.Invoke(device);

    public void OnPublished(DeviceRecord device, CommandReader responses)
    {
        foreach (Action<DeviceRecord, CommandReader> listener in Delegate.EnumerateInvocationList(Published))
        {
            listener(device, responses.Copy());
        }
    }

    public void OnPublishedRaw(DeviceRecord device, RawPayload payload) => PublishedRaw?.Invoke(device, payload);

    public void OnReported(DeviceRecord device, CommandReader response) => Reported?.Invoke(device, response);

    public void OnAlarm(DeviceRecord reporter, int command, int subject) => Alarmed?.Invoke(reporter, command, subject);

    public void OnArrived(DeviceRecord device, Arrival arrival) => Arrived?.Invoke(device, arrival);

    public void OnJoinRefused(long longAddress, JoinRefusal reason, JoinRequest? request = null) =>
        JoinRefused?.Invoke(longAddress, reason, request);
}
