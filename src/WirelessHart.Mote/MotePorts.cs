using WirelessHart.Mote.Api;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;
using WirelessHart.Stack;

namespace WirelessHart.Mote;

/// <summary>
/// Everything through which a mote reaches the world. The same ports serve each mote that a reset builds.
/// </summary>
/// <param name="host">The line to the sensor processor.</param>
/// <param name="radio">The line to the radio module.</param>
/// <param name="storage">The flash.</param>
/// <param name="aes">The cipher: the platform's, or <see cref="Protocol.Security.ManagedAes"/>.</param>
/// <param name="crc">The checksum: the platform's, or <see cref="ManagedCrc32"/>.</param>
/// <param name="random">Randomness for back-offs.</param>
/// <param name="board">Reset, sleep, sensors and factory settings.</param>
public sealed class MotePorts(
    IUart host, IUart radio, IStorage storage, IAes aes, ICrc32 crc, IRandom random, IBoard board)
{
    /// <summary>The line to the sensor processor.</summary>
    public IUart Host { get; } = host;

    /// <summary>The line to the radio module.</summary>
    public IUart Radio { get; } = radio;

    /// <summary>The flash.</summary>
    public IStorage Storage { get; } = storage;

    /// <summary>The cipher.</summary>
    public IAes Aes { get; } = aes;

    /// <summary>The checksum of the radio link and of stored files.</summary>
    public ICrc32 Crc { get; } = crc;

    /// <summary>Randomness for back-offs.</summary>
    public IRandom Random { get; } = random;

    /// <summary>Reset, sleep, sensors and factory settings.</summary>
    public IBoard Board { get; } = board;

    /// <summary>
    /// How long the sensor processor has to acknowledge a notification, in microseconds of the mote's time. The
    /// default, 500 ms, is enough at 9600 baud. A simulation that outruns the clock multiplies it by its speed.
    /// </summary>
    public long HostTimeout
    {
        get => Patience.Timeout;
        set => Patience.Timeout = value;
    }

    internal HostPatience Patience { get; } = new();

    /// <summary>The ports of a new node, with a scheduler of its own.</summary>
    internal NodePorts ForNode() => new(Radio, Storage, Aes, Crc, Random);
}
