using WirelessHart.Protocol.Ports;

namespace WirelessHart.Stack;

/// <summary>All that a node needs of the world.</summary>
internal sealed class NodePorts(IUart radio, IStorage storage, IAes aes, ICrc32 crc, IRandom random)
{
    public readonly IUart Radio = radio;
    public readonly IStorage Storage = storage;
    public readonly IAes Aes = aes;
    public readonly ICrc32 Crc = crc;
    public readonly IRandom Random = random;
}
