namespace WirelessHart.Protocol.Ports;

/// <summary>A source of AES-128 ciphers.</summary>
public interface IAes
{
    /// <summary>Makes a cipher that holds one key. The firmware makes all of its ciphers at start-up.</summary>
    IAesCipher CreateCipher();
}
