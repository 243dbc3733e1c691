using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Transport;

/// <summary>What the transport layer hands up to the manager.</summary>
internal interface ITransportListener
{
    /// <summary>Takes an authentic, fresh join request.</summary>
    void OnJoinRequest(JoinRequest request);

    /// <summary>Hears of each authentic packet from a device.</summary>
    void OnHeard(DeviceRecord device);

    /// <summary>Takes the health reports and alarms that a device published to the manager.</summary>
    void OnReports(DeviceRecord device, CommandReader responses);

    /// <summary>Carries out a device's requests to the manager, and appends the responses.</summary>
    void OnRequests(DeviceRecord device, byte[] requests, int offset, int count, ByteWriter response);

    /// <summary>Hears that a session can serve no longer.</summary>
    void OnSessionFailed(DeviceRecord device, SessionFailure failure);
}
