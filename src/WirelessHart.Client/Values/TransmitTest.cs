namespace WirelessHart.Client;

/// <summary>What to send in a radio test. The defaults send 100 long packets on channel 0.</summary>
public sealed class TransmitTest
{
    /// <summary>Packets or a steady signal.</summary>
    public RadioTestType Type { get; set; }

    /// <summary>Bit 0 is 802.15.4 channel 11, bit 15 channel 26. A steady signal takes exactly one.</summary>
    public int ChannelMask { get; set; } = 1;

    /// <summary>How often to send the sequence of packets; 0 for ever.</summary>
    public int Repeats { get; set; } = 100;

    /// <summary>The power in dBm.</summary>
    public int Power { get; set; } = 8;

    /// <summary>The length, 2 to 125, of each of up to ten packets in the sequence.</summary>
    public int[] PacketLengths { get; set; } = [125];

    /// <summary>The microseconds to wait after each of those packets.</summary>
    public int[] Delays { get; set; } = [10_000];

    /// <summary>The first byte of each packet, by which a receiver tells tests apart.</summary>
    public int StationId { get; set; }
}
