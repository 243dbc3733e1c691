using WirelessHart.Protocol;

namespace WirelessHart.Client;

/// <summary>A mote's addresses.</summary>
public sealed class NetworkInfo
{
    internal const int Length = 12;

    internal NetworkInfo(byte[] data, int at)
    {
        MacAddress = Bytes.Read(data, at, 8);
        Nickname = Bytes.ReadUInt16(data, at + 8);
        NetworkId = Bytes.ReadUInt16(data, at + 10);
    }

    /// <summary>The EUI-64 in use.</summary>
    public long MacAddress { get; }

    /// <summary>The short address that the manager assigned, or 0.</summary>
    public int Nickname { get; }

    /// <summary>The network that the mote is in, or will look for.</summary>
    public int NetworkId { get; }
}
