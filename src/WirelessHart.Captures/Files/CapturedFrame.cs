namespace WirelessHart.Captures.Files;

/// <summary>One 802.15.4 frame as a sniffer recorded it.</summary>
/// <param name="Number">Its place in the file, from 1, as Wireshark counts.</param>
/// <param name="Time">Microseconds on the sniffer's clock. Some sniffers stamp the start, some the end.</param>
/// <param name="Bytes">The frame without its CRC.</param>
internal sealed record CapturedFrame(long Number, long Time, byte[] Bytes)
{
    /// <summary>False only if the capture has a CRC and it is wrong.</summary>
    public bool CrcOk { get; init; } = true;

    /// <summary>Why the record does not hold a whole frame.</summary>
    public string? Defect { get; init; }

    /// <summary>The 802.15.4 channel, 11 to 26.</summary>
    public int? Channel { get; init; }

    public long? Asn { get; init; }

    /// <summary>Signal strength in dBm.</summary>
    public float? Rss { get; init; }
}
