using WirelessHart.Protocol;
using WirelessHart.Stack.Basics;

namespace WirelessHart.Stack.Radio;

/// <summary>What the module's Status records have added up to.</summary>
internal sealed class RadioStatus
{
    /// <summary>Microseconds with the transmitter on.</summary>
    public long TransmitTime;

    /// <summary>Microseconds with the receiver on.</summary>
    public long ReceiveTime;

    /// <summary>In quarters of a degree Celsius.</summary>
    public int Temperature;

    public int LinkErrors;

    /// <summary>How many records have come.</summary>
    public int Records;

    public void Add(byte[] body, int offset, NodeCounters counters)
    {
        Temperature = (Bytes.ReadUInt16(body, offset + 12) ^ 0x8000) - 0x8000;

        // The module outlives a reset of its host, so the first record tells of an earlier life.
        if (Records++ == 0)
        {
            return;
        }

        TransmitTime += Bytes.Read(body, offset + 14, 5);
        ReceiveTime += Bytes.Read(body, offset + 19, 5);
        counters.CrcErrors += Bytes.ReadUInt16(body, offset + 24);
        counters.LinkMicFailures += Bytes.ReadUInt16(body, offset + 26);
        counters.Malformed += Bytes.ReadUInt16(body, offset + 28);
        LinkErrors += Bytes.ReadUInt16(body, offset + 30);
    }
}
