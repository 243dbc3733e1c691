using System.Security.Cryptography;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Cli.Usage;

internal sealed class CryptographicRandom : IRandom
{
    public int Below(int limit) => RandomNumberGenerator.GetInt32(limit);
}
