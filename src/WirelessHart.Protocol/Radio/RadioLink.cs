namespace WirelessHart.Protocol.Radio;

/// <summary>The sizes and flags of the radio link, which boards/nrf52840-radio/protocol.md specifies.</summary>
internal static class RadioLink
{
    public const int Version = 1;
    public const int DefaultBaudRate = 460800;

    /// <summary>A byte on a UART, with its start and stop bits.</summary>
    public const int BitsPerByte = 10;

    /// <summary>The highest transmit power of the radio module, in dBm.</summary>
    public const int MostPower = 8;

    public const byte Start = 0xA5;
    public const int HeaderLength = 5;
    public const int MaxPayload = 256;
    public const int ChecksumLength = 4;
    public const int MaxMessage = HeaderLength + MaxPayload + ChecksumLength;
    public const int RecordHeaderLength = 2;

    public const int MaxCells = 1024;
    public const int MaxArmedFrames = 32;
    public const int MaxPeers = 4;
    public const int MaxTimeSources = 8;
    public const int MaxTestSequence = 10;

    /// <summary>The network id with which a search reports every network.</summary>
    public const int AnyNetwork = 0xFFFF;

    // Flags of an Arm record.
    public const int ArmLongDestination = 0x01;
    public const int ArmStampAsn = 0x02;
    public const int ArmRepeat = 0x04;
    public const int ArmAnyDedicatedCell = 0x08;
    public const int ArmOneSuperframe = 0x10;

    /// <summary>An Arm record's body before its peers.</summary>
    public const int ArmFixedLength = 14;

    // Flags of a Received record.
    public const int ReceivedLongSource = 0x01;
    public const int ReceivedBroadcast = 0x02;

    /// <summary>A Received record's body before its source address.</summary>
    public const int ReceivedFixedLength = 8;

    /// <summary>An Advertised record's body before the advertisement.</summary>
    public const int AdvertisedFixedLength = 9;

    public const int SentLength = 12;
    public const int StatusLength = 36;

    /// <summary>In the outcome byte of a Sent record: the cell was shared.</summary>
    public const int SentOnSharedCell = 0x80;
}
