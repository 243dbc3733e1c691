using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Client;

/// <summary>Where a mote stands.</summary>
public sealed class MoteStatus
{
    internal const int Length = 10;

    internal MoteStatus(byte[] data, int at)
    {
        State = (MoteState)data[at];
        ChangeCounter = Bytes.ReadUInt16(data, at + 2);
        Parents = data[at + 4];
        Alarms = (MoteAlarms)Bytes.ReadInt32(data, at + 5);
        IsWriteProtected = (data[at + 9] & 1) != 0;
    }

    /// <summary>Its state.</summary>
    public MoteState State { get; }

    /// <summary>How often HART commands have changed its configuration.</summary>
    public int ChangeCounter { get; }

    /// <summary>The neighbours through which it can reach the manager.</summary>
    public int Parents { get; }

    /// <summary>The alarms that stand now.</summary>
    public MoteAlarms Alarms { get; }

    /// <summary>Whether it refuses the HART commands that write protection covers.</summary>
    public bool IsWriteProtected { get; }
}
