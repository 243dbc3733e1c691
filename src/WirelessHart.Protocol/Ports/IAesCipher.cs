namespace WirelessHart.Protocol.Ports;

/// <summary>AES-128 encryption of whole buffers, so that CCM* costs two calls into native code.</summary>
public interface IAesCipher
{
    /// <summary>Takes a copy of the 16-byte key at <paramref name="offset"/>.</summary>
    void SetKey(byte[] key, int offset);

    /// <summary>Enciphers the first <paramref name="length"/> bytes, a multiple of 16, in place in ECB mode.</summary>
    void EncryptEcb(byte[] blocks, int length);

    /// <summary>
    /// As <see cref="EncryptEcb"/>, in CBC mode with a zero initialisation vector. Only the last block, the CBC-MAC,
    /// need be written.
    /// </summary>
    void EncryptCbc(byte[] blocks, int length);
}
