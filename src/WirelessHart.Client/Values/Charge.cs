using WirelessHart.Protocol;

namespace WirelessHart.Client;

/// <summary>A mote's consumption since its last reset.</summary>
public sealed class Charge
{
    internal const int Length = 10;

    internal Charge(byte[] data, int at)
    {
        Millicoulombs = Bytes.Read(data, at, 4);
        UptimeSeconds = Bytes.Read(data, at + 4, 4);
        Temperature = Bytes.ReadSByte(data, at + 8) + (data[at + 9] / 255f);
    }

    /// <summary>The estimated charge drawn.</summary>
    public long Millicoulombs { get; }

    /// <summary>The time over which it was drawn.</summary>
    public long UptimeSeconds { get; }

    /// <summary>Degrees Celsius.</summary>
    public float Temperature { get; }
}
