using WirelessHart.Protocol.Ports;
using WirelessHart.Stack.Basics;

namespace WirelessHart.Stack;

/// <summary>All that a node needs of the world.</summary>
internal sealed class NodePorts(IUart radio, IStorage storage, IAes aes, ICrc32 crc, IRandom random)
{
    /// <summary>The node's time, which the application above it shares.</summary>
    public readonly Scheduler Scheduler = new();

    public readonly IUart Radio = radio;
    public readonly IStorage Storage = storage;
    public readonly IAes Aes = aes;
    public readonly ICrc32 Crc = crc;
    public readonly IRandom Random = random;
}
