namespace WirelessHart.Protocol.Air;

/// <summary>The moments of a slot, in microseconds. Frames are timed from the first bit of their preamble.</summary>
internal static class SlotTiming
{
    /// <summary>Slot start to the clear-channel assessment (TsCCAOffset).</summary>
    public const int CcaOffset = 1800;

    /// <summary>Length of the assessment (TsCCA).</summary>
    public const int Cca = 128;

    /// <summary>Slot start to the frame (TsTxOffset).</summary>
    public const int TxOffset = 2120;

    /// <summary>Slot start to receiver on (TsRxOffset).</summary>
    public const int RxOffset = 1120;

    /// <summary>How long the receiver waits for a frame to begin (TsRxWait).</summary>
    public const int RxWait = 2200;

    /// <summary>End of a frame to its ACK (TsTxAckDelay).</summary>
    public const int TxAckDelay = 1000;

    /// <summary>End of a frame to listening for its ACK (TsRxAckDelay).</summary>
    public const int RxAckDelay = 800;

    /// <summary>How long the sender waits for the ACK to begin (TsAckWait). SmartMesh needs 365 of it.</summary>
    public const int AckWait = 400;

    public const int PerByte = 32;

    /// <summary>Preamble, start delimiter and length.</summary>
    public const int PhyHeaderBytes = 6;

    /// <summary>Time on the air of a frame of this length, CRC included.</summary>
    public static int Duration(int frameLength) => (PhyHeaderBytes + frameLength) * PerByte;
}
