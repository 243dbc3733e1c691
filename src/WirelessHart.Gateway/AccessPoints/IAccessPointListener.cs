using WirelessHart.Gateway.Mesh;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.AccessPoints;

/// <summary>What access points hand up to the manager.</summary>
internal interface IAccessPointListener
{
    /// <summary>Takes a packet from the mesh, and may overwrite it.</summary>
    void OnPacket(byte[] packet, int length);

    /// <summary>Takes an access point's own health reports and alarms.</summary>
    void OnReports(DeviceRecord device, CommandReader responses);
}
