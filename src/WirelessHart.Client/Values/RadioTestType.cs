namespace WirelessHart.Client;

/// <summary>What a transmission test sends (Serial API Guide 7.19).</summary>
public enum RadioTestType
{
    /// <summary>Numbered packets.</summary>
    Packets = 0,

    /// <summary>A modulated signal, until the mote is reset.</summary>
    Modulation = 1,

    /// <summary>A plain carrier, until the mote is reset.</summary>
    Wave = 2,

    /// <summary>Numbered packets, each left out if the channel is busy.</summary>
    PacketsIfClear = 3,
}
