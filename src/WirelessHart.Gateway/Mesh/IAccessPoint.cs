using WirelessHart.Protocol.Air;

namespace WirelessHart.Gateway.Mesh;

/// <summary>What the manager can do with a device that is wired to it.</summary>
internal interface IAccessPoint
{
    /// <summary>Whether its radio module answers.</summary>
    bool IsWorking { get; }

    /// <summary>Queues a sealed packet for the first hop of its way.</summary>
    void Transmit(byte[] packet, Priority priority, WayDown way);

    /// <summary>Carries out the manager's requests, and returns two status bytes and the responses.</summary>
    byte[] Execute(byte[] commands);
}
