using WirelessHart.Protocol;
using WirelessHart.Protocol.Radio;

namespace WirelessHart.Stack.Radio;

/// <summary>The radio test that the module was last asked for, and what the last reception test counted.</summary>
internal sealed class RadioTest
{
    public const int CountsLength = 4;

    public RecordType Type;

    /// <summary>The body of the TestTransmit or TestReceive record.</summary>
    public byte[] Body = [];

    public bool IsRunning;
    public int Good;
    public int Failed;

    /// <summary>Takes the module's counts, which until a reception test starts are those of an earlier one.</summary>
    public void Count(byte[] body, int offset)
    {
        if (Type == RecordType.TestReceive)
        {
            Good = Bytes.ReadUInt16(body, offset);
            Failed = Bytes.ReadUInt16(body, offset + 2);
        }
    }
}
