namespace WirelessHart.Protocol.Ports;

/// <summary>The CRC-32 of IEEE 802.3 and zip: ASCII <c>123456789</c> gives 0xCBF43926.</summary>
public interface ICrc32
{
    /// <summary>Returns the 32 bits of the checksum of a range of bytes.</summary>
    int Compute(byte[] buffer, int offset, int count);
}
