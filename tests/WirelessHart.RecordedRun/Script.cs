namespace WirelessHart.RecordedRun;

/// <summary>The sizes of the recorded run.</summary>
public static class Script
{
    public const int IdleSlots = 6000;

    /// <summary>How many packets the mote publishes, and how many it forwards.</summary>
    public const int Packets = 10;

    /// <summary>The payload of the serial API's send command.</summary>
    public const int PublishedLength = 30;

    /// <summary>The whole network packet.</summary>
    public const int ForwardedLength = 90;
}
