namespace WirelessHart.Captures.Files;

/// <summary>What a file says follows each frame's MIC.</summary>
internal enum Trailer
{
    /// <summary>The trailer has been taken off, so nothing is left to find out.</summary>
    Removed,
    None,
    Crc,

    /// <summary>A signal level, and a byte whose top bit says that the CRC was right, as TI's CC24xx gives.</summary>
    Status,
}

/// <summary>A frame out of its wrappers. Its bytes may still end in a trailer, whatever the file says.</summary>
/// <param name="Frame">The frame.</param>
/// <param name="Declared">What the file says of the trailer.</param>
/// <param name="Sniffer">Tells apart the sniffers of a file, since each may have another trailer.</param>
internal sealed record SniffedFrame(CapturedFrame Frame, Trailer Declared, int Sniffer);
