using WirelessHart.Protocol;

namespace WirelessHart.Stack.Transport;

/// <summary>One end of an acknowledged conversation (SPEC-085 Table 12).</summary>
internal sealed class TransportPipe(int capacity)
{
    public const int Unused = -1;

    /// <summary>A master's open request or a slave's last response; empty if there is none.</summary>
    public readonly ByteWriter Tpdu = new(capacity);

    public int Sequence = Unused;

    /// <summary>When <see cref="Tpdu"/> is to be sent, or sent again.</summary>
    public long SendAt = Time.Never;

    /// <summary>The tag of the packet that last carried <see cref="Tpdu"/>.</summary>
    public int PacketTag = Unused;

    public void Restart(int sequence)
    {
        Close();
        Sequence = sequence;
    }

    public void Close()
    {
        PacketTag = Unused;
        Tpdu.Length = 0;
        SendAt = Time.Never;
    }
}
