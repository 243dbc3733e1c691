namespace WirelessHart.RecordedRun;

/// <summary>The sizes of the recorded run.</summary>
public static class Script
{
    public const int IdleSlots = 6000;

    /// <summary>How many packets the mote publishes, and how many it forwards.</summary>
    public const int Packets = 10;

    /// <summary>In place of a packet's number, while none of them is in the mote.</summary>
    public const int NoPacket = 255;

    /// <summary>The payload of the serial API's send command.</summary>
    public const int PublishedLength = 30;

    /// <summary>The whole network packet.</summary>
    public const int ForwardedLength = 90;
}
