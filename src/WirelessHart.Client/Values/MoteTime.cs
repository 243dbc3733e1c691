using WirelessHart.Protocol;

namespace WirelessHart.Client;

/// <summary>An instant in the network's time.</summary>
public sealed class MoteTime
{
    internal const int Length = 15;

    internal MoteTime(byte[] data, int at)
    {
        UtcSeconds = Bytes.Read(data, at, 4);
        UtcMicroseconds = Bytes.ReadInt32(data, at + 4);
        Asn = Bytes.Read(data, at + 8, 5);
        AsnOffset = Bytes.ReadUInt16(data, at + 13);
    }

    /// <summary>Whole seconds since 1970 began.</summary>
    public long UtcSeconds { get; }

    /// <summary>Microseconds into that second.</summary>
    public int UtcMicroseconds { get; }

    /// <summary>The absolute slot number: 10 ms slots since the network started.</summary>
    public long Asn { get; }

    /// <summary>Microseconds into that slot.</summary>
    public int AsnOffset { get; }
}
